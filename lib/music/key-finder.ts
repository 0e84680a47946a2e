import { sum } from '../base/math.ts';
import { type Key, MODES } from './key.ts';
import { type Scale, scaleThrough } from './scale.ts';

/** How much a melody uses each semitone above the tonic: the triad most, then the rest of the scale. */
const USAGE = {
  major: [5, 0.1, 2.8, 0.1, 4, 2.5, 0.2, 4, 0.1, 2.4, 0.2, 2],
  minor: [5, 0.2, 2.8, 4, 0.1, 2.6, 0.1, 4, 2, 0.3, 2.2, 0.8],
};
/** Singing repeats itself, so a second of it is worth only about this many independent notes. */
const EVIDENCE_PER_SECOND = 2;
/** A song comes round again after about this much singing, and then says nothing new. */
const MOST_EVIDENT_SECONDS = 12;
/** Some tunes dwell on other degrees than most do, and no amount of them shows their key. */
const USUAL_TUNE_CHANCE = 0.93;
/** A minor melody that spends this share of its time on the raised seventh means it. */
const LEADING_TONE_SHARE = 0.03;
/** Leaving out a note of the key pulls right notes to wrong ones, which is far worse than allowing a foreign one. */
const POSSIBLE_CHANCE = 0.1;

export interface KeyGuess {
  key: Key;
  /** From 0 to 1. */
  confidence: number;
}

export interface KeyEstimate extends KeyGuess {
  runnerUp: KeyGuess;
  confidenceOf(key: Key): number;
  scale: Scale;
  /** Every note that may well be in the key, whichever that turns out to be. */
  possible: Scale;
}

/**
 * Weighs the 24 major and minor keys, by the seconds for which each pitch class sounds. Undefined if none does.
 * `signatures` are the chances of each major key from C together with its relative minor, where those are known better.
 */
export function findKey(seconds: Float64Array, signatures?: ArrayLike<number>): KeyEstimate | undefined {
  const totalSeconds = sum(seconds);
  if (totalSeconds === 0) return undefined;
  const evidence = Math.min(1, MOST_EVIDENT_SECONDS / totalSeconds);
  const scores = (['major', 'minor'] as const).map((mode) =>
    MODES.chromatic.map((major) => evidence * scoreOf(seconds, (major + (mode === 'minor' ? 9 : 0)) % 12, USAGE[mode])),
  );
  const top = Math.max(...scores.flat());
  const [majors, minors] = scores.map((row) => row.map((score) => Math.exp(score - top)));
  const guesses = MODES.chromatic
    .flatMap((major) => {
      const byUsage = (majors[major] + minors[major]) / (sum(majors) + sum(minors));
      const chance = USUAL_TUNE_CHANCE * (signatures?.[major] ?? byUsage);
      const isMinor = 1 / (1 + Math.exp(scores[0][major] - scores[1][major]));
      return [
        { key: { tonic: major, mode: 'major' } as Key, confidence: chance * (1 - isMinor) },
        { key: { tonic: (major + 9) % 12, mode: 'minor' } as Key, confidence: chance * isMinor },
      ];
    })
    .sort((a, b) => b.confidence - a.confidence);

  const stepsOf = ({ tonic, mode }: Key): number[] => {
    const hasLeadingTone = seconds[(tonic + 11) % 12] > LEADING_TONE_SHARE * totalSeconds;
    return [...MODES[mode], ...(hasLeadingTone ? [11] : [])];
  };
  const chances = new Float64Array(12);
  for (const { key, confidence } of guesses)
    for (const step of stepsOf(key)) chances[(key.tonic + step) % 12] += confidence;
  const [best, runnerUp] = guesses;
  const { tonic } = best.key;
  const possible = MODES.chromatic.filter((step) => chances[(tonic + step) % 12] > POSSIBLE_CHANCE);
  const confidenceOf = (other: Key): number =>
    guesses.find(({ key }) => key.tonic === other.tonic && key.mode === other.mode)?.confidence ?? 0;
  return {
    ...best,
    runnerUp,
    confidenceOf,
    scale: scaleThrough(stepsOf(best.key), tonic),
    possible: scaleThrough(possible, tonic),
  };
}

function scoreOf(seconds: Float64Array, tonic: number, usage: readonly number[]): number {
  const total = sum(usage);
  return (
    EVIDENCE_PER_SECOND *
    usage.reduce((score, use, step) => score + seconds[(tonic + step) % 12] * Math.log(use / total), 0)
  );
}
