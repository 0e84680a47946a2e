import { median } from '../../base/math.ts';

/** A take's pitch at evenly spaced moments. An hour of it takes 8 MB. */
export interface PitchCurve {
  /** A little before the audio begins. */
  firstSeconds: number;
  stepSeconds: number;
  /** MIDI numbers, or 0 where there is no pitch. */
  pitches: Float32Array;
  /** RMS, full scale 1. */
  levels: Float32Array;
  confidences: Float32Array;
}

/** The loud singing is this far up among the levels of all that has a pitch. */
const LOUD_RANK = 0.95;
/** What is 40 dB below that is hum or the room, whether it comes before the voice or after. */
const GATE_SHARE = 0.01;
const MOST_RANKED = 4096;

/** Takes the pitch out of what is far quieter than the singing. */
export function gateByWholeTake({ pitches, levels }: PitchCurve): void {
  const voiced: number[] = [];
  const stride = Math.ceil(pitches.length / MOST_RANKED);
  for (let at = 0; at < pitches.length; at += stride) if (pitches[at] > 0) voiced.push(levels[at]);
  const gate = GATE_SHARE * Float32Array.from(voiced).sort()[Math.floor(LOUD_RANK * voiced.length)];
  for (let at = 0; at < pitches.length; at++) if (levels[at] < gate) pitches[at] = 0;
}

/** The median between two times, or undefined if there is no pitch there. */
export function pitchBetween(
  { firstSeconds, stepSeconds, pitches }: Pick<PitchCurve, 'firstSeconds' | 'stepSeconds' | 'pitches'>,
  { startSeconds, endSeconds }: { startSeconds: number; endSeconds: number },
): number | undefined {
  const indexOf = (seconds: number): number => Math.max(0, Math.ceil((seconds - firstSeconds) / stepSeconds));
  const voiced = pitches.subarray(indexOf(startSeconds), indexOf(endSeconds)).filter((pitch) => pitch > 0);
  return voiced.length > 0 ? median(voiced) : undefined;
}
