// The search of a whole take: in the addon, which saves V8 from compiling it, and otherwise in its twin.
import { times } from '../base/math.ts';
import type { PitchCurve } from '../music/heard/pitch-curve.ts';
import { findNotes, type HeardNote } from '../music/heard/segmentation.ts';
import type { Observation } from '../music/meant/observation.ts';
import type { MelodyPrior } from '../music/meant/prior.ts';
import { type Interpretation, interpret } from '../music/meant/whole-take.ts';
import type { Compiled } from './addon.ts';

/** The numbers in a row are those of the structs in native/take, in their order. */
const [HEARD_FIELDS, OBSERVED_FIELDS, MEANT_FIELDS] = [8, 17, 3];

export function findNotesOn(compiled: Compiled | undefined, curve: PitchCurve): HeardNote[] {
  const rows = compiled?.findNotes?.(curve);
  if (!rows) return findNotes(curve);
  return times(rows.length / HEARD_FIELDS, (index) => {
    const at = index * HEARD_FIELDS;
    return {
      startSeconds: rows[at],
      endSeconds: rows[at + 1],
      pitch: rows[at + 2],
      centre: rows[at + 3],
      spread: rows[at + 4],
      level: rows[at + 5],
      onsetSeconds: rows[at + 6],
      tailSeconds: rows[at + 7],
    };
  });
}

export function interpretOn(
  compiled: Compiled | undefined,
  observed: readonly Observation[],
  prior: MelodyPrior,
): Interpretation {
  if (!compiled?.interpret) return interpret(observed, prior);
  const rows = new Float64Array(observed.length * OBSERVED_FIELDS);
  observed.forEach(({ pitch, startSeconds, seconds, restSeconds, spread, fits }, index) => {
    rows.set([pitch, startSeconds, seconds, restSeconds, spread], index * OBSERVED_FIELDS);
    rows.set(fits, (index + 1) * OBSERVED_FIELDS - fits.length);
  });
  const { notes, ...whole } = compiled.interpret(rows, prior);
  const noteAt = (at: number) => ({ target: notes[at], offset: notes[at + 1], sureness: notes[at + 2] });
  return { ...whole, notes: times(observed.length, (index) => noteAt(index * MEANT_FIELDS)) };
}
