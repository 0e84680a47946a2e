import type { SungNote } from '../../lib/music/synth/singer.ts';

const PITCHES = [60, 62, 64, 65, 67, 69, 71, 72];
const OFF_CENTS = [-32, 24, -41, 18, 37, -27, 43, -22];
const NOTE_SECONDS = 0.7;
const REST_SECONDS = 0.1;

interface ScaleNote extends SungNote {
  /** The MIDI number that the singer was aiming at. */
  target: number;
  startSeconds: number;
}

/** A C major scale from middle C, with every note out of tune. */
export function outOfTuneScale(vibratoCents = 0): ScaleNote[] {
  return PITCHES.map((target, index) => ({
    target,
    pitch: target + OFF_CENTS[index] / 100,
    startSeconds: index * (NOTE_SECONDS + REST_SECONDS),
    seconds: NOTE_SECONDS,
    restSeconds: REST_SECONDS,
    vibratoCents,
  }));
}
