// The stretches of a take whose notes are settled before it is tuned.

import type { Job } from '../../job/types.ts';
import { overlay } from '../../music/heard/overlay.ts';
import { pitchBetween } from '../../music/heard/pitch-curve.ts';
import type { HeardNote } from '../../music/heard/segmentation.ts';
import type { Edit } from '../../music/notes-file.ts';
import { nearestIndex } from '../../music/pitch.ts';
import type { Tuning } from './tuning.ts';

/** A note reaches this far into the rests around it, so that its very ends do not go back to the nearest. */
const MARGIN_SECONDS = 0.03;
/** A bypass reaches further, over the faint sounds beside its note that were too slight to be listed. */
const BYPASS_MARGIN_SECONDS = 0.5;

/** A listed note whose edge is this near to a sung one's has that edge. */
const SAME_SECONDS = 0.02;
const LONGEST_ONSET_SECONDS = 0.15;

/** Times are rounded as in a notes file, so that one which is not edited changes nothing. */
const toMs = (seconds: number): number => Math.round(1000 * seconds) / 1000;

export interface SettledNote extends Pick<Edit, 'startSeconds' | 'endSeconds' | 'pitch' | 'amount' | 'shape'> {
  /** Semitones to its neighbour on the sung side, for flex, which leaves a dictated note alone. */
  gap?: number;
  /** Its sung pitch, where the take is known and that is needed. */
  centre?: number | undefined;
}

/** In order, and not overlapping. Edits and a guide win over the model. */
export function settledNotes(job: Job, tuning: Tuning): SettledNote[] {
  return overlay(
    dictatedNotes(job),
    meantNotes(job, tuning),
    (note) => [note.startSeconds, note.endSeconds],
    (note, startSeconds, endSeconds) => ({ ...note, startSeconds, endSeconds }),
  );
}

function dictatedNotes({ guide, decision, options: { edits, midiOffset } }: Job): SettledNote[] {
  const centred = (note: Edit): SettledNote =>
    decision && note.shape?.drift ? { ...note, centre: pitchBetween(decision.curve, note) } : note;
  if (edits) return withVoicedEdges(edits.notes.map(centred), decision?.sung).map(withMargins);
  return guide.map(({ startSeconds, endSeconds, pitch }) => ({
    startSeconds: startSeconds + midiOffset,
    endSeconds: endSeconds + midiOffset,
    pitch,
    amount: 1,
  }));
}

function meantNotes({ decision }: Job, { pitches }: Tuning): SettledNote[] {
  const notes = (decision?.notes ?? []).map(({ startSeconds, endSeconds, pitch, target }) => {
    const neighbour = pitches[nearestIndex(pitches, target) + (pitch > target ? 1 : -1)] ?? target;
    const gap = Math.abs(neighbour - target);
    return { startSeconds: toMs(startSeconds), endSeconds: toMs(endSeconds), pitch: target, amount: 1, gap };
  });
  return withVoicedEdges(notes, decision?.sung).map(withMargins);
}

/**
 * A note is listed from its vowel, but the voiced sound before that and after it must move with it. Without the notes
 * as they were `sung`, a short gap between two is taken for the way into the second.
 */
function withVoicedEdges(notes: readonly SettledNote[], sung: readonly HeardNote[] | undefined): SettledNote[] {
  let next = 0;
  const edged = notes.map((note, at) => {
    const [before, after] = [notes[at - 1]?.endSeconds ?? -Infinity, notes[at + 1]?.startSeconds ?? Infinity];
    if (!sung) return note.startSeconds - before < LONGEST_ONSET_SECONDS ? { ...note, startSeconds: before } : note;
    while (next < sung.length - 1 && sung[next].endSeconds <= note.startSeconds + SAME_SECONDS) next++;
    let last = next;
    while (sung[last + 1]?.startSeconds < note.endSeconds - SAME_SECONDS) last++;
    const isAt = (seconds: number, heard: number | undefined): boolean =>
      Math.abs(seconds - (heard ?? -1)) < SAME_SECONDS;
    const onset = isAt(note.startSeconds, sung[next]?.startSeconds) ? sung[next].onsetSeconds : Infinity;
    const tail = isAt(note.endSeconds, sung[last]?.endSeconds) ? sung[last].tailSeconds : 0;
    return {
      ...note,
      startSeconds: Math.max(before, Math.min(note.startSeconds, toMs(onset))),
      endSeconds: Math.min(after, Math.max(note.endSeconds, toMs(tail))),
    };
  });
  return edged.map((note, at) => ({
    ...note,
    endSeconds: Math.min(note.endSeconds, edged[at + 1]?.startSeconds ?? Infinity),
  }));
}

function withMargins(note: SettledNote, index: number, notes: readonly SettledNote[]): SettledNote {
  const margin = note.amount === 0 && !note.shape ? BYPASS_MARGIN_SECONDS : MARGIN_SECONDS;
  const middleBefore = ((notes[index - 1]?.endSeconds ?? -Infinity) + note.startSeconds) / 2;
  const middleAfter = (note.endSeconds + (notes[index + 1]?.startSeconds ?? Infinity)) / 2;
  return {
    ...note,
    startSeconds: Math.max(note.startSeconds - margin, middleBefore),
    endSeconds: Math.min(note.endSeconds + margin, middleAfter),
  };
}
