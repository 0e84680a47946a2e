// What listening found, in the shapes that users get.

import type { PitchCurve } from '../../music/heard/pitch-curve.ts';
import { nameOfKey } from '../../music/key.ts';
import type { Summary } from '../../music/meant/tally.ts';
import { NOTES_FORMAT, type NotesFile } from '../../music/notes-file.ts';
import { hzOfPitch, nameOfPitch } from '../../music/pitch.ts';
import type { PlacedNote } from './decide.ts';

export interface PitchReading {
  seconds: number;
  /** 0 where there is no pitch. */
  hz: number;
  /** From 0 to 1. */
  confidence: number;
}

export interface KeyReport {
  /** Such as "A minor", which the `key` option takes. */
  key: string;
  /** From 0 to 1. */
  confidence: number;
  runnerUp: { key: string; confidence: number };
  /** The pitch of A4 that the singer was nearest to, in Hz. */
  reference: number;
}

/** Never gives -0. */
export const rounded = (value: number, digits: number): number => Number(value.toFixed(digits)) + 0;

export function toPitchReadings(
  { firstSeconds, stepSeconds, pitches, confidences }: PitchCurve,
  from = 0,
  to?: number,
): PitchReading[] {
  const readings = Array.from(pitches.subarray(from, to), (pitch, at) => ({
    seconds: firstSeconds + (from + at) * stepSeconds,
    hz: pitch && hzOfPitch(pitch),
    confidence: pitch && confidences[from + at],
  }));
  return readings.filter(({ seconds }) => seconds >= 0);
}

export function toKeyReport({ key, confidence, runnerUp, referenceHz }: Summary): KeyReport {
  return {
    key: nameOfKey(key),
    confidence: rounded(confidence, 3),
    runnerUp: { key: nameOfKey(runnerUp.key), confidence: rounded(runnerUp.confidence, 3) },
    reference: rounded(referenceHz, 1),
  };
}

export function toNotesFile(
  placed: readonly Pick<PlacedNote, 'startSeconds' | 'endSeconds' | 'pitch' | 'target'>[],
  referenceHz: number,
): NotesFile {
  const notes = placed.map(({ startSeconds, endSeconds, pitch, target }) => {
    const start = rounded(startSeconds, 3);
    return {
      start,
      length: rounded(rounded(endSeconds, 3) - start, 3),
      sung: nameOfPitch(pitch),
      hz: rounded(hzOfPitch(pitch, referenceHz), 2),
      cents: rounded(100 * (pitch - target), 0),
      target: Number.isInteger(rounded(target, 4)) ? nameOfPitch(target) : rounded(target, 4),
      amount: 1,
      bypass: false,
    };
  });
  return { format: NOTES_FORMAT, version: 1, reference: rounded(referenceHz, 3), notes };
}
