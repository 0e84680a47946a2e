import type { Format } from '../../base/audio.ts';
import type { Eventually } from '../../base/eventually.ts';
import { emitWarning } from '../../base/host.ts';
import { cutPlanes, type Planes } from '../../base/planes.ts';
import { type Config, type Core, KEPT_READINGS, READING_FIELDS, type Settings } from '../../engine/core.ts';
import { chooseCompiled, type EngineName, nameOfEngine } from '../../engine/factory.ts';
import { powerOfTwoAtMost } from '../../engine/js/dsp/math.ts';
import { processAsync, TimeSlice } from '../../engine/process-async.ts';
import { checkStreamable } from '../../job/traits.ts';
import type { Heard, Job } from '../../job/types.ts';
import type { Summary } from '../../music/meant/tally.ts';
import { configsFor } from '../settings/configs.ts';
import { firstHeard } from '../settings/note-model.ts';
import { NEUTRAL, settingsFor } from '../settings/settings.ts';
import { followsKey, KeyFollower } from './key-follower.ts';
import { createStage } from './stage.ts';

/** A key is followed a note at a time, so this is often enough. */
const LOOKS_PER_SECOND = 10;
/** An engine keeps its readings for this long, and shares a power of two of frames best among its threads. */
const KEPT_SECONDS = 1.5;
/** Up to this many samples take less time to process than to hand to another thread. */
const MOST_SAMPLES_AT_ONCE = 4096;

/** Readings are taken and used at once, so all processors share the room for them. */
const rows = new Float64Array(KEPT_READINGS * READING_FIELDS);

export interface ProcessorOptions extends Pick<Config, 'sharesWork'> {
  /** `run` holds up the event loop, which is a little faster for a program with nothing else to do. */
  blocking?: boolean;
  onWarning?(message: string): void;
  /** The rows are valid only during the call. */
  onReadings?(rows: Float64Array, count: number): void;
  /** `summary` will be asked for. */
  summarises?: boolean;
  /** `auto` has settled on something else. */
  onHeard?(): void;
}

/** Runs a job on blocks that the caller has checked. The output is `latencyFrames` late. */
export class Processor {
  readonly engine: EngineName;
  readonly latencyFrames: number;
  readonly config: Config;
  readonly #core: Core;
  readonly #options: ProcessorOptions;
  #tempo: number;
  #job: Job;
  #follower: KeyFollower | undefined;
  #waitingSettings: Settings | undefined;
  #isBusy = false;
  #isClosed = false;
  /** Readings are taken at fixed places in the input, so that the size of the blocks changes nothing. */
  #framesSinceListening = 0;
  #pausedFrames = 0;

  /** As `stretch`, it only changes the tempo of the job's voice. */
  constructor(job: Job, format: Format, options: ProcessorOptions = {}, part?: 'stretch') {
    checkStreamable(job);
    const compiled = chooseCompiled(job.options.engine);
    const configs = configsFor(job, format);
    this.engine = nameOfEngine(compiled);
    this.config = { ...configs[part ? 0 : configs.length - 1], sharesWork: options.sharesWork };
    this.#job = job;
    this.#tempo = this.config.tempo;
    this.#options = options;
    const { core, latencyFrames } = createStage(job, this.config, part ? NEUTRAL : this.#settingsFor(job), compiled);
    this.#core = core;
    this.latencyFrames = latencyFrames;
    this.#follow(job);
  }

  get tempo(): number {
    return this.#tempo;
  }

  get job(): Job {
    return this.#job;
  }

  /** What has been settled on so far. */
  get heard(): Heard {
    return this.#follower?.heard ?? firstHeard(this.#job);
  }

  /** Undefined where nothing has listened for notes, or none was sung. */
  get summary(): Summary | undefined {
    return this.#job.decision?.summary ?? this.#follower?.summary(this.#job);
  }

  /** The job must differ only in options that can change. If it is refused, the last one stays. */
  use(job: Job): void {
    checkStreamable(job);
    this.#waitingSettings = this.#settingsFor(job);
    this.#job = job;
    this.#follow(job);
    // A control that is moved just as the audio ends is no mistake.
    if (!this.#isBusy && !this.#isClosed) this.#applySettings();
  }

  /** For the input from now on. It must not be busy. */
  setTempo(tempo: number): void {
    this.#core.setTempo?.(tempo);
    this.#tempo = tempo;
  }

  /** The last so many frames were no part of the take, so a guide and a backing have not moved on. */
  addPause(frames: number): void {
    this.#pausedFrames += frames;
    const { decision, guide, options, backing } = this.#job;
    if (!decision && (guide.length > 0 || options.edits || backing)) this.use(this.#job);
  }

  /** Returns the frames written. `output` needs room for the input's frames divided by the tempo, and two more. */
  process(input: Planes, output: Planes): number {
    const frames = input[0].length;
    if (this.#follower || this.#options.onReadings) {
      for (let done = 0; done < frames; ) done = this.#processPart(input, output, done);
      return frames;
    }
    return this.#core.process(input, output);
  }

  /** The same, but a large block leaves the event loop free. One call at a time. */
  run(input: Planes, output: Planes): Eventually<number> {
    if (this.#options.blocking || input.length * input[0].length <= MOST_SAMPLES_AT_ONCE)
      return this.process(input, output);
    return this.#follower || this.#options.onReadings ? this.#runInParts(input, output) : this.#runWhole(input, output);
  }

  /** Passes on the readings that have gathered. It happens by itself as the input goes by. */
  listen(): void {
    const core = this.#core;
    const count = core.takeReadings?.(rows) ?? 0;
    this.#options.onReadings?.(rows, count);
    if (!this.#follower?.hear(rows, count, this.#job, this.#pausedFrames)) return;
    this.use(this.#job);
    this.#options.onHeard?.();
  }

  close(): void {
    this.#core.close?.();
    this.#waitingSettings = undefined;
    this.#isClosed = true;
  }

  #settingsFor(job: Job): Settings {
    const settings = settingsFor(job, this.config, this.heard);
    const late = this.#pausedFrames;
    if (late === 0) return settings;
    const spans = settings.spans.map((span) => ({
      ...span,
      startFrame: span.startFrame + late,
      endFrame: span.endFrame + late,
    }));
    return { ...settings, spans, model: { ...settings.model, backingFrame: late } };
  }

  #follow(job: Job): void {
    if (followsKey(job) || (this.#options.summarises && !job.decision))
      this.#follower ??= new KeyFollower(job, this.config.sampleRate, this.#options.onWarning ?? emitWarning);
  }

  /** The next place for listening. What only watches can wait for the end of a block, which is quicker whole. */
  #framesToListening(framesLeft: number): number {
    const { sampleRate } = this.config;
    const waited = this.#framesSinceListening;
    const apart = followsKey(this.#job)
      ? sampleRate / LOOKS_PER_SECOND
      : Math.max(sampleRate / 2, Math.min(waited + framesLeft, powerOfTwoAtMost(KEPT_SECONDS * sampleRate)));
    return Math.max(0, (apart | 0) - waited);
  }

  /** Works up to that place, or to `most`, and returns where it got to. Only a tuner is listened to. */
  #processPart(input: Planes, output: Planes, start: number, most = input[0].length): number {
    const due = start + this.#framesToListening(most - start);
    const end = Math.min(due, most);
    this.#core.process(input, output, start, end);
    this.#count(end - start, end === due);
    return end;
  }

  #count(frames: number, isDue: boolean): void {
    this.#framesSinceListening = isDue ? 0 : this.#framesSinceListening + frames;
    if (isDue && !this.#isClosed) this.listen();
  }

  async #runWhole(input: Planes, output: Planes): Promise<number> {
    this.#isBusy = true;
    try {
      return await processAsync(this.#core, input, output);
    } finally {
      this.#isBusy = false;
      if (!this.#isClosed) this.#applySettings();
    }
  }

  async #runInParts(input: Planes, output: Planes): Promise<number> {
    const [frames, slice] = [input[0].length, new TimeSlice()];
    const sliceFrames = this.engine === 'js' ? TimeSlice.JS_FRAMES : TimeSlice.NATIVE_FRAMES;
    for (let done = 0; done < frames; ) {
      // Under `auto` the parts are too short to be worth a trip to another thread.
      if (followsKey(this.#job)) {
        if (slice.isOver) await slice.next();
        done = this.#processPart(input, output, done, Math.min(frames, done + sliceFrames));
        continue;
      }
      const due = done + this.#framesToListening(frames - done);
      const end = Math.min(due, frames);
      await this.#runWhole(cutPlanes(input, done, end), cutPlanes(output, done, end));
      this.#count(end - done, end === due);
      done = end;
    }
    return frames;
  }

  #applySettings(): void {
    if (this.#waitingSettings) this.#core.use(this.#waitingSettings);
    this.#waitingSettings = undefined;
  }
}
