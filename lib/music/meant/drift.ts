// The twin of native/take/drift.cpp, which gives the reasons.
import { median, sum } from '../../base/math.ts';
import { CELLS_PER_SEMITONE, FIRST_ALONE, NO_KEY, OFFSETS, offsetAt, SINGER_CELLS, SINGERS } from './key-filter.ts';
import type { Observation } from './observation.ts';

const OCTAVE_CELLS = 12 * CELLS_PER_SEMITONE;
const [PEAK_CELLS, MEAN_CELLS] = [5, 7];
const [LOOSE_LEAP, ACCURATE_LEAP] = [1.5, 0.75];
const FURTHEST_SEMITONES = 1.5;
const [HARMLESS_SEMITONES, LOG_ODDS_PER_SEMITONE, MOST_LOG_ODDS] = [0.6, 8, 4];
const FLAT_BIAS_SEMITONES = 0.03;

export interface Tonic {
  /** Semitones above C, with a fraction. */
  pitchClass: number;
  isAccurate: boolean;
  /** That the singer is alone, and not accompanied. */
  logOdds: number;
}

const octave = new Float64Array(OCTAVE_CELLS);

/** Undefined unless the singer is more likely alone than accompanied. */
export function driftingTonic(belief: Float32Array): Tonic | undefined {
  const alone = belief.subarray(FIRST_ALONE * SINGER_CELLS);
  const mass = sum(alone);
  const logOdds = Math.log(mass / sum(belief.subarray(0, FIRST_ALONE * SINGER_CELLS)));
  if (!(logOdds > 0)) return undefined;
  octave.fill(0);
  for (let singer = 0; singer < SINGERS.length - FIRST_ALONE; singer++)
    for (let key = 0; key < NO_KEY; key++)
      for (let cell = 0; cell < OFFSETS; cell++)
        octave[(key * CELLS_PER_SEMITONE + cell) % OCTAVE_CELLS] += alone[singer * SINGER_CELLS + key * OFFSETS + cell];
  const massAt = (cell: number): number => octave[(cell + OCTAVE_CELLS) % OCTAVE_CELLS];
  let [peak, most] = [0, -1];
  for (let cell = 0; cell < OCTAVE_CELLS; cell++) {
    let near = 0;
    for (let away = -PEAK_CELLS; away <= PEAK_CELLS; away++)
      near += massAt(cell + away) * (PEAK_CELLS - Math.abs(away));
    if (near > most) [peak, most] = [cell, near];
  }
  let [total, moment] = [0, 0];
  for (let cell = peak - MEAN_CELLS; cell <= peak + MEAN_CELLS; cell++) {
    total += massAt(cell);
    moment += massAt(cell) * offsetAt(cell);
  }
  return { pitchClass: moment / total, isAccurate: 2 * sum(alone.subarray(0, SINGER_CELLS)) > mass, logOdds };
}

/** For each note, the semitones by which the singer then lay above the key that the take is put in, or 0 if in doubt. */
export function driftOf(tonics: readonly Tonic[], notes: readonly Observation[]): number[] {
  let unwrapped = tonics[0].pitchClass;
  const path = tonics.map(({ pitchClass, isAccurate }, at) => {
    const step = ((pitchClass - (tonics[at - 1]?.pitchClass ?? pitchClass) + 30) % 12) - 6;
    unwrapped += Math.abs(step) > (isAccurate ? ACCURATE_LEAP : LOOSE_LEAP) ? step - Math.round(step) : step;
    return unwrapped;
  });
  const drift = fromNearestKey(path, notes);
  const usual = median(drift);
  const furthest = drift.reduce((most, semitones) => Math.max(most, Math.abs(semitones - usual)), 0);
  const needed = Math.min(MOST_LOG_ODDS, LOG_ODDS_PER_SEMITONE * (furthest - HARMLESS_SEMITONES));
  return median(tonics.map(({ logOdds }) => logOdds)) > needed ? drift : drift.fill(0);
}

function fromNearestKey(path: readonly number[], notes: readonly Observation[]): number[] {
  const key = Math.round(sum(path) / path.length + FLAT_BIAS_SEMITONES);
  if (path.every((pitch) => Math.abs(pitch - key) <= FURTHEST_SEMITONES)) return path.map((pitch) => pitch - key);
  let cut = path.length >> 1;
  for (let at = Math.ceil(path.length / 4); at < (3 * path.length) / 4; at++)
    if (notes[at].restSeconds > notes[cut].restSeconds) cut = at;
  return [...fromNearestKey(path.slice(0, cut), notes), ...fromNearestKey(path.slice(cut), notes.slice(cut))];
}
