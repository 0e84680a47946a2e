// The twin of native/meant/staircase.h, which gives the reasons.
const LEVELS_PER_SEMITONE = 4;
const LEVELS = 144 * LEVELS_PER_SEMITONE;
const CHANGE_COST = 0.055;
const FURTHEST_SEMITONES = 1.2;

/** Fits the best staircase to a run of pitches as they come, by Viterbi's method over a grid of levels. */
export class Staircase {
  /** Where the last step of the best staircase so far begins, and its pitch. */
  start = 0;
  pitch = 0;
  private readonly stepSeconds: number;
  private readonly costs = new Float64Array(LEVELS);
  private readonly starts = new Int32Array(LEVELS);
  private leastCost = 0;
  private length = 0;

  constructor(stepSeconds: number) {
    this.stepSeconds = stepSeconds;
  }

  get hops(): number {
    return this.length - this.start;
  }

  /** Begins another run. */
  reset(): void {
    this.costs.fill(0);
    this.starts.fill(0);
    this.leastCost = this.length = this.start = 0;
  }

  add(pitches: Float32Array, at: number): void {
    const { costs, starts, stepSeconds } = this;
    const pitch = pitches[at];
    const costOfChange = this.leastCost + CHANGE_COST;
    const last = Math.min(LEVELS - 1, ((pitch + FURTHEST_SEMITONES) * LEVELS_PER_SEMITONE) | 0);
    for (let level = (((pitch - FURTHEST_SEMITONES) * LEVELS_PER_SEMITONE) | 0) + 1; level <= last; level++) {
      if (costOfChange < costs[level]) {
        costs[level] = costOfChange;
        starts[level] = this.length;
      }
      const distance = pitch - level / LEVELS_PER_SEMITONE;
      costs[level] += stepSeconds * (distance * distance - FURTHEST_SEMITONES * FURTHEST_SEMITONES);
      if (costs[level] >= this.leastCost) continue;
      this.leastCost = costs[level];
      this.start = starts[level];
      this.pitch = level / LEVELS_PER_SEMITONE;
    }
    this.length++;
  }
}
