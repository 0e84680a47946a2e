// The one place that decides which notes a whole take is tuned to.

import { createPlanes } from '../../base/planes.ts';
import { READING_FIELDS, ROW } from '../../engine/core.ts';
import { chooseCompiled } from '../../engine/factory.ts';
import { interpretOn } from '../../engine/whole-take.ts';
import { choosesMeantNotes } from '../../job/traits.ts';
import type { Decision, Heard, Job } from '../../job/types.ts';
import { type PitchCurve, pitchBetween } from '../../music/heard/pitch-curve.ts';
import type { HeardNote } from '../../music/heard/segmentation.ts';
import { BackingFit } from '../../music/meant/backing-fit.ts';
import { inKey, type MelodyPrior } from '../../music/meant/prior.ts';
import { type Summary, Tally } from '../../music/meant/tally.ts';
import { type Interpretation, type MeantNote, observe } from '../../music/meant/whole-take.ts';
import { nearestIndex, semitonesOfReference } from '../../music/pitch.ts';
import { Processor } from '../run/processor.ts';
import { heardIn, misfitWarning, priorOf } from '../settings/note-model.ts';
import { tuningOf } from '../settings/tuning.ts';
import { CurveBuilder } from './curve-builder.ts';
import { doubtsOf } from './doubts.ts';
import type { Take } from './listen.ts';

/** `pitch` and `target` are both on the keyboard of the job's tuning. */
export type PlacedNote = HeardNote & Pick<MeantNote, 'target' | 'sureness'>;

export type DecidedJob = Job & { decision: Decision };

/** Gives the job what the whole of its take says. */
export function decide(job: Job, { notes: sung, curve }: Take, warn: (message: string) => void): DecidedJob {
  const { options, backing } = job;
  const keyboardOf = (heard: Heard): HeardNote[] => onKeyboard(sung, tuningOf(options, heard).referenceHz);
  const prior = priorOf(job);
  let heard: Heard = {};
  let chords = backing?.chords;
  if (backing && chords) {
    const fit = new BackingFit(prior);
    for (const note of observe(onKeyboard(sung, chords.referenceHz), chords.table)) fit.add(note);
    if (fit.holds()) heard = heardIn(chords);
    else {
      warn(misfitWarning(backing));
      chords = undefined;
    }
  }

  const read = (given: MelodyPrior): Interpretation =>
    interpretOn(chooseCompiled(options.engine), observe(keyboardOf(heard), chords?.table), {
      ...given,
      hasBacking: Boolean(chords),
    });
  const first = read(prior);
  const summary = summarise(keyboardOf(heard), first, prior, tuningOf(options, heard).referenceHz);
  if (summary && !chords) heard = { key: summary.key, scale: summary.scale, referenceHz: summary.referenceHz };
  const isSettled = choosesMeantNotes(job) && options.latency === undefined;
  let meant = first.notes;
  if (isSettled && options.key === 'auto' && heard.key) {
    const named = inKey(heard.key, heard.scale?.steps ?? []);
    if (meant.some(({ target }) => named.shares[target % 12] === 0)) meant = read(named).notes;
  }
  const notes = isSettled ? keyboardOf(heard).map((note, at) => ({ ...note, ...meant[at] })) : undefined;
  // Edits and a guide have the last word, and a singer's own reference is right in either key.
  const isInDoubt = notes && summary && !options.edits && job.guide.length === 0 && options.reference !== 'auto';
  const doubts = isInDoubt ? doubtsOf(job, notes, first, summary, Boolean(chords)) : [];
  return { ...job, decision: { heard, summary, notes, doubts, sung, curve } };
}

/**
 * Each note with the target that tuning gives it. Where the engine chooses, `targets` is the curve of its choices in a
 * run that has been made. Without that, the engine is asked.
 */
export function placeNotes(job: DecidedJob, take: Take, targets?: PitchCurve): readonly PlacedNote[] {
  const { notes, heard } = job.decision;
  if (notes && !targets) return notes;
  const { referenceHz, pitches } = tuningOf(job.options, heard);
  const curve = targets ?? dryRun(job, take);
  return onKeyboard(take.notes, referenceHz).map((note, at) => {
    const chosen = pitchBetween(curve, note);
    const near = chosen === undefined ? note.pitch : chosen - semitonesOfReference(referenceHz);
    const nearest = pitches[nearestIndex(pitches, near)];
    // A guide or an edit may name a pitch outside the scale.
    const target = chosen === undefined || Math.abs(near - nearest) < 1e-3 ? nearest : Number(near.toFixed(3));
    return { ...note, target, sureness: notes?.[at]?.sureness ?? 1 };
  });
}

/** The engine is given the take's pitches, so it needs no sound to choose the notes. */
function dryRun(job: DecidedJob, { sampleRate, curve }: Take): PitchCurve {
  const targets = new CurveBuilder();
  const onReadings = (rows: Float64Array, count: number): void =>
    targets.add(rows.subarray(0, count * READING_FIELDS), ROW.target);
  const silent = { ...job, options: { ...job.options, bypass: true } };
  const processor = new Processor(silent, { sampleRate, channels: 1 }, { onReadings });
  const second = createPlanes(1, sampleRate);
  for (let seconds = -1; seconds < curve.pitches.length * curve.stepSeconds; seconds++)
    processor.process(second, second);
  processor.close();
  return targets.finish(sampleRate);
}

function onKeyboard(notes: readonly HeardNote[], referenceHz: number): HeardNote[] {
  const offset = semitonesOfReference(referenceHz);
  return notes.map((note) => ({ ...note, pitch: note.pitch - offset, centre: note.centre - offset }));
}

function summarise(
  sung: readonly HeardNote[],
  { notes, keys, certainty }: Interpretation,
  prior: MelodyPrior,
  keyboardHz: number,
): Summary | undefined {
  const tally = new Tally();
  sung.forEach(({ pitch, startSeconds, endSeconds }, at) => {
    tally.add({ pitch, seconds: endSeconds - startSeconds }, notes[at].target);
  });
  return tally.summary(keyboardHz, prior.isKeyKnown ? undefined : keys.map((chance) => chance * certainty));
}
