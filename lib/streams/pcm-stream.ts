import type { TransformCallback } from 'node:stream';
import { andThen, type Eventually } from '../base/eventually.ts';
import { type Block, bytesPerFrame, type PcmFormat } from '../base/pcm.ts';
import { TimeSlice } from '../engine/process-async.ts';
import { PcmDecoder } from '../files/pcm/decoder.ts';
import { PcmEncoder } from '../files/pcm/encoder.ts';
import type { Job } from '../job/types.ts';
import type { Renderer } from '../pipeline/run/renderer.ts';
import { JobStream } from './job-stream.ts';

/** Headerless samples in, and the same format out. */
export class PcmStream extends JobStream {
  declare protected renderer: Renderer;
  readonly #decoder: PcmDecoder;
  readonly #encoder: PcmEncoder;
  readonly #frameBytes: number;
  #hasBegun = false;

  constructor(job: Job, pcm: PcmFormat) {
    super(job);
    this.renderer = this.createRenderer(pcm);
    this.#decoder = new PcmDecoder(pcm);
    this.#encoder = new PcmEncoder(pcm, { pool: { borrow: Buffer.allocUnsafeSlow } });
    this.#frameBytes = bytesPerFrame(pcm);
  }

  override _flush(done: TransformCallback): void {
    const warning = this.#decoder.end();
    if (warning) this.warn(warning);
    this.settle(this.drain(), done);
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    this.renderer.close();
    done(error);
  }

  protected override becomeLive(source: object): void {
    if (this.#hasBegun) return;
    super.becomeLive(source);
    this.#startAgain();
  }

  protected accept(chunk: Buffer, done: TransformCallback): void {
    this.#hasBegun = true;
    const isOneSlice = chunk.length <= this.sliceFrames(this.#decoder.format) * this.#frameBytes;
    const work = isOneSlice && !this.#awaitsBacking ? this.#render(chunk, this.#pushBlock) : this.#renderSlices(chunk);
    if (work) this.settle(work, done);
    else done();
  }

  protected async drain(): Promise<void> {
    for await (const block of this.renderer.drain()) this.#pushBlock(block);
  }

  get #awaitsBacking(): boolean {
    return this.job.options.backing !== undefined && !this.job.backing;
  }

  #startAgain(): void {
    this.renderer.close();
    this.renderer = this.createRenderer(this.#decoder.format);
  }

  #render(bytes: Buffer, use: (block: Block) => undefined): Eventually<undefined> {
    return andThen(this.renderer.render(this.#decoder.push(bytes)), use);
  }

  readonly #pushBlock = (block: Block): undefined => {
    if (block[0].length > 0) this.push(this.#encoder.encode(block));
    this.watchLimiter();
  };

  readonly #giveBlock = (block: Block): undefined => {
    if (block[0].length > 0) this.give(this.#encoder.encode(block));
    this.watchLimiter();
  };

  async #renderSlices(chunk: Buffer): Promise<void> {
    if (this.#awaitsBacking) {
      await this.hearBacking();
      if (!this.destroyed) this.#startAgain();
    }
    const slice = new TimeSlice();
    for (let at = 0; at < chunk.length; ) {
      if (at > 0) await (this.backpressure.room ?? (slice.isOver && slice.next()));
      if (this.destroyed) return;
      const end = at + this.sliceFrames(this.#decoder.format) * this.#frameBytes;
      await this.#render(chunk.subarray(at, end), this.#giveBlock);
      at = end;
    }
  }
}
