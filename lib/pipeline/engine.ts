import type { Format } from '../base/audio.ts';
import { describe, IntonateError, optionError, wrongValue } from '../base/errors.ts';
import { emitWarning } from '../base/host.ts';
import { isFloat32Array } from '../base/planes.ts';
import type { EngineName } from '../engine/factory.ts';
import type { BackingOption, Given, ShiftChanges, ShiftOptions, TuneChanges, TuneOptions } from '../job/check.ts';
import { BLOCK_OPTIONS, SHIFT_OPTIONS, TUNE_OPTIONS } from '../job/declarations.ts';
import { changeJob, createJobWith, fileWarnings } from '../job/job.ts';
import type { Job } from '../job/types.ts';
import { Processor } from './run/processor.ts';

export type EngineOptions = Given<typeof BLOCK_OPTIONS> & { sampleRate: number } & (
    | Omit<TuneOptions, BackingOption>
    | Omit<ShiftOptions, 'tempo'>
  );

/**
 * Works on blocks of any size: n frames in, n frames out, exactly `latencyFrames` late. It tunes, unless it is given an
 * option that only `shift` has, such as `semitones`.
 */
export class Engine {
  /** Which engine is running. */
  readonly engine: EngineName;
  readonly latencyFrames: number;
  readonly #format: Format;
  #processor: Processor | undefined;

  constructor(options: EngineOptions) {
    const given = Object.entries(options ?? {}).filter(([, value]) => value !== undefined);
    const shifts = given.some(([name]) => name in SHIFT_OPTIONS && !(name in TUNE_OPTIONS));
    const [job, { sampleRate, channels }] = createJobWith(
      shifts ? 'shift' : 'tune',
      BLOCK_OPTIONS,
      Object.fromEntries(given),
    );
    if (sampleRate === undefined) throw wrongValue('sampleRate', 'given, such as 48000', sampleRate);
    refuseTempo(job);
    if (job.options.backing)
      throw optionError('an Engine cannot wait for a backing to be read. Use createTuner or tune.');
    fileWarnings(job).forEach(emitWarning);
    this.#format = { sampleRate, channels };
    this.#processor = new Processor(job, this.#format);
    this.engine = this.#processor.engine;
    this.latencyFrames = this.#processor.latencyFrames;
  }

  /** Takes one array for each channel, all of one length. Without `output`, it works in place. */
  process(input: readonly Float32Array[], output: readonly Float32Array[] = input): void {
    const frames = input?.[0]?.length;
    this.#checkPlanes('input', input, frames);
    this.#checkPlanes('output', output, frames);
    this.#open().process(input, output);
  }

  /** Changes options while running, without a click. `undefined` returns an option to its default. */
  set(changes: TuneChanges | Omit<ShiftChanges, 'tempo'>): void {
    const before = this.#open().job;
    const job = changeJob(before, changes, BLOCK_OPTIONS);
    refuseTempo(job);
    this.#open().use(job);
    fileWarnings(job, before).forEach(emitWarning);
  }

  /** Forgets all the audio so far, and keeps the options. Unlike `process`, this allocates. */
  reset(): void {
    const old = this.#open();
    old.close();
    this.#processor = new Processor(old.job, this.#format);
  }

  /** Frees the engine's memory now, and not when it is collected. */
  close(): void {
    this.#processor?.close();
    this.#processor = undefined;
  }

  #open(): Processor {
    if (!this.#processor) throw new IntonateError('ERR_INTONATE_STATE', 'the engine is closed.');
    return this.#processor;
  }

  #checkPlanes(name: string, planes: readonly Float32Array[], frames: number): void {
    const { channels } = this.#format;
    if (!Array.isArray(planes) || planes.length !== channels) {
      refuse(
        `${name} must be an array of ${channels} Float32Array, one for each channel, but got ${describe(planes)}.`,
      );
    }
    for (let channel = 0; channel < channels; channel++) {
      const plane = planes[channel];
      if (!isFloat32Array(plane)) refuse(`${name}[${channel}] must be a Float32Array, but got ${describe(plane)}.`);
      if (plane.length !== frames)
        refuse(`${name}[${channel}] has ${plane.length} frames, but input[0] has ${frames}.`);
    }
  }
}

function refuseTempo({ options }: Job): void {
  if (options.tempo !== 1)
    throw optionError('an Engine gives as many frames as it takes. For tempo, use createShifter or shift.');
}

function refuse(message: string): never {
  throw new IntonateError('ERR_INTONATE_ARGUMENT', message);
}
