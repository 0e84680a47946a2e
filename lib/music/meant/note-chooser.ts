// The twin of native/meant/note_chooser.cpp, which gives the reasons.
import { ramp } from '../../base/math.ts';
import { KEYS, NO_KEY, OFFSETS, offsetAt, SINGER_CELLS, SINGERS } from './key-filter.ts';
import type { Observation } from './observation.ts';
import type { MelodyPrior } from './prior.ts';

const PEAK_CELLS = 5;
const PEAK_LOYALTY = 10;
const ACCIDENTALS = 0.06;
const SHORT_SECONDS = 0.2;
const SPREAD_WEIGHT = 0.11;
const [USAGE_SECONDS, MEMORY_SECONDS] = [20, 30];
const [FAR_FROM, FAR_BY] = [0.55, 0.7];
const [ORNAMENT_CAUTION, ORNAMENT_SECONDS] = [2, 0.15];
const CANDIDATES = 5;

const cellMasses = new Float64Array(OFFSETS);

/** Weighs the notes that a sung pitch may stand for, by what is believed of the key and the singer. */
export class NoteChooser {
  /** The cell of the offset that is committed to, or -1. */
  peak = -1;
  /** How far the singer sits above the notes, in semitones. */
  offset = 0;
  /** The share of the belief that lies round the peak. The rest puts the tune on other notes. */
  certainty = 1;
  /** The chance of each key, as a share of that. */
  readonly keys = new Float32Array(KEYS);
  /** The seconds for which this take has lately used each pitch class. */
  readonly usage = new Float32Array(12);
  /** Of the notes from `lowest` up. */
  readonly chances = new Float32Array(CANDIDATES);
  lowest = 0;
  private readonly shares = new Float32Array(12);
  private caution = 0;
  private offsetVariance = 0;
  private scatter = 0;

  /** Takes the likeliest offset, or one near the last unless that is far less likely. */
  commit(belief: Float32Array): void {
    cellMasses.fill(0);
    let total = 0;
    for (let at = 0; at < belief.length; at += OFFSETS)
      for (let cell = 0; cell < OFFSETS; cell++) cellMasses[cell] += belief[at + cell];
    const last = this.peak;
    let most = -1;
    for (let peak = 0; peak < OFFSETS; peak++) {
      let mass = 0;
      for (let cell = Math.max(0, peak - PEAK_CELLS); cell < Math.min(OFFSETS, peak + PEAK_CELLS); cell++)
        mass += cellMasses[cell] * (1 - ((cell - peak) / PEAK_CELLS) ** 2);
      if (last >= 0 && Math.abs(peak - last) < PEAK_CELLS) mass *= PEAK_LOYALTY;
      total += cellMasses[peak];
      if (mass <= most) continue;
      most = mass;
      this.peak = peak;
    }
    let near = 0;
    for (let cell = Math.max(0, this.peak - PEAK_CELLS); cell <= Math.min(OFFSETS - 1, this.peak + PEAK_CELLS); cell++)
      near += cellMasses[cell];
    this.certainty = near / total;
  }

  /** Sums up the part of a belief that lies round the peak. */
  expect(belief: Float32Array, prior: MelodyPrior): void {
    const { keys, shares } = this;
    const first = Math.max(0, this.peak - PEAK_CELLS);
    const last = Math.min(OFFSETS - 1, this.peak + PEAK_CELLS);
    let total = 0;
    let mean = 0;
    let square = 0;
    let scatter = 0;
    keys.fill(0);
    for (let singer = 0; singer < SINGERS.length; singer++) {
      for (let key = 0; key < KEYS; key++) {
        let mass = 0;
        for (let cell = first; cell <= last; cell++) {
          const chance = belief[singer * SINGER_CELLS + key * OFFSETS + cell];
          mass += chance;
          mean += chance * offsetAt(cell);
          square += chance * offsetAt(cell) ** 2;
        }
        keys[key] += mass;
        scatter += mass * SINGERS[singer].scatter;
        total += mass;
      }
    }
    this.offset = mean / total;
    this.offsetVariance = Math.max(0, square / total - this.offset ** 2);
    this.scatter = scatter / total;
    for (let key = 0; key < KEYS; key++) keys[key] /= total;
    for (let pitchClass = 0; pitchClass < 12; pitchClass++) {
      let share = keys[NO_KEY] * (prior.isKeyKnown ? prior.shares[pitchClass] : 1 / 12);
      for (let key = 0; key < NO_KEY; key++) share += keys[key] * prior.shares[(pitchClass + 12 - key) % 12];
      shares[pitchClass] = share > 0 ? share + ACCIDENTALS * (1 / 12 - share) : 0;
    }
  }

  /** `logEvidence` is how much likelier the singing has been than pitches drawn at random. */
  trust(logEvidence: number, { isKeyKnown, hasBacking }: MelodyPrior): void {
    this.caution = isKeyKnown || hasBacking ? 0 : 1 / (1 + Math.exp(logEvidence - 1));
  }

  /** Fills `chances`, which add up to 1. */
  weigh(note: Observation): void {
    const { chances, shares, usage } = this;
    const { pitch, seconds, fits } = note;
    const variance =
      this.offsetVariance +
      this.scatter ** 2 * (1 + (SHORT_SECONDS / seconds) ** 2) +
      SPREAD_WEIGHT * note.spreadVariance;
    const caution = this.caution + ORNAMENT_CAUTION / (1 + (seconds / ORNAMENT_SECONDS) ** 4);
    this.lowest = Math.round(pitch) - (CANDIDATES >> 1);
    const farthest = Math.exp(-caution);
    let total = 1e-30;
    for (let index = 0; index < CANDIDATES; index++) {
      const distance = pitch - this.lowest - index;
      const pitchClass = (this.lowest + index + 120) % 12;
      const base = 1 + (distance - this.offset) ** 2 / (5 * variance);
      const share = shares[pitchClass] > 0 ? shares[pitchClass] + usage[pitchClass] / USAGE_SECONDS : 0;
      const willingness = 1 + (farthest - 1) * ramp(Math.abs(distance), FAR_FROM, FAR_BY);
      total += chances[index] = (share * fits[pitchClass] * willingness) / (base * base * base);
    }
    for (let index = 0; index < CANDIDATES; index++) chances[index] /= total;
  }

  /** By the last weighing, of the pitch classes that have their bit set. */
  likeliest(allowed = 0xfff): number {
    let best = CANDIDATES >> 1;
    let most = 0;
    for (let index = 0; index < CANDIDATES; index++) {
      if (!((allowed >> ((this.lowest + index + 120) % 12)) & 1) || this.chances[index] <= most) continue;
      best = index;
      most = this.chances[index];
    }
    return this.lowest + best;
  }

  /** Adds the note that was last weighed to a usage, which fades as more is sung. */
  addTo(usage: Float32Array, note: Observation): void {
    const seconds = Math.min(note.seconds, 1);
    for (let pitchClass = 0; pitchClass < 12; pitchClass++) usage[pitchClass] *= 1 - seconds / MEMORY_SECONDS;
    for (let index = 0; index < CANDIDATES; index++)
      usage[(this.lowest + index + 120) % 12] += seconds * this.chances[index];
  }
}
