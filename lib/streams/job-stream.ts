import { Transform, type TransformCallback } from 'node:stream';
import { IntonateError } from '../base/errors.ts';
import { emitWarning } from '../base/host.ts';
import { isFloat, type PcmFormat } from '../base/pcm.ts';
import { chooseCompiled, type EngineName, nameOfEngine } from '../engine/factory.ts';
import { STREAM_OPTIONS } from '../job/declarations.ts';
import { changeJob, fileWarnings, forMonitoring } from '../job/job.ts';
import { checkStreamable } from '../job/traits.ts';
import type { Job } from '../job/types.ts';
import { withBacking } from '../pipeline/backing/load.ts';
import { SLICE_FRAMES } from '../pipeline/run/delay-compensation.ts';
import { Renderer } from '../pipeline/run/renderer.ts';
import { TargetCheck } from '../pipeline/run/target-check.ts';
import { tuningOf } from '../pipeline/settings/tuning.ts';
import { Backpressure } from './backpressure.ts';
import { isLive, markLive, originOf } from './liveness.ts';

const atTempo = (job: Job, tempo: number): Job => ({ ...job, options: { ...job.options, tempo } });

const endedError = (): Error => new IntonateError('ERR_INTONATE_STATE', 'the stream has ended, and cannot be flushed.');

/** What the streams for files and for headerless samples share. */
export abstract class JobStream extends Transform {
  readonly engine: EngineName;
  protected job: Job;
  /** A file's format is not known until its header has come. */
  protected renderer: Renderer | undefined;
  protected readonly backpressure = new Backpressure();
  #toldKey: string;
  #hasLimited = false;
  /** Each waits in line with the writes, as an empty one. */
  readonly #steps = new Map<Buffer, { run(): Promise<void>; fail?(error: Error): void }>();
  #check: TargetCheck | undefined;

  constructor(job: Job) {
    super();
    checkStreamable(job);
    this.job = job;
    this.#toldKey = this.key;
    this.engine = nameOfEngine(chooseCompiled(job.options.engine));
    this.once('pipe', (source) => isLive(source) && this.becomeLive(source));
    this.once('finish', () => this.#warnOfEach(this.#check?.warnings()));
    this.once('close', () => {
      this.backpressure.release();
      for (const { fail } of this.#steps.values()) fail?.(this.errored ?? endedError());
    });
    // Later, so that there can be a listener.
    process.nextTick(() => this.#warnOfEach(fileWarnings(job)));
  }

  get latencyFrames(): number | undefined {
    return this.renderer?.latencyFrames;
  }

  get key(): string {
    return tuningOf(this.job.options, this.renderer?.processor.heard).name;
  }

  set(changes: unknown): void {
    const asked = changeJob(this.job, changes, STREAM_OPTIONS);
    const job = atTempo(asked, this.job.options.tempo);
    if (this.renderer) this.renderer.use(asked);
    else checkStreamable(job);
    this.#warnOfEach(fileWarnings(job, this.job));
    this.job = job;
    this.#toldKey = this.key;
    if (Object.hasOwn(changes as object, 'tempo') && !this.destroyed) this.scheduleTempo(asked.options.tempo);
  }

  async flush(): Promise<void> {
    if (!this.writable) throw endedError();
    this.backpressure.flushes++;
    try {
      await new Promise<void>((resolve, reject) => {
        this.afterWrites(() => this.drain().then(resolve), reject);
        this._read(0);
      });
    } finally {
      this.backpressure.flushes--;
    }
    // What was pushed reaches its readers before the caller goes on.
    await new Promise(setImmediate);
  }

  override _transform(chunk: Buffer, _encoding: BufferEncoding, done: TransformCallback): void {
    const step = chunk.length === 0 ? this.#steps.get(chunk) : undefined;
    const next: TransformCallback = (error) => {
      done(error);
      // A Transform holds the next write back until it is read, and there may be no reader until the flush is over.
      if (this.backpressure.flushes > 0) super._read(0);
    };
    if (step)
      this.settle(
        step.run().then(() => void this.#steps.delete(chunk)),
        next,
      );
    else this.accept(chunk, next);
  }

  override pipe<Next extends NodeJS.WritableStream>(next: Next, options?: { end?: boolean }): Next {
    if (isLive(this)) markLive(next, originOf(this));
    return super.pipe(next, options);
  }

  override _read(size: number): void {
    this.backpressure.release();
    super._read(size);
  }

  protected give(bytes: Uint8Array): void {
    this.backpressure.give(() => this.push(bytes));
  }

  /** How many frames to render next. */
  protected sliceFrames({ sampleRate }: PcmFormat): number {
    return Math.min(SLICE_FRAMES, Math.round(this.backpressure.sliceSeconds * sampleRate));
  }

  protected abstract accept(chunk: Buffer, done: TransformCallback): void;

  /** Pushes all that has been taken, whether or not the reader has room. */
  protected abstract drain(): Promise<void>;

  /** It applies to what is written from now on. */
  protected scheduleTempo(tempo: number): void {
    if (this.writable) this.afterWrites(async () => this.changeTempo(tempo));
  }

  protected changeTempo(tempo: number): void {
    this.job = atTempo(this.job, tempo);
    this.renderer?.setTempo(this.job);
  }

  /** Tells of the limiter once, when it first acts. */
  protected watchLimiter(): void {
    const warning = !this.#hasLimited && this.renderer?.limiter?.warning('the output', 'gain');
    if (!warning) return;
    this.#hasLimited = true;
    this.warn(warning);
  }

  protected createRenderer(format: PcmFormat): Renderer {
    const onWarning = (message: string): void => this.warn(message);
    // Later, so that a listener never runs in the middle of a block.
    const onHeard = (): void => queueMicrotask(() => this.#tellKey());
    if (this.job.backing) onHeard();
    // A singer may stop wherever they like, so a live stream has no end to hold a guide against.
    this.#check = isLive(this) ? undefined : TargetCheck.for(this.job, format.sampleRate);
    return new Renderer(this.job, format, {
      onWarning,
      onHeard,
      onReadings: this.#check?.add,
      limits: !isFloat(format.encoding),
    });
  }

  protected async hearBacking(): Promise<void> {
    const { backing } = await withBacking(this.job, (message) => this.warn(message));
    this.job = { ...this.job, backing };
  }

  #warnOfEach(messages: string[] = []): void {
    for (const message of messages) this.warn(message);
  }

  protected afterWrites(run: () => Promise<void>, fail?: (error: Error) => void): void {
    const mark = Buffer.alloc(0);
    this.#steps.set(mark, { run, fail });
    this.write(mark);
  }

  #tellKey(): void {
    if (this.key === this.#toldKey) return;
    this.#toldKey = this.key;
    this.emit('key', this.key);
  }

  protected becomeLive(source: object): void {
    markLive(this, originOf(source));
    this.job = forMonitoring(this.job);
  }

  /** Tells of damage that did not stop the work. */
  protected warn(message: string): void {
    if (!this.emit('warning', message)) emitWarning(message);
  }

  /** Once the stream is destroyed, its work fails only because of that, and is not reported. */
  protected settle(work: Promise<void>, done: TransformCallback): void {
    work.then(
      () => done(),
      (error) => done(this.destroyed ? undefined : error),
    );
  }
}
