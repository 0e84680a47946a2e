// The twin of native/meant/key_filter.cpp, which gives the reasons.
import type { Observation } from './observation.ts';
import type { MelodyPrior } from './prior.ts';

/** A belief has a row of offsets for each singer and key. The last key stands for none, or for one that is given. */
export const OFFSETS = 24;
export const CELLS_PER_SEMITONE = 10;
export const NO_KEY = 12;
export const KEYS = 13;
export const SINGERS = [
  { scatter: 0.08, shortSeconds: 0.27, accidentals: 0.06, chance: 1, keyless: 0.6, drift: 0.0004, slip: 0 },
  { scatter: 0.17, shortSeconds: 0.27, accidentals: 0.06, chance: 2, keyless: 0.06, drift: 0.0004, slip: 0 },
  { scatter: 0.3, shortSeconds: 0.27, accidentals: 0.06, chance: 1, keyless: 0.06, drift: 0.0004, slip: 0 },
  { scatter: 0.14, shortSeconds: 0.1, accidentals: 0.01, chance: 0.7, keyless: 0, drift: 0.006, slip: 0.015 },
  { scatter: 0.24, shortSeconds: 0.1, accidentals: 0.01, chance: 1.5, keyless: 0, drift: 0.03, slip: 0.2 },
];
/** The singers before this one hear a band. */
export const FIRST_ALONE = 3;
export const SINGER_CELLS = KEYS * OFFSETS;
export const CELLS = SINGERS.length * SINGER_CELLS;

const USUAL_OFFSET = -0.05;
const [ACCOMPANIED_DEVIATION, ALONE_DEVIATION, ANCHORED_DEVIATION] = [0.22, 0.35, 0.45];
const [ACCOMPANIED_REACH, ANCHORED_REACH, STRAYING_COST] = [0.45, 0.85, 2];
const SPREAD_WEIGHT = 0.33;
const LONGEST_DRIFT_SECONDS = 3;
const SLIP_DECAY = 0.75;
const [REFOLD_FROM, REFOLD_PER_SEMITONE] = [0.8, 1];
const [LIFT_CHANCE, KEY_CHANGE_CHANCE, FORM_CHANCE] = [0.0003, 0.00002, 0.004];
const [NEW_SONG_SECONDS, NEW_SONG_CHANCE, FRESH_START_CHANCE] = [2, 0.02, 1e-5];
const CANDIDATES = 5;
const T_DENSITY = 0.38;

export const offsetAt = (cell: number): number => (cell - (OFFSETS - 1) / 2) / CELLS_PER_SEMITONE;

/** A hidden Markov model of the key, the singer, and how far the singer sits from the notes. A step allocates nothing. */
export class KeyFilter {
  readonly belief = new Float32Array(CELLS);
  /** Of the note that was last weighed, in each cell. */
  readonly likelihoods = new Float32Array(CELLS);
  /** How much likelier the last note was than a pitch drawn at random. */
  evidence = 1;
  prior!: MelodyPrior;
  private readonly start = new Float32Array(CELLS);
  private readonly before = new Float32Array(CELLS);
  private readonly densities = new Float32Array(CANDIDATES * OFFSETS);
  private readonly weights = new Float64Array(CANDIDATES);
  private readonly leash = new Float32Array(OFFSETS);
  private readonly row = new Float32Array(OFFSETS);
  private singers = 0;
  private firstKey = 0;

  /** With `isSteady`, the singer is known not to drift. */
  begin(prior: MelodyPrior, isSteady = prior.hasBacking): this {
    const { start, belief } = this;
    const isAnchored = prior.isKeyKnown || prior.hasBacking;
    this.prior = prior;
    this.singers = isSteady ? FIRST_ALONE : SINGERS.length;
    this.firstKey = prior.isKeyKnown ? NO_KEY : 0;
    start.fill(0);
    this.likelihoods.fill(0);
    let total = 0;
    for (let cell = 0; cell < OFFSETS; cell++) {
      const excess = Math.abs(offsetAt(cell) - USUAL_OFFSET) - (isAnchored ? ANCHORED_REACH : ACCOMPANIED_REACH);
      this.leash[cell] = Math.exp(-STRAYING_COST * Math.max(0, excess) ** 2);
      for (let singer = 0; singer < this.singers; singer++) {
        const { chance, keyless } = SINGERS[singer];
        const isAlone = singer >= FIRST_ALONE;
        const deviation = isAnchored ? ANCHORED_DEVIATION : isAlone ? ALONE_DEVIATION : ACCOMPANIED_DEVIATION;
        const distance = (offsetAt(cell) - (isAlone ? 0 : USUAL_OFFSET)) / deviation;
        for (let key = this.firstKey; key < KEYS; key++) {
          const share = chance * (key === NO_KEY && !prior.isKeyKnown ? keyless : 1);
          total += start[singer * SINGER_CELLS + key * OFFSETS + cell] =
            (share * Math.exp(-0.5 * distance * distance)) / deviation;
        }
      }
    }
    for (let cell = 0; cell < CELLS; cell++) belief[cell] = start[cell] /= total;
    return this;
  }

  /** Takes in the next note. */
  add(note: Observation): void {
    this.predict(note);
    this.weigh(note);
    this.update();
  }

  /** Moves the belief on to a note, before its pitch is known. */
  predict(note: Observation): void {
    const { belief, start } = this;
    this.drift(belief, note);
    this.change(belief, -1);
    this.refold(belief, false);
    const fresh = note.restSeconds < NEW_SONG_SECONDS ? FRESH_START_CHANCE : NEW_SONG_CHANCE;
    for (let cell = 0; cell < CELLS; cell++) belief[cell] += fresh * start[cell];
  }

  /** The transpose of `predict`: it carries what follows a note back to the one before. */
  retrodict(future: Float32Array, note: Observation): void {
    let fresh = 0;
    for (let cell = 0; cell < CELLS; cell++) fresh += future[cell] * this.start[cell];
    fresh *= note.restSeconds < NEW_SONG_SECONDS ? FRESH_START_CHANCE : NEW_SONG_CHANCE;
    for (let cell = 0; cell < CELLS; cell++) future[cell] += fresh;
    this.refold(future, true);
    this.change(future, 1);
    this.drift(future, note);
  }

  /** Fills `likelihoods`. */
  weigh(note: Observation): void {
    const { likelihoods, densities, weights, leash } = this;
    const { pitch, seconds, fits, outlierShare } = note;
    const { shares, isKeyKnown } = this.prior;
    const lowest = Math.round(pitch) - (CANDIDATES >> 1);
    for (let singer = 0; singer < this.singers; singer++) {
      const { scatter, shortSeconds, accidentals } = SINGERS[singer];
      const variance = scatter ** 2 * (1 + (shortSeconds / seconds) ** 2) + SPREAD_WEIGHT * note.spreadVariance;
      const height = (12 * (1 - outlierShare) * T_DENSITY) / Math.sqrt(variance);
      for (let index = 0; index < CANDIDATES; index++) {
        for (let cell = 0; cell < OFFSETS; cell++) {
          const error = pitch - lowest - index - offsetAt(cell);
          const base = 1 + (error * error) / (5 * variance);
          densities[index * OFFSETS + cell] = height / (base * base * base);
        }
      }
      for (let key = this.firstKey; key < KEYS; key++) {
        for (let index = 0; index < CANDIDATES; index++) {
          const pitchClass = (lowest + index + 120) % 12;
          const share = key === NO_KEY && !isKeyKnown ? 1 / 12 : shares[(pitchClass + 12 - key) % 12];
          weights[index] = share > 0 ? (share + accidentals * (1 / 12 - share)) * fits[pitchClass] : 0;
        }
        const at = singer * SINGER_CELLS + key * OFFSETS;
        for (let cell = 0; cell < OFFSETS; cell++) {
          let total = outlierShare;
          for (let index = 0; index < CANDIDATES; index++) total += weights[index] * densities[index * OFFSETS + cell];
          likelihoods[at + cell] = singer < FIRST_ALONE ? total * leash[cell] : total;
        }
      }
    }
  }

  /** Bayes' rule, for the note that was last weighed. */
  update(): void {
    const { belief, likelihoods } = this;
    let total = 0;
    for (let cell = 0; cell < CELLS; cell++) total += belief[cell] *= likelihoods[cell];
    const scale = 1 / total;
    for (let cell = 0; cell < CELLS; cell++) belief[cell] *= scale;
    this.evidence = total;
  }

  private drift(cells: Float32Array, note: Observation): void {
    const { row } = this;
    const seconds = Math.min(note.seconds, 1) + Math.min(note.restSeconds, LONGEST_DRIFT_SECONDS);
    for (let singer = 0; singer < this.singers; singer++) {
      const { drift, slip } = SINGERS[singer];
      const flow = Math.min(1 / 3, (drift * seconds * CELLS_PER_SEMITONE ** 2) / 2);
      const tail = (slip * (1 - SLIP_DECAY)) / (1 + SLIP_DECAY);
      for (let key = this.firstKey; key < KEYS; key++) {
        const at = singer * SINGER_CELLS + key * OFFSETS;
        let lower = cells[at];
        let slipped = 0;
        for (let cell = 0; cell < OFFSETS; cell++) {
          const here = cells[at + cell];
          const value = here + flow * (lower + cells[at + Math.min(cell + 1, OFFSETS - 1)] - 2 * here);
          slipped = value + SLIP_DECAY * slipped;
          cells[at + cell] = (1 - slip) * value + tail * slipped;
          row[cell] = value;
          lower = here;
        }
        slipped = 0;
        for (let cell = OFFSETS - 1; slip > 0 && cell >= 0; cell--) {
          cells[at + cell] += tail * slipped;
          slipped = SLIP_DECAY * (slipped + row[cell]);
        }
      }
    }
  }

  /** Of the singer's form, and of the key. A lift comes from the keys that lie `direction` of it. */
  private change(cells: Float32Array, direction: -1 | 1): void {
    const { before, row } = this;
    before.set(cells);
    for (let singer = 0; singer < this.singers; singer++) {
      const first = singer * SINGER_CELLS;
      if (singer + 1 < this.singers && singer + 1 !== FIRST_ALONE) {
        for (let cell = first; cell < first + SINGER_CELLS; cell++) {
          const flow = FORM_CHANCE * (before[cell + SINGER_CELLS] - before[cell]);
          cells[cell] += flow;
          cells[cell + SINGER_CELLS] -= flow;
        }
      }
      if (this.prior.isKeyKnown) continue;
      const keys = singer < FIRST_ALONE ? KEYS : NO_KEY;
      row.fill(0);
      for (let key = 0; key < keys; key++)
        for (let cell = 0; cell < OFFSETS; cell++)
          row[cell] += KEY_CHANGE_CHANCE * before[first + key * OFFSETS + cell];
      for (let key = 0; key < keys; key++) {
        const at = first + key * OFFSETS;
        const semitone = first + ((key + 12 + direction) % 12) * OFFSETS;
        const tone = first + ((key + 12 + 2 * direction) % 12) * OFFSETS;
        const lift = key === NO_KEY ? 0 : LIFT_CHANCE;
        for (let cell = 0; cell < OFFSETS; cell++)
          cells[at + cell] += row[cell] + lift * (before[semitone + cell] + before[tone + cell]);
      }
    }
  }

  private refold(cells: Float32Array, isBackwards: boolean): void {
    if (this.prior.isKeyKnown) return;
    for (let cell = 0; cell < OFFSETS; cell++) {
      const share = REFOLD_PER_SEMITONE * (Math.abs(offsetAt(cell)) - REFOLD_FROM);
      const side = cell < OFFSETS / 2 ? -1 : 1;
      for (let singer = FIRST_ALONE; share > 0 && singer < this.singers; singer++) {
        for (let key = 0; key < NO_KEY; key++) {
          const from = singer * SINGER_CELLS + key * OFFSETS + cell;
          const to = singer * SINGER_CELLS + ((key + 12 + side) % 12) * OFFSETS + cell - side * CELLS_PER_SEMITONE;
          const moved = share * cells[from];
          if (isBackwards) cells[from] += share * cells[to];
          else cells[to] += moved;
          cells[from] -= moved;
        }
      }
    }
  }
}
