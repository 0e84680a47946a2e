import type { Audio } from '../../base/audio.ts';
import type { Media } from './media.ts';

export interface ReportSide {
  /** A long one is not held in memory. */
  audio: Audio | Media;
  /** In order of time, a few milliseconds apart. 0 Hz means unvoiced. */
  pitch: Iterable<{ seconds: number; hz: number }>;
}

export interface ReportNote {
  /** In seconds, as `length` is. */
  start: number;
  length: number;
  /** A MIDI number at the report's reference, which may have a fraction. */
  target: number;
  /** How far the note's median pitch is above the target. */
  centsBefore: number;
  centsAfter: number | undefined;
}

export interface Report {
  title: string;
  /** Such as "A minor, natural preset". */
  summary: string;
  /** What may be wrong with the choice of notes. */
  doubts?: readonly string[];
  referenceHz: number;
  /** Every note of the key, as ascending MIDI numbers. */
  scale: readonly number[];
  /** How many semitones the after take is above the targets. `centsAfter` already allows for it. */
  transpose: number;
  before: ReportSide;
  after: ReportSide;
  notes: readonly ReportNote[];
}
