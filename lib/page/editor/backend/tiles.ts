// The take is heard in short tiles, each rendered alone, so that a change costs milliseconds whatever the take's length.
import type { Take } from '../../../pipeline/analysis/listen.ts';

const [SHORTEST_SECONDS, USUAL_SECONDS, LONGEST_SECONDS] = [0.5, 1.2, 2.4];
/** Two renderings of a pitch differ in phase, so a seam is better in a consonant than in a vowel this much quieter. */
const VOICED_COST = 30;
/** Between two notes the pitch is moving, which hides it. */
const MID_NOTE_COST = 30;
const LONG_COST = 4;
const FADE_SECONDS = 0.01;

/** Frames of the take. A tile's samples run on past its `end`, to fade into the next one's. */
export interface Tile {
  index: number;
  start: number;
  end: number;
  after: Float32Array[];
  /** Each of these comes only once. */
  before?: Float32Array[] | undefined;
  backing?: Float32Array[] | undefined;
}

export const fadeFramesAt = (sampleRate: number): number => Math.round(FADE_SECONDS * sampleRate);

/** The frames at which tiles start, in rests where there are any, and last the take's end. */
export function seamsOf({ curve, notes, sampleRate }: Take, frames: number): number[] {
  const { firstSeconds, stepSeconds, pitches, levels } = curve;
  const seams = [0];
  const stepOf = (seconds: number): number => Math.round((seconds - firstSeconds) / stepSeconds);
  const costs = levels.map((level, step) => level * (pitches[step] > 0 ? VOICED_COST : 1));
  for (const { startSeconds, endSeconds } of notes)
    for (let step = stepOf(startSeconds) + 1; step < stepOf(endSeconds); step++) costs[step] *= MID_NOTE_COST;
  for (let from = 0; from + USUAL_SECONDS < frames / sampleRate; ) {
    const [first, usual] = [stepOf(from + SHORTEST_SECONDS), stepOf(from + USUAL_SECONDS)];
    const last = stepOf(Math.min(from + LONGEST_SECONDS, frames / sampleRate - SHORTEST_SECONDS));
    const costOf = (step: number): number => costs[step] * (step > usual ? LONG_COST : 1);
    let best = first;
    for (let step = first; step <= last; step++) if (costOf(step) < costOf(best)) best = step;
    from = firstSeconds + best * stepSeconds;
    seams.push(Math.round(from * sampleRate));
  }
  return [...seams, frames];
}
