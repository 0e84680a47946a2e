// ALSA reads its environment once, and a test may block the event loop, so the code under test gets its own process.
import type { once } from 'node:events';
import type { createReadStream, createWriteStream } from 'node:fs';
import type { PassThrough } from 'node:stream';
import type { pipeline } from 'node:stream/promises';
import { fileURLToPath } from 'node:url';
import type * as intonate from '../../../lib/index.ts';
import type { Card } from './card.ts';
import type { Program, Setting } from './program.ts';

export type Kit = typeof intonate & {
  /** Holds up the event loop. */
  block(ms: number): void;
  /** Waits for the test to call `cue()`. */
  cue(): Promise<void>;
  sleep(ms: number): Promise<void>;
  createReadStream: typeof createReadStream;
  createWriteStream: typeof createWriteStream;
  once: typeof once;
  PassThrough: typeof PassThrough;
  pipeline: typeof pipeline;
};

interface Script<Result> {
  program: Program;
  /** Resolves when the script is waiting for its next cue. */
  ready(): Promise<void>;
  cue(): Promise<void>;
  /** Rejects unless the process then ends by itself, with status 0, in silence and leaving no child. */
  result(): Promise<Result>;
}

export const inProject = (path: string): string => fileURLToPath(new URL(`../../../${path}`, import.meta.url));

/** A card, or a stand-in for PortAudio. */
type Place = Pick<Card, 'run'>;

export const runCli = (card: Place, args: readonly string[], setting?: Setting): Program =>
  card.run(process.execPath, [inProject('bin/intonate.js'), ...args], setting);

/** `body` travels as text, so it can use only its two arguments and Node's globals. */
export function runScript<Given, Result>(
  card: Place,
  given: Given,
  body: (kit: Kit, given: Given) => Promise<Result>,
  setting?: Setting,
): Script<Result> {
  const args = [inProject('test/live/rig/host.js'), String(body), JSON.stringify(given)];
  const program = card.run(process.execPath, args, setting);
  let cues = 0;
  const ready = () => program.until('the script to be ready', () => program.notes.includes(`{"waiting":${cues + 1}}`));
  return {
    program,
    ready,
    async cue() {
      await ready();
      cues++;
      program.signal('SIGUSR2');
    },
    async result() {
      const { status, stdout, stderr } = await program.ended;
      if (status !== 0 || stdout || stderr) throw new Error(`the script ended with ${status}: ${stdout}${stderr}`);
      if (program.family().length > 0) throw new Error('the script left a child running');
      return JSON.parse(program.notes.trimEnd().split('\n').at(-1) ?? '').result;
    },
  };
}
