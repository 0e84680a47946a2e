import { clamp } from '../../base/math.ts';
import { STANDARD_A4_HZ } from '../pitch.ts';
import type { ChordTable } from './observation.ts';

const BINS_PER_SEMITONE = 5;
export const CHROMA_BINS = 12 * BINS_PER_SEMITONE;
/** The chord under a note is heard this far to each side of it, and the key this far. */
const CHORD_SECONDS = 0.15;
const KEY_SECONDS = 20;
/** How a sung note is drawn: from what sounds with it, from what sounds around it, and from anywhere. */
const [CHORD_SHARE, KEY_SHARE] = [0.6, 0.3];
/** The tune's own key says much the same, so the backing counts for less than it would alone. */
const TRUST = 0.7;
/** How closely the partials keep to one grid of semitones: a band gives 0.5 to 0.8, and noise under 0.05. */
const LEAST_AGREEMENT = 0.15;

/** The weight of the partials at each place in the octave, from C, for evenly spaced moments from 0 s. */
export interface Chroma {
  frameSeconds: number;
  frames: readonly Float32Array[];
}

/** What a backing track says of the notes that are sung over it. */
export class Accompaniment {
  readonly referenceHz: number;
  /** False for silence, noise and drums. */
  readonly hasNotes: boolean;
  /** How much each pitch class sounds in the whole of it, in seconds. */
  readonly usage: Float64Array;
  readonly table: ChordTable;

  /** The table is on the time of a take in which the backing starts at `offsetSeconds`. */
  constructor({ frameSeconds, frames }: Chroma, offsetSeconds = 0) {
    const { semitones, agreement } = gridOf(frames);
    this.referenceHz = STANDARD_A4_HZ * 2 ** (semitones / 12);
    this.hasNotes = agreement > LEAST_AGREEMENT;
    // A row for each frame and one more: each pitch class's share of every frame before it, added up.
    const totals = new Float64Array(12 * (frames.length + 1));
    frames.forEach((frame, at) => {
      for (const [pitchClass, share] of sharesOf(frame, semitones).entries())
        totals[12 * (at + 1) + pitchClass] = totals[12 * at + pitchClass] + share;
    });
    this.usage = totals.slice(-12).map((total) => total * frameSeconds);
    const [chordFrames, keyFrames] = [CHORD_SECONDS, KEY_SECONDS].map((seconds) => Math.round(seconds / frameSeconds));
    const late = Math.round(offsetSeconds / frameSeconds);
    const fits = new Float32Array(12 * Math.max(0, late + frames.length + keyFrames)).fill(1);
    for (let at = Math.max(-late, -keyFrames); 12 * (at + late) < fits.length; at++) {
      const row = fits.subarray(12 * (at + late), 12 * (at + late + 1));
      addShares(row, totals, at - chordFrames, at + chordFrames, CHORD_SHARE);
      addShares(row, totals, at - keyFrames, at + keyFrames, KEY_SHARE);
    }
    this.table = { rowSeconds: frameSeconds, fits: fits.map((fit) => fit ** TRUST) };
  }
}

/** Moves a share of an even spread to the pitch classes that sound between two frames. */
function addShares(row: Float32Array, totals: Float64Array, first: number, last: number, share: number): void {
  const [from, to] = [first, last + 1].map((frame) => clamp(12 * frame, 0, totals.length - 12));
  let total = 0;
  for (let index = 0; index < 12; index++) total += totals[to + index] - totals[from + index];
  if (total < 0.5) return;
  for (let index = 0; index < 12; index++)
    row[index] += share * ((12 * (totals[to + index] - totals[from + index])) / total - 1);
}

/** Where the partials lie between one semitone and the next, as a mean round that circle. */
function gridOf(frames: readonly Float32Array[]): { semitones: number; agreement: number } {
  const weights = new Float64Array(BINS_PER_SEMITONE);
  for (const frame of frames)
    for (let bin = 0; bin < CHROMA_BINS; bin++) weights[bin % BINS_PER_SEMITONE] += frame[bin];
  const meanOf = (wave: (radians: number) => number): number =>
    weights.reduce((sum, weight, bin) => sum + weight * wave((2 * Math.PI * bin) / BINS_PER_SEMITONE), 0);
  const [x, y] = [meanOf(Math.cos), meanOf(Math.sin)];
  return { semitones: Math.atan2(y, x) / (2 * Math.PI), agreement: Math.hypot(x, y) / meanOf(() => 1) || 0 };
}

function sharesOf(frame: Float32Array, gridSemitones: number): Float64Array {
  const weights = new Float64Array(12);
  frame.forEach((weight, bin) => {
    const place = bin / BINS_PER_SEMITONE - gridSemitones + 12;
    if (weight > 0) weights[Math.round(place) % 12] += weight * Math.cos(Math.PI * place) ** 2;
  });
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  return weights.map((weight) => weight / total || 0);
}
