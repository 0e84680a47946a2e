import { clamp } from '../../../base/math.ts';
import type { DelayLine } from '../dsp/delay-line.ts';
import { Window } from '../kernels/sample-kernels.ts';
import { Mismatch } from '../kernels/tracker-kernels.ts';
import type { Layout } from '../layout.ts';
import type { Candidate } from './period-search.ts';

const WINDOW_PERIODS = 2.7;
const SHORTEST_WINDOW_SECONDS = 0.013;
const LEAST_WINDOW_SHARE = 0.5;
const LEAST_NEWER_SHARE = 0.2;
const WALK_SHARE = 0.06;

/** Measures a roughly known period at the full rate, as near to a given moment as the input allows. */
export class PeriodRefiner {
  /** The last measurement, and the moment that it belongs to. */
  periodFrames = 0;
  agoFrames = 0;
  private readonly sampleRate: number;
  private readonly window = new Window();
  private readonly weights: Float64Array;
  private readonly sums = new Mismatch();
  private readonly mismatches = new Float64Array(5);
  private size = 0;

  constructor(layout: Layout) {
    this.sampleRate = layout.sampleRate;
    this.weights = new Float64Array(PeriodRefiner.reachFrames(layout));
  }

  static reachFrames(layout: Layout): number {
    return ((WINDOW_PERIODS + 2) * layout.longestPeriodFrames + SHORTEST_WINDOW_SECONDS * layout.sampleRate) | 0;
  }

  refine(signal: DelayLine, candidate: Candidate, agoFrames: number): void {
    const rough = candidate.periodFrames;
    const wanted = Math.max(WINDOW_PERIODS * rough, SHORTEST_WINDOW_SECONDS * this.sampleRate);
    const length = clamp(2 * agoFrames - rough, LEAST_WINDOW_SHARE * wanted, wanted);
    const centreAgo = Math.max(agoFrames - rough / 2, LEAST_NEWER_SHARE * length);
    const startAgo = (centreAgo + length / 2) | 0;
    const count = Math.min(startAgo, (length | 0) + 1);
    this.window.centre = startAgo - centreAgo;
    this.window.half = length / 2;
    this.window.fill(0, count, this.weights, 0);
    this.agoFrames = centreAgo + rough / 2;
    const end = (2 * centreAgo) / length;
    if (end < 1) {
      const sine = Math.sin(Math.PI * end) / Math.PI;
      const cosine = (Math.cos(Math.PI * end) + 1) / (Math.PI * Math.PI);
      this.agoFrames += ((length / 2) * ((1 - end * end) / 2 - end * sine - cosine)) / (end + 1 + sine);
    }
    this.periodFrames = rough;

    const { samples } = signal;
    const newer = signal.ago(startAgo);
    this.sums.compare(this.weights, samples, newer, newer, count);
    this.size = Math.sqrt(this.sums.energy);
    const y = this.mismatches;
    let lag = (rough + 0.5) | 0;
    for (let slot = 0; slot < 5; slot++) this.measure(samples, newer, count, lag, slot);
    for (let steps = ((WALK_SHARE * lag) | 0) + 1; y[1] < y[2] || y[3] < y[2]; steps--) {
      if (steps === 0 || lag <= 2) return;
      const shorter = y[1] < y[3];
      if (shorter) y.copyWithin(1, 0);
      else y.copyWithin(0, 1);
      lag += shorter ? -1 : 1;
      this.measure(samples, newer, count, lag, shorter ? 0 : 4);
    }
    this.placeMinimum(lag);
  }

  private measure(samples: Float64Array, newer: number, count: number, middleLag: number, slot: number): void {
    const { sums, size } = this;
    sums.compare(this.weights, samples, newer, newer - (middleLag + slot - 2), count);
    const otherSize = Math.sqrt(sums.energy);
    this.mismatches[slot] =
      (sums.difference - (size - otherSize) * (size - otherSize)) / (2 * size * otherSize + 1e-30);
  }

  private placeMinimum(middleLag: number): void {
    const y = this.mismatches;
    const first = (8 * (y[3] - y[1]) - (y[4] - y[0])) / 12;
    const second = (16 * (y[3] + y[1]) - (y[4] + y[0]) - 30 * y[2]) / 12;
    const third = (y[4] - y[0] - 2 * (y[3] - y[1])) / 2;
    const fourth = y[4] + y[0] - 4 * (y[3] + y[1]) + 6 * y[2];
    let x = 0;
    for (let round = 0; round < 3; round++) {
      const curvature = second + x * (third + (x * fourth) / 2);
      if (curvature <= 0) break;
      x = clamp(x - (first + x * (second + x * (third / 2 + (x * fourth) / 6))) / curvature, -1, 1);
    }
    this.periodFrames = middleLag + x;
  }
}
