import type { Blocks, Format } from '../../base/audio.ts';
import { andThen, type Eventually } from '../../base/eventually.ts';
import { Limiter } from '../../base/limiter.ts';
import type { Block } from '../../base/pcm.ts';
import { createPlanes, type Planes, slicePlanes } from '../../base/planes.ts';
import { chooseCompiled } from '../../engine/factory.ts';
import { isVoice } from '../../job/traits.ts';
import type { Job } from '../../job/types.ts';
import { BackingPlayer } from '../backing/player.ts';
import { configsFor } from '../settings/configs.ts';
import { DelayCompensation, LEAD_IN_SECONDS, SLICE_FRAMES } from './delay-compensation.ts';
import { Processor, type ProcessorOptions } from './processor.ts';

export interface RenderOptions extends ProcessorOptions {
  /** The output is to be integers, and so must stay within full scale. */
  limits?: boolean;
  /** Is shown each block before a backing is mixed in. */
  onVoice?(block: Block): Promise<void> | undefined;
}

/** A mono take becomes stereo for a spread of harmonies, or to be mixed with a stereo backing. */
export function channelsAfter(
  { options: { harmony = [], spread = 0, backingLevel }, backing }: Job,
  channels: number,
): number {
  const isWide = (harmony.length > 0 && spread > 0) || (backingLevel !== undefined && (backing?.channels ?? 1) > 1);
  return channels === 1 && isWide ? 2 : channels;
}

/** Runs a job so that the output lines up with the input and ends with it. A result is valid until the next call. */
export class Renderer {
  readonly limiter: Limiter | undefined;
  readonly #format: Format;
  readonly #onVoice: RenderOptions['onVoice'];
  readonly #main: DelayCompensation;
  readonly #backing: BackingPlayer | undefined;
  /** A voice's tempo is changed by a mix, before the voice is shifted. */
  #stretcher: DelayCompensation | undefined;
  /** The last of the input, in case a stretcher has to join in. */
  #past: Float32Array[] | undefined;
  #tempo: number;

  /** `format` is the output's. Blocks with fewer channels have their last one repeated. */
  constructor(job: Job, format: Format, options: RenderOptions = {}) {
    const { sampleRate, channels } = format;
    const { sharesWork, blocking = false } = options;
    const { tempo, latency, backingLevel, engine, harmony = [], gain } = job.options;
    this.#format = { sampleRate, channels };
    this.#onVoice = options.onVoice;
    this.#tempo = tempo;
    if (isVoice(job) && tempo !== 1)
      this.#stretcher = new DelayCompensation(new Processor(job, format, { sharesWork, blocking }, 'stretch'));
    else if (isVoice(job) && job.task === 'shift')
      this.#past = createPlanes(channels, Math.round(LEAD_IN_SECONDS * sampleRate));
    this.#main = new DelayCompensation(new Processor(job, format, options));
    if (job.backing && backingLevel !== undefined)
      this.#backing = new BackingPlayer(job.backing, format, chooseCompiled(engine));
    // A lone voice that is tuned seldom meets the limiter, which is then not worth a longer delay.
    const mayGrow = job.task === 'shift' || harmony.length > 0 || gain > 0 || backingLevel !== undefined;
    const looksAhead = latency === undefined && (mayGrow || blocking);
    if (options.limits) this.limiter = new Limiter(sampleRate, channels, looksAhead, chooseCompiled(engine)?.peakOf);
  }

  get processor(): Processor {
    return this.#main.processor;
  }

  get latencyFrames(): number {
    return (
      (this.#stretcher?.processor.latencyFrames ?? 0) +
      this.processor.latencyFrames +
      (this.limiter?.latencyFrames ?? 0)
    );
  }

  /** Takes all but the tempo. If the job is refused, also for its tempo, the last one stays. */
  use(job: Job): void {
    if (this.#past) configsFor(job, this.#format);
    this.processor.use(job);
  }

  /** Takes the job's tempo, from the next block. */
  setTempo(job: Job): void {
    this.#tempo = job.options.tempo;
    if (!this.#past || this.#tempo === 1) return;
    this.#stretcher = new DelayCompensation(new Processor(job, this.#format, {}, 'stretch'));
    this.#stretcher.resume(this.#past);
    this.#past = undefined;
  }

  /** A small block is done at once. A large one leaves the event loop free. One call at a time. */
  render(block: Planes): Eventually<Block> {
    const input = this.#take(block);
    return this.#stretcher ? andThen(this.#stretcher.push(input), this.#shift) : this.#shift(input);
  }

  /** Brings out all that has gone in. More may follow. */
  async *drain(): AsyncGenerator<Block> {
    for await (const block of this.#stretcher?.drain() ?? []) yield this.#shift(block);
    for await (const block of this.#main.drain()) yield this.#finish(block);
    if (this.limiter) yield this.limiter.drain();
  }

  /** Renders a whole recording, and then closes. */
  async *renderAll(blocks: Blocks): AsyncGenerator<Block> {
    try {
      for await (const block of blocks) for (const slice of slicePlanes(block, SLICE_FRAMES)) yield this.render(slice);
      yield* this.drain();
      this.processor.listen();
    } finally {
      this.close();
    }
  }

  close(): void {
    this.processor.close();
    this.#stretcher?.processor.close();
    this.#backing?.close().catch(() => {});
  }

  #take(given: Planes): Planes {
    const { channels } = this.#format;
    const block =
      given.length === channels
        ? given
        : Array.from({ length: channels }, (_, channel) => given[channel] ?? given.at(-1));
    (this.#stretcher ?? this.#main).setTempo(this.#tempo);
    this.#past?.forEach((plane, channel) => {
      const newest = block[channel].subarray(-plane.length);
      plane.copyWithin(0, newest.length).set(newest, plane.length - newest.length);
    });
    return block;
  }

  readonly #shift = (block: Planes): Eventually<Block> => andThen(this.#main.push(block), this.#finish);

  readonly #finish = (block: Block): Eventually<Block> =>
    this.#backing ? this.#mixBacking(this.#backing, block) : (this.limiter?.push(block) ?? block);

  async #mixBacking(backing: BackingPlayer, block: Block): Promise<Block> {
    const { backingLevel = 0, gain } = this.processor.job.options;
    await this.#onVoice?.(block);
    await backing.addTo(block, backingLevel + gain);
    return this.limiter?.push(block) ?? block;
  }
}
