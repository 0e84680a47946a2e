import type { RollNote } from './data.ts';
import type { Page } from './page.ts';

/** A breath or a creak can pass for a note, but seldom for this long. */
const HELD_SECONDS = 0.2;
/** A quick note this near to another belongs to the melody. */
const REACH_SEMITONES = 7;

/** The pitches that the roll must have room for: sung and aimed at, less brief ones far from the melody. */
export function pitchesToShow(notes: readonly RollNote[]): number[] {
  const all = notes.flatMap(pitchesOf).sort((a, b) => a - b);
  const held = notes.filter(({ start, end }) => end - start >= HELD_SECONDS).flatMap(pitchesOf);
  if (held.length === 0) return all;
  let [first, last] = [all.indexOf(Math.min(...held)), all.indexOf(Math.max(...held))];
  while (first > 0 && all[first] - all[first - 1] <= REACH_SEMITONES) first--;
  while (last < all.length - 1 && all[last + 1] - all[last] <= REACH_SEMITONES) last++;
  return all.slice(first, last + 1);
}

const pitchesOf = ({ target, cents }: RollNote): number[] => [target, target + Math.round((cents.before ?? 0) / 100)];

const FEWEST_SEMITONES = 9;
/** Room for the swing of an operatic vibrato. */
const MARGIN_SEMITONES = 2;
/** The share of readings at each extreme that may be the tracker's slips. */
const STRAY_SHARE = 0.02;
const GLIDE_MS = 70;
const LONGEST_FRAME_MS = 50;

export interface PitchRange {
  low: number;
  high: number;
}

/** Picks where to go, from the range that fits the notes in view and the last goal. */
export type ChooseRange = (fit: PitchRange, goal: PitchRange) => PitchRange;

/** Fits the roll to the phrase in view, because at a whole song's range an error of 20 cents is two pixels. */
export function createPitchRange({ data, view, contours, redraw }: Page, choose: ChooseRange = (fit) => fit) {
  const isStill = matchMedia('(prefers-reduced-motion: reduce)').matches;

  function around(pitches: number[]): PitchRange | undefined {
    if (pitches.length === 0) return undefined;
    const [low, high] = [Math.min(...pitches), Math.max(...pitches)];
    const margin = Math.max(MARGIN_SEMITONES, (FEWEST_SEMITONES - (high - low)) / 2);
    return { low: low - margin, high: high + margin };
  }

  function aroundContour(): PitchRange | undefined {
    const voiced = contours.before.filter((pitch) => pitch > 0).sort();
    if (voiced.length === 0) return undefined;
    return around([STRAY_SHARE, 1 - STRAY_SHARE].map((share) => voiced[Math.floor(share * voiced.length)]));
  }

  const whole = (): PitchRange => around(pitchesToShow(data.notes)) ?? aroundContour() ?? { low: 55, high: 72 };
  let goal = around(pitchesToShow(view.within(data.notes))) ?? whole();
  let shown = goal;
  let shownAtMs = 0;

  /** Each call comes nearer to the range that fits, and asks for another until it is there. */
  function glide(): PitchRange {
    goal = choose(around(pitchesToShow(view.within(data.notes))) ?? goal, goal);
    const left = isStill ? 0 : Math.exp(-Math.min(performance.now() - shownAtMs, LONGEST_FRAME_MS) / GLIDE_MS);
    shownAtMs = performance.now();
    shown = { low: goal.low + left * (shown.low - goal.low), high: goal.high + left * (shown.high - goal.high) };
    if (Math.abs(shown.low - goal.low) + Math.abs(shown.high - goal.high) > 0.02) redraw();
    else shown = goal;
    return shown;
  }
  return { whole, glide };
}
