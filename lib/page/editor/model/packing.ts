// How samples travel inside the page: as the integers that they were, so that the page tunes what the command would.
import type { Audio } from '../../../base/audio.ts';
import { createPlanes, cutPlanes } from '../../../base/planes.ts';
import { unpackerFor } from '../../../files/pcm/unpack.ts';

const CHUNK_FRAMES = 3 * 2 ** 16;

export interface Packing {
  sampleRate: number;
  channels: number;
  frames: number;
  /** The depth that holds the samples exactly. Floats are kept as 24 bits of their peak. */
  depth: 16 | 24 | 'float';
  peak: number;
  /** One, where all the channels are the same. */
  keptChannels: number;
}

export function depthOf({ channelData }: Audio): Packing['depth'] {
  const holds = (bits: number): boolean => channelData.every((plane) => areWhole(plane, 2 ** (bits - 1)));
  return holds(16) ? 16 : holds(24) ? 24 : 'float';
}

function areWhole(plane: Float32Array, fullScale: number): boolean {
  for (let at = 0; at < plane.length; at++) {
    const value = plane[at] * fullScale;
    if (value !== Math.floor(value) || value < -fullScale || value >= fullScale) return false;
  }
  return true;
}

export function packingOf(audio: Audio): Packing {
  const { sampleRate, channelData } = audio;
  const [first, ...others] = channelData;
  const depth = depthOf(audio);
  const loudest = (most: number, sample: number): number =>
    Number.isFinite(sample) ? Math.max(most, Math.abs(sample)) : most;
  // A power of two scales without rounding, and this one leaves the loudest sample short of full scale.
  const peak =
    depth === 'float'
      ? 2 ** Math.ceil(Math.log2(1.001 * Math.max(1e-9, ...channelData.map((plane) => plane.reduce(loudest, 0)))))
      : 1;
  const isMono = others.every((plane) => plane.every((sample, at) => sample === first[at]));
  return {
    sampleRate,
    channels: channelData.length,
    frames: first.length,
    depth,
    peak,
    keptChannels: isMono ? 1 : channelData.length,
  };
}

/** Little-endian integers, interleaved, in chunks. */
export function* pack({ channelData }: Audio, { depth, peak, keptChannels, frames }: Packing): Generator<Uint8Array> {
  const width = depth === 16 ? 2 : 3;
  const scale = 2 ** (8 * width - 1) / peak;
  for (let from = 0; from < frames; from += CHUNK_FRAMES) {
    const bytes = new Uint8Array(width * keptChannels * Math.min(CHUNK_FRAMES, frames - from));
    for (let at = 0, frame = from; at < bytes.length; frame++) {
      for (let channel = 0; channel < keptChannels; channel++) {
        const value = Math.round(channelData[channel][frame] * scale);
        for (let byte = 0; byte < width; byte++) bytes[at++] = value >> (8 * byte);
      }
    }
    yield bytes;
  }
}

export const chunksIn = ({ frames }: Packing): number => Math.ceil(frames / CHUNK_FRAMES);

/** Fills a recording from the chunks of `pack`, in their order. `add` returns the frames that it has so far. */
export function createUnpacker({ sampleRate, channels, frames, depth, peak, keptChannels }: Packing) {
  const planes = createPlanes(keptChannels, frames);
  let filled = 0;
  return {
    audio: { sampleRate, channelData: Array.from({ length: channels }, (_, channel) => planes[channel] ?? planes[0]) },
    add(bytes: Uint8Array): number {
      for (const [channel, part] of cutPlanes(planes, filled, filled + CHUNK_FRAMES).entries()) {
        unpackerFor(depth === 16 ? 's16le' : 's24le')(bytes, channel, keptChannels, part);
        if (peak !== 1) for (let at = 0; at < part.length; at++) part[at] *= peak;
      }
      filled = Math.min(frames, filled + CHUNK_FRAMES);
      return filled;
    },
  };
}
