/** In order of time. `hz` is 0 where there is no pitch. */
export type Curve = readonly { seconds: number; hz: number }[];

/** One verdict for each frame or note that counts, so that several recordings can be pooled. */
export type Verdicts = boolean[];

const IN_TUNE_CENTS = 10;
const TRACKED_CENTS = 50;
/** At the edges of a phrase, Praat's window is half empty. */
const EDGE_FRAMES = 2;

export const centsBetween = (hz: number, fromHz: number): number => 1200 * Math.log2(hz / fromHz);
export const percentOf = (verdicts: Verdicts): number => (100 * verdicts.filter(Boolean).length) / verdicts.length;

export function isOnSemitone(hz: number): boolean {
  const cents = centsBetween(hz, 440);
  return Math.abs(cents - 100 * Math.round(cents / 100)) <= IN_TUNE_CENTS;
}

/** The pitch of the reading that is nearest in time. */
function hzAt(curve: Curve, seconds: number): number {
  let [low, high] = [0, curve.length - 1];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (seconds > (curve[middle].seconds + curve[middle + 1].seconds) / 2) low = middle + 1;
    else high = middle;
  }
  return curve[low]?.hz ?? 0;
}

/** Raw pitch accuracy. A voiced frame for which the tracker gives no pitch is a miss. */
export function tracked(truth: Curve, found: Curve): Verdicts {
  return truth
    .filter(({ hz }) => hz > 0)
    .map(({ seconds, hz }) => Math.abs(centsBetween(hzAt(found, seconds), hz)) <= TRACKED_CENTS);
}

/** Whether each sung frame came out where it should: shifted by `semitones`, or without them on a semitone next to it. */
export function onPitch(sung: Curve, output: Curve, semitones?: number): Verdicts {
  const isInsidePhrase = (index: number): boolean => {
    for (let at = index - EDGE_FRAMES; at <= index + EDGE_FRAMES; at++) if (!(sung[at]?.hz > 0)) return false;
    return true;
  };
  return sung
    .filter((_, index) => isInsidePhrase(index))
    .map(({ seconds, hz }) => {
      const outputHz = hzAt(output, seconds);
      const movedCents = centsBetween(outputHz, hz);
      if (semitones !== undefined) return Math.abs(movedCents - 100 * semitones) <= IN_TUNE_CENTS;
      return isOnSemitone(outputHz) && Math.abs(movedCents) <= 100;
    });
}
