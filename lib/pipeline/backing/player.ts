import type { Blocks, Format, Source } from '../../base/audio.ts';
import { createPlanes, cutPlanes, type Planes, slicePlanes } from '../../base/planes.ts';
import { Resampler } from '../../base/resampler.ts';
import type { Compiled } from '../../engine/addon.ts';
import type { Backing } from '../../job/types.ts';

const SLICE_FRAMES = 8192;

/** Reads a backing as it is needed, on a take's time, rate and channels. Before its start and after its end it is silent. */
export class BackingPlayer {
  hasEnded = false;
  readonly #blocks: AsyncGenerator<Planes, void>;
  #block: Planes = createPlanes(1, 0);

  constructor(backing: Omit<Backing, 'name' | 'chords'>, { sampleRate }: Format, compiled?: Compiled) {
    const { open, channels, offsetSeconds, drift } = backing;
    const blocks = atRate(open, sampleRate * (1 + drift), compiled);
    this.#blocks = shifted(blocks, Math.round(offsetSeconds * sampleRate), channels);
  }

  /** Adds the next frames to `planes`, at a level in dB. One call at a time. */
  async addTo(planes: Planes, levelDb: number): Promise<void> {
    for (let done = 0; done < planes[0].length && !this.hasEnded; ) {
      if (this.#block[0].length === 0) {
        const next = await this.#blocks.next();
        if (next.done) this.hasEnded = true;
        else this.#block = next.value;
      }
      const frames = Math.min(planes[0].length - done, this.#block[0].length);
      mix(cutPlanes(this.#block, 0, frames), 10 ** (levelDb / 20), cutPlanes(planes, done));
      this.#block = cutPlanes(this.#block, frames);
      done += frames;
    }
  }

  async close(): Promise<void> {
    await this.#blocks.return(undefined);
  }
}

/** The blocks so many frames later: after silence, or without their start. */
async function* shifted(blocks: Blocks, frames: number, channels: number): AsyncGenerator<Planes, void> {
  for (let left = frames; left > 0; left -= SLICE_FRAMES) yield createPlanes(channels, Math.min(left, SLICE_FRAMES));
  let skipped = -frames;
  for await (const block of blocks) {
    if (skipped < block[0].length) yield skipped > 0 ? cutPlanes(block, skipped) : block;
    skipped -= block[0].length;
  }
}

async function* atRate(open: () => Promise<Source>, sampleRate: number, compiled?: Compiled): AsyncGenerator<Planes> {
  const { format, blocks } = await open();
  const resampler =
    format.sampleRate === sampleRate
      ? undefined
      : new Resampler(format.sampleRate, sampleRate, format.channels, compiled?.interpolate);
  for await (const block of blocks)
    for (const slice of slicePlanes(block, SLICE_FRAMES)) yield resampler?.push(slice) ?? slice;
  if (resampler) yield resampler.finish();
}

/** One channel goes to all. Of more than the output has, each output channel takes the mean of its share. */
function mix(from: Planes, gain: number, to: Planes): void {
  to.forEach((plane, channel) => {
    const sources = from.length === 1 ? from : from.filter((_, index) => index % to.length === channel);
    for (const source of sources) addScaled(source, gain / sources.length, plane);
  });
}

function addScaled(from: Float32Array, gain: number, to: Float32Array): void {
  for (let frame = 0; frame < from.length; frame++) if (Number.isFinite(from[frame])) to[frame] += gain * from[frame];
}
