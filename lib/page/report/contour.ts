import { clamp } from '../../base/math.ts';
import { pitchOfHz } from '../../music/pitch.ts';
import { LEAP_SEMITONES } from '../roll/data.ts';
import { secondsOf } from './samples.ts';
import type { Take } from './types.ts';

export const CONTOUR_STEP_SECONDS = 0.005;
/** Readings further apart than this have a rest between them. */
const LONGEST_GAP_SECONDS = 0.03;

/** The pitch at every step, as hundredths of a MIDI number, less `transpose`. 0 is unvoiced. */
export function sampleContour({ audio, pitch }: Take, referenceHz: number, transpose: number): Uint16Array {
  const contour = new Uint16Array(Math.ceil(secondsOf(audio) / CONTOUR_STEP_SECONDS));
  let last = { seconds: 0, hz: 0 };
  for (const to of pitch) {
    const from = last;
    last = to;
    if (!(from.hz > 0 && to.hz > 0) || to.seconds - from.seconds > LONGEST_GAP_SECONDS) continue;
    const first = pitchOfHz(from.hz, referenceHz) - transpose;
    const rise = 12 * Math.log2(to.hz / from.hz);
    for (let step = Math.ceil(from.seconds / CONTOUR_STEP_SECONDS); step < to.seconds / CONTOUR_STEP_SECONDS; step++) {
      const share = (step * CONTOUR_STEP_SECONDS - from.seconds) / (to.seconds - from.seconds);
      const risen = rise * (Math.abs(rise) < LEAP_SEMITONES ? share : Math.round(share));
      contour[step] = clamp(Math.round(100 * (first + risen)), 0, 0xffff);
    }
  }
  return contour;
}
