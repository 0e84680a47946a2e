/** A note this short is as likely a scoop or an ornament as a note of the tune. */
const ORNAMENT_SECONDS = 0.16;
const WILD_SHARE = 0.05;
/** A note that is longer than this averages its own movement away. */
const AVERAGING_SECONDS = 0.3;

/** For evenly spaced moments from 0 s, a row of how much likelier a backing makes each pitch class. */
export interface ChordTable {
  rowSeconds: number;
  fits: Float32Array;
}

/** One sung note. Fractions travel in fields, because V8 allocates for those that are passed to a function. */
export class Observation {
  /** On the keyboard that is tuned to. */
  pitch = 0;
  /** In the backing's time. */
  startSeconds = 0;
  seconds = 0;
  /** Since the note before. */
  restSeconds = 0;
  /** The mean distance of its pitches from `pitch`, in semitones. */
  spread = 0;
  /** For each pitch class, how much likelier the backing makes it. */
  readonly fits = new Float64Array(12).fill(1);

  /** Fills in `fits`. Without a backing, before it and after it, all notes fit alike. */
  hear(chords: ChordTable | undefined): void {
    this.fits.fill(1);
    if (!chords) return;
    const { rowSeconds, fits } = chords;
    const first = Math.max(0, Math.round(this.startSeconds / rowSeconds));
    const last = Math.min(fits.length / 12 - 1, Math.round((this.startSeconds + this.seconds) / rowSeconds));
    for (let row = first; row <= last; row++)
      for (let index = 0; index < 12; index++) this.fits[index] += (fits[12 * row + index] - 1) / (last - first + 1);
  }

  /** The chance that its pitch says nothing of the key. */
  get outlierShare(): number {
    return WILD_SHARE + (1 - WILD_SHARE) / (1 + (this.seconds / ORNAMENT_SECONDS) ** 4);
  }

  /** How far its own movement leaves its centre in doubt, in squared semitones. */
  get spreadVariance(): number {
    return this.spread ** 2 * Math.min(1, AVERAGING_SECONDS / this.seconds);
  }
}
