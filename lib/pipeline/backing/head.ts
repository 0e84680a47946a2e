// The start of a recording, held in memory to be studied.
import type { Audio, Blocks, Source } from '../../base/audio.ts';
import { createPlanes, cutPlanes, type Planes, pastePlanes } from '../../base/planes.ts';

/** Enough for the notes of a band, and for a delay to a fraction of a millisecond. */
export const LOW_RATE = 4000;

const SILENCE_FRAMES = 65_536;

/** The blocks so many frames later: after silence, or without their start. */
export async function* shifted(blocks: Blocks, frames: number, channels: number): AsyncGenerator<Planes, void> {
  for (let left = frames; left > 0; left -= SILENCE_FRAMES)
    yield createPlanes(channels, Math.min(left, SILENCE_FRAMES));
  let skipped = -frames;
  for await (const block of blocks) {
    if (skipped < block[0].length) yield skipped > 0 ? cutPlanes(block, skipped) : block;
    skipped -= block[0].length;
  }
}

/** Reads up to so many seconds, after any that are to be skipped. `whole` is the recording again from its start, and must be read or closed. */
export async function readHead(source: Source, seconds: number, skippedSeconds = 0) {
  const { sampleRate, channels } = source.format;
  const room = createPlanes(channels, Math.round(seconds * sampleRate));
  const rest = shifted(source.blocks, -Math.round(skippedSeconds * sampleRate), channels);
  let [frames, over]: [number, Planes | undefined] = [0, undefined];
  while (!over) {
    const { done, value: block } = await rest.next();
    if (done) break;
    const count = room[0].length - frames;
    frames = pastePlanes(cutPlanes(block, 0, count), room, frames);
    if (block[0].length > count) over = cutPlanes(block, count);
  }
  const head: Audio = { sampleRate, channelData: cutPlanes(room, 0, frames) };
  async function* again(): AsyncGenerator<Planes> {
    yield head.channelData;
    if (over) yield over;
    yield* rest;
  }
  return { head, whole: { format: source.format, blocks: again() }, close: () => rest.return() };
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
