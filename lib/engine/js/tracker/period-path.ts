import { ramp, times } from '../../../base/math.ts';
import type { Layout } from '../layout.ts';
import { type Candidate, Candidates, MOST_CANDIDATES } from './period-search.ts';

const OCTAVE_JUMP_SECONDS = 0.003;
const VOICING_CHANGE_SECONDS = 0.002;
const CLEAN_FROM = 0.985;
const CLEAN_BY = 0.997;
const CLEAN_DISCOUNT = 0.9;

class Step {
  readonly candidates = new Candidates();
  readonly totals = new Float64Array(MOST_CANDIDATES);
  readonly origins = new Int32Array(MOST_CANDIDATES);
}

/** Chooses one candidate a hop, along the cheapest path through them, `layout.pathHops` late. */
export class PeriodPath {
  private readonly steps: Step[];
  private readonly octaveCost: number;
  private readonly voicingCost: number;
  private newest = 0;
  /** The hop that has been decided, and the choice for it. */
  decided: Candidates;
  choice: Candidate;

  constructor(layout: Layout) {
    this.steps = times(layout.pathHops + 2, () => new Step());
    this.octaveCost = OCTAVE_JUMP_SECONDS / layout.hopSeconds;
    this.voicingCost = VOICING_CHANGE_SECONDS / layout.hopSeconds;
    this.decided = this.steps[0].candidates;
    this.choice = this.decided.items[0];
  }

  /** Where the next hop's candidates go. */
  next(): Candidates {
    return this.steps[(this.newest + 1) % this.steps.length].candidates;
  }

  advance(): void {
    const { steps } = this;
    const last = steps[this.newest];
    this.newest = (this.newest + 1) % steps.length;
    const { candidates, totals, origins } = steps[this.newest];
    let best = 0;
    for (let to = 0; to < candidates.count; to++) {
      const octaveCost =
        this.octaveCost * (1 - CLEAN_DISCOUNT * ramp(candidates.items[to].correlation, CLEAN_FROM, CLEAN_BY));
      let cheapest = Infinity;
      for (let from = 0; from < last.candidates.count; from++) {
        let cost = last.totals[from];
        if (from > 0 && to > 0) {
          cost += octaveCost * Math.abs(last.candidates.items[from].octaves - candidates.items[to].octaves);
        } else if (from !== to) cost += this.voicingCost;
        if (cost < cheapest) origins[to] = from;
        cheapest = Math.min(cost, cheapest);
      }
      totals[to] = cheapest + candidates.items[to].cost;
      if (totals[to] < totals[best]) best = to;
    }
    const least = totals[best];
    for (let to = 0; to < candidates.count; to++) totals[to] -= least;

    let decided = this.newest;
    for (let hops = 2; hops < steps.length; hops++) {
      best = steps[decided].origins[best];
      decided = (decided + steps.length - 1) % steps.length;
    }
    this.decided = steps[decided].candidates;
    this.choice = this.decided.items[best];
  }
}
