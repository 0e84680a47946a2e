// Devices that no test machine has, behind a library that stands in for PortAudio.
import { execFileSync } from 'node:child_process';
import { readFileSync, symlinkSync } from 'node:fs';
import { beforeAll, onTestFinished } from 'vitest';
import { scratchFolder } from '../../support/scratch.ts';
import { Program } from '../rig/program.ts';
import { inProject } from '../rig/scripts.ts';

const HOST_TYPES = { MME: 2, 'Core Audio': 5, ALSA: 8, 'JACK Audio Connection Kit': 12, 'Windows WASAPI': 13 };

export type FakeDevice = [host: keyof typeof HOST_TYPES, name: string, inputs: number, outputs: number, rate: number];

interface Scene {
  /** The first host API is the system's, and the last device of each is its default. */
  devices: FakeDevice[];
  /** The input channel that has sound, from 1. With 0, none has. */
  channel?: number;
  /** How much faster an input's clock runs. */
  ppm?: number;
  /** Callbacks come in bursts, this far apart. */
  periodMs?: number;
  /** This much time passes as fast as it can, once two streams are running. */
  hurrySeconds?: number;
}

/** Compiles the library for a file of tests. */
export function useStandIn() {
  const scratch = scratchFolder();
  let logs = 0;
  beforeAll(() => {
    const source = inProject('test/live/stand-in/portaudio.cpp');
    const flags = ['-std=c++20', '-O1', '-shared', '-fPIC', '-Wall', '-Wextra', '-Werror', `-I${inProject('native')}`];
    execFileSync('g++', [...flags, source, '-o', scratch('portaudio.so')]);
    symlinkSync(scratch('portaudio.so'), scratch('ole32.dll'));
  }, 60_000);

  return ({ devices, channel = 1, ppm = 0, periodMs = 0, hurrySeconds = 0 }: Scene) => {
    const log = scratch(`${++logs}.log`);
    const env = {
      INTONATE_PORTAUDIO: scratch('portaudio.so'),
      LD_PRELOAD: scratch('portaudio.so'),
      LD_LIBRARY_PATH: scratch(''),
      STAND_IN_DEVICES: devices.flatMap((device) => [HOST_TYPES[device[0]], ...device]).join('|'),
      STAND_IN_CHANNEL: String(channel),
      STAND_IN_PPM: String(ppm),
      STAND_IN_PERIOD_MS: String(periodMs),
      STAND_IN_HURRY_SECONDS: String(hurrySeconds),
      STAND_IN_LOG: log,
    };
    return {
      run(command: string, args: readonly string[]): Program {
        const program = new Program(command, args, { env });
        onTestFinished(() => program.kill());
        return program;
      },
      /** In order. `com` is whether a thread that stopped or closed a stream had COM, and the rest are seconds. */
      logged: (what: 'delay' | 'gap' | 'buffer' | 'com'): number[] =>
        readFileSync(log, { encoding: 'utf8', flag: 'a+' })
          .split('\n')
          .filter((line) => line.startsWith(what))
          .map((line) => Number(line.split(' ')[1])),
    };
  };
}
