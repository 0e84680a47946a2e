// The start of a recording, held in memory to be studied.
import type { Audio, Format, Source } from '../../base/audio.ts';
import { createPlanes, cutPlanes, type Planes, pastePlanes } from '../../base/planes.ts';

/** Enough for the notes of a band, and for a delay to a fraction of a millisecond. */
export const LOW_RATE = 4000;

/** Keeps a stretch of a recording as it passes. */
export class Head {
  readonly #sampleRate: number;
  readonly #room: Float32Array[];
  #position: number;

  constructor({ sampleRate, channels }: Format, seconds: number, skippedSeconds = 0) {
    this.#sampleRate = sampleRate;
    this.#room = createPlanes(channels, Math.round(seconds * sampleRate));
    this.#position = -Math.round(skippedSeconds * sampleRate);
  }

  get audio(): Audio {
    return { sampleRate: this.#sampleRate, channelData: cutPlanes(this.#room, 0, Math.max(0, this.#position)) };
  }

  /** Returns what lies beyond the stretch, if anything does. */
  add(block: Planes): Planes | undefined {
    const [at, left] = [this.#position, this.#room[0].length - this.#position];
    if (left > 0) pastePlanes(cutPlanes(block, Math.max(0, -at), left), this.#room, Math.max(0, at));
    this.#position += block[0].length;
    return block[0].length > left ? cutPlanes(block, Math.max(0, left)) : undefined;
  }
}

/** Reads up to so many seconds. `whole` is the recording again from its start, and must be read or closed. */
export async function readHead({ format, blocks }: Source, seconds: number) {
  const head = new Head(format, seconds);
  const rest = (async function* () {
    yield* blocks;
  })();
  let over: Planes | undefined;
  for (let next = await rest.next(); !next.done; next = await rest.next()) {
    over = head.add(next.value);
    if (over) break;
  }
  async function* again(): AsyncGenerator<Planes> {
    yield head.audio.channelData;
    if (over) yield over;
    yield* rest;
  }
  return { head: head.audio, whole: { format, blocks: again() }, close: () => rest.return() };
}

/** The sum of the channels at `LOW_RATE`, under a triangular window. */
export function lowBandOf({ sampleRate, channelData }: Audio): Float32Array {
  const step = LOW_RATE / sampleRate;
  const low = new Float32Array(Math.floor(channelData[0].length * step) + 2);
  for (const plane of channelData) spread(plane, step, low);
  return low;
}

function spread(plane: Float32Array, step: number, low: Float32Array): void {
  for (let index = 0, frame = 0; frame < plane.length; index++) {
    const end = Math.min(plane.length, Math.ceil((index + 1) / step));
    let [total, later] = [0, 0];
    for (; frame < end; frame++) {
      total += plane[frame];
      later += plane[frame] * (frame * step - index);
    }
    if (!Number.isFinite(total)) continue;
    low[index] += step * (total - later);
    low[index + 1] += step * later;
  }
}
