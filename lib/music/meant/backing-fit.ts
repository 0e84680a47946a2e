import { ramp, sum, times } from '../../base/math.ts';
import { KeyFilter } from './key-filter.ts';
import { NoteChooser } from './note-chooser.ts';
import { Observation } from './observation.ts';
import type { MelodyPrior } from './prior.ts';

/** How much it counts that the notes suit the chords of their own moments, and not only the key. */
const TIMING_WEIGHT = 0.5;
/** A few notes fit another key by luck. So a backing is given this much benefit of the doubt, as a log chance. */
const [FIRST_SLACK, LAST_SLACK] = [7, -4];
const [FEW_NOTES, MANY_NOTES] = [20, 65];
const EARLY_SLACK = 3;
/** A pitch class that fits this well on the whole is in the key. The slack is less than one foreign note costs. */
const [HOME_FIT, HOME_SLACK] = [0.8, 0.3];

/** Tells whether a tune belongs over a backing, by whether it would be likelier if the backing were transposed. */
export class BackingFit {
  readonly #backed = new KeyFilter();
  readonly #alone = new KeyFilter();
  readonly #choosers = [new NoteChooser(), new NoteChooser()];
  readonly #bare = new Observation();
  /** How well the notes that are chosen without the backing suit it, when moved by each interval. */
  readonly #transposed = new Float64Array(12);
  /** How many notes the backing moved by each interval. */
  readonly #moved = new Float64Array(12);
  /** For each pitch class, how much it was chosen with the backing and without, and how well it would have suited all along. */
  readonly #chosen = new Float64Array(12);
  readonly #unbacked = new Float64Array(12);
  readonly #fits = new Float64Array(12);
  #logRatio = 0;
  #notes = 0;

  constructor(prior: MelodyPrior) {
    this.#backed.begin({ ...prior, hasBacking: true });
    this.#alone.begin({ ...prior, hasBacking: false });
  }

  add(note: Observation): void {
    const { pitch, seconds, restSeconds, spread, fits } = note;
    const backed = choose(this.#backed, this.#choosers[0], note);
    const alone = choose(
      this.#alone,
      this.#choosers[1],
      Object.assign(this.#bare, { pitch, seconds, restSeconds, spread }),
    );
    const weight = 1 - note.outlierShare;
    this.#logRatio +=
      Math.log(this.#backed.evidence / this.#alone.evidence) + TIMING_WEIGHT * weight * Math.log(fits[backed % 12]);
    this.#chosen[backed % 12] += weight;
    this.#moved[(backed - alone + 12) % 12] += weight;
    this.#unbacked[alone % 12] += weight;
    this.#notes += weight;
    for (let index = 0; index < 12; index++) {
      this.#transposed[index] += weight * Math.log(fits[(alone + index) % 12]);
      this.#fits[index] += weight * fits[index];
    }
  }

  /** A stream asks after each note, which gives luck many chances, so it asks with `isEarly`. */
  holds(isEarly = false): boolean {
    if (this.#notes === 0) return true;
    const usualFits = this.#fits.map((total) => total / this.#notes);
    const untimed = sum(this.#chosen.map((weight, at) => weight * Math.log(usualFits[at])));
    const [best, usual] = [this.#transposed, this.#moved].map((scores) => scores.indexOf(Math.max(...scores)));
    // Chords may suit a tune better a fifth away. That is no rival if the tune is as much at home in the backing's key.
    const homeScores = times(12, (shift) =>
      sum(this.#unbacked.map((weight, at) => weight * Math.log(Math.min(1, usualFits[(at + shift) % 12] / HOME_FIT)))),
    );
    const isRival = best !== usual && homeScores[usual] < Math.max(...homeScores) - HOME_SLACK;
    const slack = FIRST_SLACK + (isRival ? (LAST_SLACK - FIRST_SLACK) * ramp(this.#notes, FEW_NOTES, MANY_NOTES) : 0);
    return this.#logRatio - TIMING_WEIGHT * untimed > this.#transposed[best] - slack - (isEarly ? EARLY_SLACK : 0);
  }
}

function choose(filter: KeyFilter, chooser: NoteChooser, note: Observation): number {
  filter.add(note);
  chooser.commit(filter.belief);
  chooser.expect(filter.belief, filter.prior);
  chooser.weigh(note);
  return chooser.likeliest();
}
