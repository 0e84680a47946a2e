import { bytesOf } from '../../web/base64.ts';
export const SIDES = ['before', 'after'] as const;
export type Side = (typeof SIDES)[number];

/** No voice slides this far between two readings, so a line through the middle would be invented. */
export const LEAP_SEMITONES = 2;

export interface RollNote {
  start: number;
  end: number;
  target: number;
  cents: { before: number | null };
}

/** What the roll draws. Times are in seconds, and pitches are MIDI numbers. */
export interface RollData {
  seconds: number;
  stepSeconds: number;
  scale: { pitch: number; name: string }[];
  notes: readonly RollNote[];
}

export interface PageNote extends RollNote {
  name: string;
  cents: Record<Side, number | null>;
  labels: Record<Side, string>;
}

/** What the report's script is given, as JSON. */
export interface PageData extends RollData {
  /** Base64 of little-endian 16-bit hundredths of a pitch, one a step. 0 is unvoiced. */
  contours: Record<Side, string>;
  notes: PageNote[];
  /** The spectrograms, in pieces. */
  tiles: Record<Side, { start: number; end: number; url: string }[]>;
  /** `depth` runs from 0 at a spectrogram's top to 1 at its bottom. */
  frequencyMarks: { depth: number; label: string }[];
}

/** Pitches, one a step. 0 is unvoiced. */
export function decodeContour(base64: string): Float32Array {
  const bytes = new DataView(bytesOf(base64).buffer);
  return new Float32Array(bytes.byteLength / 2).map((_, step) => bytes.getUint16(2 * step, true) / 100);
}
