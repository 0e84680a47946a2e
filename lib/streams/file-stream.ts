import { type TransformCallback, Writable } from 'node:stream';
import type { Block } from '../base/pcm.ts';
import { cutPlanes } from '../base/planes.ts';
import { TimeSlice } from '../engine/process-async.ts';
import { retimed } from '../files/codec/format.ts';
import { type AudioSink, createAudioSink } from '../files/sink.ts';
import { openAudio } from '../files/source.ts';
import { channelsAfter } from '../pipeline/run/renderer.ts';
import { ChunkFeed } from './chunk-feed.ts';
import { JobStream } from './job-stream.ts';

const STALE_LENGTH =
  'the tempo changed after the WAV header had given a length, which is now wrong. ' +
  'Call set({ tempo }) once before the first write, and the header leaves the length open.';

/** The bytes of an audio file in, and a WAV file out. Decoders pull and a Transform is pushed, so it joins the two. */
export class FileStream extends JobStream {
  readonly #feed = new ChunkFeed();
  readonly #outlet = new Writable({ write: (bytes, _encoding, done) => this.#giveOut(bytes, done) });
  #work: Promise<void> | undefined;
  #sink: AudioSink | undefined;
  /** Blocks and drains take turns. */
  #turn: Promise<void> = Promise.resolve();
  #hasGivenSinceWrite = false;
  #tempoChanges = 0;
  #overtakenChanges = 0;
  /** Waits until ffmpeg, if it is at work, has decoded all that it was given. */
  #ffmpegSettled: (() => Promise<void>) | undefined;
  #length: 'undecided' | 'stated' | 'open' = 'undecided';

  override write(...given: [chunk: unknown, ...rest: never[]]): boolean {
    this.#hasGivenSinceWrite = false;
    return super.write(...given);
  }

  override _flush(done: TransformCallback): void {
    this.#feed.offer(null, () => {});
    this.settle(this.#begin(), done);
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    this.#feed.destroy();
    this.#outlet.destroy();
    done(error);
  }

  protected accept(chunk: Buffer, done: TransformCallback): void {
    this.#begin();
    // It is copied, since the caller may refill it after `done`.
    this.#feed.offer(Buffer.from(chunk), done);
  }

  /** Between two writes it takes its place. While a file plays, minutes of it may have been written already. */
  protected override scheduleTempo(tempo: number): void {
    const turn = ++this.#tempoChanges;
    if (this.#hasGivenSinceWrite || this.backpressure.isPlaying) {
      this.#overtakenChanges = turn;
      this.changeTempo(tempo);
    } else if (this.writable) {
      this.afterWrites(async () => {
        if (this.#work) await this.#feed.hungry();
        if (turn > this.#overtakenChanges) this.changeTempo(tempo);
      });
    }
  }

  protected override changeTempo(tempo: number): void {
    if (this.#length === 'stated' && tempo === this.job.options.tempo) return;
    if (this.#length === 'stated') this.warn(STALE_LENGTH);
    this.#length = 'open';
    super.changeTempo(tempo);
  }

  protected async drain(): Promise<void> {
    if (!this.#work) return;
    await this.#feed.hungry();
    await this.#ffmpegSettled?.();
    await this.#inTurn(() => this.#writeRest());
    await new Promise(setImmediate);
  }

  #begin(): Promise<void> {
    this.#work ??= this.#convert().catch((error) => void this.destroy(error));
    return this.#work;
  }

  async #convert(): Promise<void> {
    await this.hearBacking();
    // To the decoder, a stream that is destroyed looks like a file that is cut off.
    const onWarning = (message: string): void => void (this.destroyed || this.warn(message));
    const source = await openAudio(this.#feed, { onWarning, onFfmpeg: (settled) => (this.#ffmpegSettled = settled) });
    try {
      const channels = channelsAfter(this.job, source.format.channels);
      const format = retimed(source.format, { ...this.job.options, channels });
      if (this.#length === 'open') format.frames = undefined;
      this.#length = format.frames === undefined ? 'open' : 'stated';
      const renderer = this.createRenderer(format);
      this.renderer = renderer;
      this.#sink = await createAudioSink(this.#outlet, format, { onWarning });
      const timeSlice = new TimeSlice();
      for await (const block of source.blocks) {
        for (let at = 0, end = 0; at < block[0].length && !this.destroyed; at = end) {
          await (this.backpressure.room ?? (timeSlice.isOver && timeSlice.next()));
          end = at + this.sliceFrames(format);
          const slice = cutPlanes(block, at, end);
          await this.#inTurn(async () => this.#write(await renderer.render(slice)));
        }
      }
      await this.#inTurn(() => this.#writeRest());
      renderer.processor.listen();
      const sink = this.#sink;
      this.#sink = undefined;
      await sink.finish();
    } finally {
      this.renderer?.close();
      await source.close();
    }
  }

  #inTurn(work: () => Promise<void>): Promise<void> {
    this.#turn = this.#turn.then(work);
    return this.#turn;
  }

  async #writeRest(): Promise<void> {
    for await (const block of (this.#sink && this.renderer?.drain()) || []) await this.#write(block);
  }

  async #write(block: Block): Promise<void> {
    if (block[0].length === 0) return;
    this.#hasGivenSinceWrite = true;
    await this.#sink?.write(block);
    this.watchLimiter();
  }

  #giveOut(bytes: Buffer, done: () => void): void {
    this.give(bytes);
    done();
  }
}
