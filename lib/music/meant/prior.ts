import { sum } from '../../base/math.ts';
import { type Key, MODES, type Mode } from '../key.ts';
import { DEGREE_COUNTS } from './degree-counts.ts';

/** What is known of a take before it is heard. */
export interface MelodyPrior {
  /** The share of its notes on each of the twelve semitones: from C if the key is known, and else from the tonic. */
  shares: readonly number[];
  isKeyKnown: boolean;
  /** The band can be heard, so the notes are the band's however far from them the singer is. */
  hasBacking: boolean;
}

/** Semitones up to the relative major, for the modes that the counted songs are in. */
const COUNTED_MODES: Partial<Record<Mode, number>> = {
  major: 0,
  minor: 3,
  'major pentatonic': 0,
  'minor pentatonic': 3,
};

const sharesOf = (counts: readonly number[]): number[] => counts.map((count) => count / sum(counts));

export const ANY_KEY: MelodyPrior = { shares: sharesOf(DEGREE_COUNTS), isKeyKnown: false, hasBacking: false };

/** `steps` are the semitones above the tonic that may be chosen. */
export function inKey({ tonic, mode }: Key, steps: readonly number[] = MODES[mode]): MelodyPrior {
  const toMajor = steps.length <= 7 ? COUNTED_MODES[mode] : undefined;
  const counts = MODES.chromatic.map((pitchClass) => {
    const step = (pitchClass + 12 - tonic) % 12;
    return !steps.includes(step) ? 0 : toMajor === undefined ? 1 : DEGREE_COUNTS[(step + 12 - toMajor) % 12];
  });
  return { shares: sharesOf(counts), isKeyKnown: true, hasBacking: false };
}
