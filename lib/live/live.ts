import { EventEmitter } from 'node:events';
import { describe, IntonateError, messageOf } from '../base/errors.ts';
import { emitWarning } from '../base/host.ts';
import { READING_FIELDS, toReadings } from '../engine/core.ts';
import { FEEDBACK_WARNING } from '../engine/js/feedback/feedback-guard.ts';
import type { Given, TuneChanges, TuneOptions } from '../job/check.ts';
import { describePart } from '../job/guide.ts';
import { changeJob, createJobWith, fileWarnings, forMonitoring } from '../job/job.ts';
import type { Job, Spell } from '../job/types.ts';
import { withBacking } from '../pipeline/backing/load.ts';
import { KeyFollower } from '../pipeline/run/key-follower.ts';
import { settingsFor } from '../pipeline/settings/settings.ts';
import { type Tuning, tuningOf } from '../pipeline/settings/tuning.ts';
import { BackingFeed } from './backing-feed.ts';
import type { Device } from './binding.ts';
import { vanishedError } from './choose-device.ts';
import { type LivePitch, toLivePitch } from './meter.ts';
import { type OpenDuplex, openDuplex } from './open-duplex.ts';
import { DEVICE_OPTIONS } from './options.ts';
import { prepareToRecord, Recorder } from './recorder.ts';
import { DelayWatch } from './watches/delay-watch.ts';
import { InputWatch } from './watches/input-watch.ts';
import { POLL_MS, StallWatch } from './watches/stall-watch.ts';

export type LiveOptions = TuneOptions & Given<typeof DEVICE_OPTIONS>;

/** A chord may be this early or late without harm. */
const CHORD_SLACK_SECONDS = 0.03;

interface LiveEvents {
  /** For every few milliseconds of the input. */
  pitch: [LivePitch];
  /** A device ran dry or overflowed. The count is from the start. */
  dropout: [count: number];
  /** A device vanished or the recording failed. The audio has stopped, and what was recorded is saved if it can be. */
  error: [Error];
  /** Something is amiss, but the audio goes on. Without a listener it is a process warning. */
  warning: [message: string];
  close: [];
}

/** Corrects the microphone on its way to the speakers, inside the audio callback. */
export const startLive = (options?: LiveOptions): Promise<Live> => Live.start(options);

/** The audio runs on a thread of its own. This object only sends it settings, and collects what it leaves. */
export class Live extends EventEmitter<LiveEvents> {
  readonly input: Device;
  readonly output: Device;
  readonly sampleRate: number;
  /** The delay that processing adds. */
  readonly latencyFrames: number;
  readonly #open: OpenDuplex;
  readonly #delay: DelayWatch;
  readonly #follower: KeyFollower;
  readonly #backing: BackingFeed | undefined;
  readonly #recorder: Recorder | undefined;
  readonly #inputWatch: InputWatch;
  readonly #stall = new StallWatch();
  readonly #timer = setInterval(() => this.#poll(), POLL_MS);
  #job: Job;
  #tuning: Tuning;
  #backingFrame = 0;
  #dropouts = 0;
  #hasFedBack = false;
  /** When the limiter first acted. Its warning waits, in case that was a howl, which has a warning of its own. */
  #limitedFrame: number | undefined;
  #stopping: Promise<void> | undefined;

  /** @internal */
  static async start(options: unknown, spell?: Spell): Promise<Live> {
    const [asked, wish] = createJobWith('tune', DEVICE_OPTIONS, options, spell);
    await prepareToRecord(wish, Object(options), asked.spell);
    for (const message of [...fileWarnings(asked), describePart(asked)]) if (message) emitWarning(message);
    const job = forMonitoring(await withBacking(asked, emitWarning));
    const open = openDuplex(job, wish);
    try {
      const channels = job.backing ? open.outputChannels : open.config.channels;
      const policy = {
        force: wish.force,
        forceName: job.spell('force'),
        onWarning: (text: string) => live.#warn(text),
      };
      const recorder = await Recorder.create(wish, { ...open.config, channels }, policy);
      const live: Live = new Live(job, open, wish.inputChannel, recorder);
      return live;
    } catch (error) {
      open.duplex.close();
      throw error;
    }
  }

  private constructor(job: Job, open: OpenDuplex, inputChannel: number, recorder: Recorder | undefined) {
    super();
    const { sampleRate, latencyFrames } = open.config;
    this.#job = job;
    this.#open = open;
    this.#follower = new KeyFollower(job, sampleRate, (message) => this.#warn(message));
    this.#backing = job.backing && new BackingFeed(job.backing, job.options.backingLevel ?? 0, open);
    this.#backing?.fill().catch((error) => this.#fail(error));
    this.#tuning = tuningOf(job.options, this.#follower.heard);
    this.#recorder = recorder;
    this.#inputWatch = new InputWatch({
      name: open.input.name,
      sampleRate,
      inputChannel,
      channels: 1,
      spell: job.spell,
    });
    this.input = open.input;
    this.output = open.output;
    this.sampleRate = sampleRate;
    this.latencyFrames = latencyFrames;
    this.#delay = new DelayWatch(1000 * open.duplex.promisedSeconds());
  }

  /** Processing, and the delay that the two devices report. It is brought up to date twice a second. */
  get roundTripMs(): number {
    return this.#delay.delayMs + (1000 * this.latencyFrames) / this.sampleRate;
  }

  /** Such as "A minor". Under `auto` it is "chromatic" until the key is clear. */
  get key(): string {
    return this.#tuning.name;
  }

  /** @internal */
  get tuning(): Tuning {
    return this.#tuning;
  }

  get dropouts(): number {
    return this.#dropouts;
  }

  /** Changes options while running, without a click. `undefined` returns an option to its default. */
  set(changes: TuneChanges): void {
    const job = changeJob(this.#job, changes, DEVICE_OPTIONS);
    for (const message of fileWarnings(job, this.#job)) this.#warn(message);
    this.#use(job);
  }

  /** Closes the devices and saves the recording. */
  stop(): Promise<void> {
    this.#stopping ??= this.#close();
    return this.#stopping;
  }

  #use(job: Job): void {
    const settings = settingsFor(job, this.#open.config, this.#follower.heard);
    this.#open.duplex.use({ ...settings, model: { ...settings.model, backingFrame: this.#backingFrame } });
    this.#job = job;
    this.#tuning = tuningOf(job.options, this.#follower.heard);
  }

  #warn(message: string): void {
    if (!this.emit('warning', message)) emitWarning(message);
  }

  #poll(): void {
    const {
      readings: rows,
      recording,
      peaks,
      backingStartFrame,
      dropouts,
      hasLimited,
      hasFedBack,
      ...counts
    } = this.#open.duplex.poll();
    this.#recorder?.write(recording).catch((error) => this.#fail(error));
    this.#backing?.fill().catch((error) => this.#fail(error));

    // The singer hears the backing, and is heard, a round trip after it is played.
    const backingFrame = backingStartFrame + (this.#delay.delayMs * this.sampleRate) / 1000;
    const hasMoved =
      this.#backing && Math.abs(backingFrame - this.#backingFrame) > CHORD_SLACK_SECONDS * this.sampleRate;
    if (hasMoved) this.#backingFrame = backingFrame;
    if (this.#follower.hear(rows, rows.length / READING_FIELDS, this.#job, this.#backingFrame) || hasMoved)
      this.#use(this.#job);
    for (const reading of toReadings(rows, this.sampleRate))
      this.emit('pitch', toLivePitch(reading, this.#tuning.referenceHz));
    const hasDropped = dropouts > this.#dropouts;
    this.#dropouts = dropouts;
    if (hasDropped) this.emit('dropout', dropouts);
    const hint = this.#inputWatch.hear(peaks, counts.inputFrames);
    if (hint) this.#warn(hint);
    if (hasFedBack && !this.#hasFedBack) this.#warn(FEEDBACK_WARNING);
    this.#hasFedBack = hasFedBack;
    if (hasLimited) this.#limitedFrame ??= counts.frames;
    if (counts.frames > (this.#limitedFrame ?? Infinity) + this.sampleRate) this.#tellOfLimiter();
    this.#watchDevices(counts);
  }

  #tellOfLimiter(): void {
    if (!Number.isFinite(this.#limitedFrame)) return;
    this.#limitedFrame = Infinity;
    if (this.#hasFedBack) return;
    const gain = this.#job.spell('gain');
    this.#warn(`the output would have clipped, so a limiter turns its peaks down. To leave them whole, lower ${gain}.`);
  }

  #watchDevices({ inputFrames, frames }: { inputFrames: number; frames: number }): void {
    const { duplex } = this.#open;
    const hasVanished = this.#stall.hasVanished(inputFrames, frames);
    if (this.#stall.isRunning && this.#delay.report(1000 * duplex.deviceSeconds(), this.dropouts)) duplex.restart();
    if (!hasVanished) return;
    this.#fail(vanishedError([...new Set([this.input.name, this.output.name])].map(describe).join(' and ')));
  }

  #fail(error: Error): void {
    if (this.#stopping) return;
    // Outside the promise, so that an error with no listener is thrown in the usual way.
    const report = () => process.nextTick(() => this.emit('error', error));
    this.stop().then(report, (alsoFailed) => {
      // This may say where the recording was kept.
      if (messageOf(alsoFailed) !== error.message) error.message += ` Also, ${messageOf(alsoFailed)}`;
      report();
    });
  }

  async #close(): Promise<void> {
    clearInterval(this.#timer);
    this.#open.duplex.close();
    this.#tellOfLimiter();
    try {
      const { recording, unrecordedFrames } = this.#open.duplex.poll();
      await Promise.all([this.#recorder?.finish(recording), this.#backing?.close()]);
      if (unrecordedFrames === 0) return;
      const seconds = (unrecordedFrames / this.sampleRate).toFixed(1);
      throw new IntonateError(
        'ERR_INTONATE_FILE',
        `the recording is saved, but lacks ${seconds} s during which the program was busy.`,
      );
    } finally {
      this.emit('close');
    }
  }
}
