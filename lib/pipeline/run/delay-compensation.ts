import { andThen, type Eventually } from '../../base/eventually.ts';
import type { Block } from '../../base/pcm.ts';
import { createPlanes, cutPlanes, type Planes, pastePlanes } from '../../base/planes.ts';
import { leadInFor } from './lead-in.ts';
import type { Processor } from './processor.ts';

/** Large enough that waking another thread for it costs little beside it, small enough to stay in the cache. */
export const SLICE_FRAMES = 262_144;
/** Half the longest window, and how much of the start it is predicted from. */
export const LEAD_IN_SECONDS = 0.1;
const OPENING_SECONDS = 0.05;

/** Takes a processor's delay out, so that its output lines up with its input. Results last until the next call. */
export class DelayCompensation {
  readonly processor: Processor;
  #room: Float32Array[];
  /** The start of the room, kept because packets are mostly of one size. */
  #view: Block;
  #slowestTempo: number;
  /** Frames of output. What is due has a fraction, so that many changes of tempo still add up exactly. */
  #due = 0;
  #given = 0;
  /** What the processor is yet to write that is no part of the output. */
  #skipped: number;
  /** The same for the silence of a drain, while that is under way. */
  #padding = 0;
  /** The start of a mix waits here, until there is enough of it for a lead-in. */
  #opening: { planes: Float32Array[]; frames: number } | undefined;

  constructor(processor: Processor) {
    const { channels, sampleRate, method, latencyFrames, tempo } = processor.config;
    this.processor = processor;
    this.#view = this.#room = createPlanes(channels, 0);
    this.#slowestTempo = tempo;
    this.#skipped = processor.latencyFrames;
    const frames = Math.floor(Math.min(OPENING_SECONDS * sampleRate, (latencyFrames * tempo) / 2));
    if (method === 'mix') this.#opening = { planes: createPlanes(channels, frames), frames: 0 };
  }

  /** Takes over in the middle of a sound, which `past` leads up to. */
  resume(past: Planes): void {
    const { tempo } = this.processor;
    this.#opening = undefined;
    this.setTempo(1);
    // No window may hold both some of the past and a moment at the other tempo, or the phases would not match.
    this.#runUnheard(createPlanes(past.length, 2 * past[0].length));
    this.#runUnheard(past);
    this.setTempo(tempo);
  }

  setTempo(tempo: number): void {
    if (tempo === this.processor.tempo) return;
    if (this.#opening?.frames) this.#open();
    this.#slowestTempo = Math.min(this.#slowestTempo, tempo);
    this.processor.setTempo(tempo);
  }

  /** A promise comes back only where the processor gives one. */
  push(block: Planes): Eventually<Block> {
    const input = this.#take(block);
    return andThen(this.processor.run(input, this.#roomFor(input)), this.#align);
  }

  /** Brings out all that is due, by following it with silence. It can go on after this. */
  async *drain(): AsyncGenerator<Float32Array[]> {
    if (this.#opening?.frames) this.#open();
    const { processor } = this;
    for (let owed = Math.round(this.#due) - this.#given; owed > 0; owed = Math.round(this.#due) - this.#given) {
      const frames = Math.min(SLICE_FRAMES, Math.ceil((owed + this.#skipped) * this.#slowestTempo));
      const silence = createPlanes(this.#room.length, frames);
      const room = this.#roomFor(silence);
      const written = await processor.run(silence, room);
      const from = Math.min(written, this.#skipped);
      const count = Math.min(written - from, owed);
      this.#skipped -= from;
      this.#given += count;
      this.#padding += frames / processor.tempo - (written - from - count);
      processor.addPause(frames);
      yield cutPlanes(room, from, from + count);
    }
    this.#skipped += Math.round(this.#padding);
    this.#padding -= Math.round(this.#padding);
  }

  /** Counts a block, and returns the part of it that is to be processed now. */
  #take(block: Planes): Planes {
    this.#due += block[0].length / this.processor.tempo;
    const opening = this.#opening;
    if (!opening) return block;
    const frames = Math.min(block[0].length, opening.planes[0].length - opening.frames);
    opening.frames = pastePlanes(cutPlanes(block, 0, frames), opening.planes, opening.frames);
    if (opening.frames === opening.planes[0].length) this.#open();
    return cutPlanes(block, frames);
  }

  /** The opening is shorter than the delay, so none of it comes out yet. */
  #open(): void {
    const { planes = [], frames } = this.#opening ?? {};
    const start = cutPlanes(planes, 0, frames);
    const { sampleRate } = this.processor.config;
    this.#opening = undefined;
    this.#runUnheard(start.map((plane) => leadInFor(plane, Math.round(LEAD_IN_SECONDS * sampleRate))));
    this.#align(this.processor.process(start, this.#roomFor(start)));
  }

  #runUnheard(block: Planes): void {
    this.#skipped += Math.round(block[0].length / this.processor.tempo);
    this.#align(this.processor.process(block, this.#roomFor(block)));
  }

  #roomFor(block: Planes): Float32Array[] {
    const frames = Math.ceil(block[0].length / this.#slowestTempo) + 2;
    if (this.#room[0].length < frames) this.#view = this.#room = createPlanes(this.#room.length, frames);
    return this.#room;
  }

  readonly #align = (written: number): Block => {
    const from = Math.min(written, this.#skipped);
    this.#skipped -= from;
    this.#given += written - from;
    if (from > 0) return cutPlanes(this.#room, from, written);
    if (this.#view[0].length !== written) this.#view = cutPlanes(this.#room, 0, written);
    return this.#view;
  };
}
