import { clamp } from '../../base/math.ts';
import { findKey, type KeyEstimate } from '../key-finder.ts';
import type { Observation } from './observation.ts';

const LONGEST_COUNTED_SECONDS = 1.5;
/** A wild note counts as if it were no further than this from its target. */
const WILDEST_SEMITONES = 1.2;

/** What a run of meant notes says of the singer. */
export interface Summary extends KeyEstimate {
  /** How far the singer sat above the notes, on the whole. */
  offsetSemitones: number;
  /** The pitch of A4 that this comes to. */
  referenceHz: number;
  /** How much higher they were at the end than at the start, by the straight line that fits best. */
  driftSemitones: number;
}

/** Adds up notes as they come. `add` allocates nothing. */
export class Tally {
  /** Since the start. */
  seconds = 0;
  private readonly memorySeconds: number;
  private readonly usage = new Float64Array(12);
  /** Weighted sums of 1, the time, its square, the error, and the error times the time. */
  private readonly sums = new Float64Array(5);

  /** Singing fades from memory over `memorySeconds`, so that a later song can outweigh an earlier. */
  constructor(memorySeconds = Infinity) {
    this.memorySeconds = memorySeconds;
  }

  add({ pitch, seconds }: Pick<Observation, 'pitch' | 'seconds'>, target: number): void {
    const { usage, sums } = this;
    const weight = Math.min(seconds, LONGEST_COUNTED_SECONDS);
    const kept = Math.exp(-weight / this.memorySeconds);
    for (let index = 0; index < 12; index++) usage[index] *= kept;
    usage[target % 12] += weight;
    const error = clamp(pitch - target, -WILDEST_SEMITONES, WILDEST_SEMITONES);
    const time = this.seconds + weight / 2;
    sums[0] = kept * sums[0] + weight;
    sums[1] = kept * sums[1] + weight * time;
    sums[2] = kept * sums[2] + weight * time * time;
    sums[3] = kept * sums[3] + weight * error;
    sums[4] = kept * sums[4] + weight * error * time;
    this.seconds += weight;
  }

  /** Undefined until a note has been added. `keyboardHz` is the reference that the pitches were given at. `findKey` takes `signatures`. */
  summary(keyboardHz: number, signatures?: ArrayLike<number>): Summary | undefined {
    const key = findKey(this.usage, signatures);
    const [weight, time, timeSquared, error, errorTime] = this.sums;
    const spread = timeSquared * weight - time * time;
    const slope = spread > 1e-9 * weight * timeSquared ? (errorTime * weight - error * time) / spread : 0;
    const offsetSemitones = error / weight;
    const referenceHz = keyboardHz * 2 ** (offsetSemitones / 12);
    return key && { ...key, offsetSemitones, referenceHz, driftSemitones: slope * weight };
  }
}
