// Where sound is missing, silence takes its place, so that what follows keeps its time.
import type { Block } from '../../base/pcm.ts';
import { createPlanes } from '../../base/planes.ts';

/** A longer jump is taken for a wrong time stamp, so that a few bytes cannot ask for days of silence. */
export const MAX_GAP_SECONDS = 600;
/** For the same reason, all of a file's gaps come to no more than this, plus a multiple of its sound. */
export const [MAX_SILENCE_SECONDS, MAX_SILENCE_PER_SOUND] = [3600, 10];
const SILENCE_FRAMES = 2 ** 14;

/** Makes the silence for one input, and keeps count for the warning. */
export class Gaps {
  /** Set where something could not be read, whether or not time was lost. */
  isDamaged = false;
  /** Set where the length of a gap was worked out from its bytes. */
  isEstimated = false;
  /** How much has been decoded, which the reader keeps up to date. */
  soundFrames = 0;
  readonly #name: string;
  readonly #format: { sampleRate: number; channels: number };
  #frames = 0;
  #hasRefused = false;

  constructor(name: string, format: { sampleRate: number; channels: number }) {
    this.#name = name;
    this.#format = format;
  }

  /** Counts a gap that the caller will fill. Returns false if it is no gap, or too long to be believed. */
  admit(frames: number): boolean {
    const { sampleRate } = this.#format;
    const roomFrames = MAX_SILENCE_SECONDS * sampleRate + MAX_SILENCE_PER_SOUND * this.soundFrames - this.#frames;
    const isTooLong = frames > Math.min(MAX_GAP_SECONDS * sampleRate, roomFrames);
    this.isDamaged ||= isTooLong;
    this.#hasRefused ||= isTooLong;
    if (!(frames > 0) || isTooLong) return false;
    this.#frames += frames;
    return true;
  }

  *fill(frames: number): Generator<Block> {
    if (!this.admit(frames)) return;
    for (let left = frames; left > 0; left -= SILENCE_FRAMES) {
      yield createPlanes(this.#format.channels, Math.min(left, SILENCE_FRAMES));
    }
  }

  get warning(): string | undefined {
    const timing = this.#hasRefused ? 'partly' : this.isEstimated ? 'estimated' : 'exact';
    if (this.#frames > 0) return gapWarning(this.#name, this.#frames / this.#format.sampleRate, this.isDamaged, timing);
    return this.isDamaged ? `${this.#name} is damaged in places. Using what could be read.` : undefined;
  }
}

const TIMINGS = {
  exact: 'so that what follows keeps its time',
  estimated: 'going by the damaged bytes, so what follows may be a little out of time',
  partly: 'but other gaps were too long to fill, so what follows them is early',
};

export function gapWarning(name: string, seconds: number, isDamaged: boolean, timing: keyof typeof TIMINGS): string {
  const cause = isDamaged ? 'is damaged in places' : 'has gaps in its timestamps';
  return `${name} ${cause}. ${seconds.toFixed(2)} seconds were filled with silence, ${TIMINGS[timing]}.`;
}
