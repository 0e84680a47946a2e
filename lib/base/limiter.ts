import { createPlanes, cutPlanes, type Planes, pastePlanes } from './planes.ts';

/** Where it brings a peak to: just short of full scale, so that dither does not carry it over. */
const CEILING = 0.99;
const ATTACK_SECONDS = 0.01;
/** Half a cycle of the lowest bass, so that the gain does not follow the waveform. */
const HOLD_SECONDS = 0.015;
const RELEASE_SECONDS = 0.1;

function slowPeakOf(samples: Float32Array): number {
  let peak = 0;
  for (let i = 0; i < samples.length; i++) if (Math.abs(samples[i]) > peak) peak = Math.abs(samples[i]);
  return peak;
}

/** Turns down what would pass full scale, and leaves all else bit for bit. The size of the blocks changes nothing. */
export class Limiter {
  /** How much it holds back. */
  readonly latencyFrames: number;
  /** The least gain so far. */
  deepest = 1;
  readonly #sampleRate: number;
  readonly #peakOf: (samples: Float32Array) => number;
  #room: Float32Array[];
  #heldFrom = 0;
  #heldFrames = 0;
  #gain = 1;
  #framesToHold = 0;

  /** Without `looksAhead` it adds no delay, and flattens the top of the first peak that it meets. */
  constructor(sampleRate: number, channels: number, looksAhead: boolean, peakOf = slowPeakOf) {
    this.latencyFrames = looksAhead ? Math.round(ATTACK_SECONDS * sampleRate) : 0;
    this.#sampleRate = sampleRate;
    this.#peakOf = peakOf;
    this.#room = createPlanes(channels, 0);
  }

  /** The result is valid until the next call, and may be the block itself. */
  push(block: Float32Array[]): Float32Array[] {
    if (this.latencyFrames === 0 && this.#isIdle(block)) return block;
    return this.#limit(block, this.latencyFrames);
  }

  /** What it has held back. It can go on after this. */
  drain(): Float32Array[] {
    return this.#limit(createPlanes(this.#room.length, 0), 0);
  }

  /** Undefined if it never acted. `what` names the output, and `gain` the way to turn it down. */
  warning(what: string, gain: string): string | undefined {
    if (this.deepest === 1) return undefined;
    const decibels = Math.ceil(-200 * Math.log10(this.deepest)) / 10;
    return `${what} would have clipped, so a limiter turned its peaks down by up to ${decibels} dB. To leave them whole, use ${gain} or float samples.`;
  }

  #limit(block: Planes, keptFrames: number): Float32Array[] {
    const held = cutPlanes(this.#room, this.#heldFrom, this.#heldFrom + this.#heldFrames);
    const frames = this.#heldFrames + block[0].length;
    if (this.#room[0].length < frames) this.#room = createPlanes(block.length, frames + this.latencyFrames);
    pastePlanes(block, this.#room, pastePlanes(held, this.#room, 0));
    const all = cutPlanes(this.#room, 0, frames);
    this.#heldFrom = Math.max(0, frames - keptFrames);
    this.#heldFrames = frames - this.#heldFrom;
    if (!this.#isIdle(all)) this.#turnDown(all, this.#heldFrom);
    return cutPlanes(all, 0, this.#heldFrom);
  }

  #isIdle(planes: Planes): boolean {
    for (const plane of planes) if (this.#peakOf(plane) > 1) return false;
    return this.#gain === 1;
  }

  #turnDown(planes: Planes, frames: number): void {
    const limits = new Float64Array(planes[0].length);
    for (let frame = limits.length - 1, limit = 1; frame >= 0; frame--) {
      limit = Math.min(1, limit + 1 / this.latencyFrames);
      for (const plane of planes)
        if (Math.abs(plane[frame]) > 1) limit = Math.min(limit, CEILING / Math.abs(plane[frame]));
      limits[frame] = limit;
    }
    const [holdFrames, release] = [HOLD_SECONDS * this.#sampleRate, 1 / (RELEASE_SECONDS * this.#sampleRate)];
    for (let frame = 0; frame < frames; frame++) {
      const freed = this.#framesToHold-- > 0 ? this.#gain : Math.min(1, this.#gain + release);
      if (limits[frame] < 1 && limits[frame] <= freed) this.#framesToHold = holdFrames;
      this.#gain = Math.min(freed, limits[frame]);
      this.deepest = Math.min(this.deepest, this.#gain);
      for (const plane of planes) plane[frame] *= this.#gain;
    }
  }
}
