import { nearestIndex } from './pitch.ts';
/** A pattern of pitches that repeats. */
export interface Scale {
  /** The MIDI number of one of the pattern's first notes. */
  root: number;
  /** Semitones above the root: ascending, and less than the period. */
  steps: readonly number[];
  /** Semitones until the pattern repeats: 12 for an octave. */
  period: number;
}

export const CHROMATIC: Scale = { root: 0, steps: [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11], period: 12 };

/** From two octaves below the lowest pitch that is tracked to two above the highest, which leaves room for harmonies. */
const [LOWEST_PITCH, HIGHEST_PITCH] = [-2, 120];

/** Every note of a scale, ascending. */
export function pitchesOf({ root, steps, period }: Scale): number[] {
  const pitches: number[] = [];
  for (let cycle = Math.floor((LOWEST_PITCH - root) / period); root + cycle * period <= HIGHEST_PITCH; cycle++) {
    for (const step of steps) pitches.push(root + cycle * period + step);
  }
  return pitches.filter((pitch) => pitch >= LOWEST_PITCH && pitch <= HIGHEST_PITCH);
}

/** The scale that holds these pitches in every cycle. */
export function scaleThrough(pitches: readonly number[], root = 0, period = 12): Scale {
  // Rounding lets a note that is a whole period from another count as the same.
  const fold = (pitch: number): number => Number((((pitch % period) + period) % period).toFixed(6));
  const steps = pitches.map(fold).map((step) => (step > period - 1e-5 ? 0 : step));
  return { root, steps: [...new Set(steps)].sort((a, b) => a - b), period };
}

/** The major or perfect size of a unison, a second and so on, in semitones. */
const USUAL_SIZES = [0, 2, 4, 5, 7, 9, 11];

/**
 * How many semitones from `pitch` a harmony sings. An interval is counted as musicians do: 3 is a third above, and -8 an
 * octave below. `pitches` are the notes of `scale`.
 */
export function harmonySemitones(pitch: number, interval: number, scale: Scale, pitches: readonly number[]): number {
  const direction = Math.sign(interval);
  const steps = Math.abs(interval) - 1;
  const usual = direction * (USUAL_SIZES[steps % 7] + 12 * Math.floor(steps / 7));
  if (steps % 7 === 0) return usual;

  const counted = pitches[nearestIndex(pitches, pitch) + direction * steps];
  if (scale.steps.length === 7 && scale.period === 12 && counted !== undefined) return counted - pitch;
  // Other scales have no note for each letter. Between two that are equally near, the minor interval is the sweeter.
  return pitches[nearestIndex(pitches, pitch + usual - direction * 0.01)] - pitch || usual;
}
