// Between the editor's notes and a notes file. All that a file holds comes back out, comments and unknown fields too.
import type { StoredOptions } from '../../../job/stored-options.ts';
import {
  type EditedNotes,
  type NoteShape,
  type NotesFile,
  SHAPE_FIELDS,
  versionFor,
} from '../../../music/notes-file.ts';
import { parseNote } from '../../../music/pitch.ts';
import { rounded, toNotesFile } from '../../../pipeline/analysis/findings.ts';
import { type Curve, lookupIn, middleOf, type Note, noteAt } from './notes.ts';
import type { Proposal } from './proposal.ts';

/** The fields at the top of a file that are not the editor's, such as its comment. */
export type Extras = Record<string, unknown>;

const shapeOf = (note: NoteShape): NoteShape =>
  Object.fromEntries(SHAPE_FIELDS.flatMap((field) => (note[field] === undefined ? [] : [[field, note[field]]])));

/** A pin needs a field only where the target would not show it, so a file of moved notes is still of version 1. */
export function toFile(
  notes: readonly Note[],
  proposal: Pick<Proposal, 'notes' | 'referenceHz'>,
  extras: Extras = {},
  options: StoredOptions = {},
): NotesFile {
  const placed = notes.map(({ start, end, sung, target }) => ({
    startSeconds: start,
    endSeconds: end,
    pitch: sung,
    target,
  }));
  const file = toNotesFile(placed, proposal.referenceHz);
  const entries = notes.map((note, at) => {
    const { start, end, target, amount, bypass, pin, comment } = note;
    const confirmed = pin === 'confirmed' || (pin && noteAt(proposal.notes, middleOf(note))?.target === target);
    return {
      ...file.notes[at],
      start,
      length: rounded(end - start, 9),
      amount,
      bypass,
      ...shapeOf(note),
      ...(confirmed && { confirmed }),
      ...(comment !== undefined && { comment }),
    };
  });
  const stored = Object.keys(options).length > 0 ? { options } : {};
  return { ...file, version: versionFor({ ...stored, notes: entries }), ...extras, ...stored, notes: entries };
}

export function extrasOf(file: EditedNotes): Extras {
  const own = ['format', 'version', 'reference', 'options', 'notes'];
  return Object.fromEntries(Object.entries(file).filter(([field]) => !own.includes(field)));
}

/** The notes of a checked file that differ from those proposed. */
export function editsIn(file: EditedNotes, { notes: proposed, referenceHz }: Proposal, curve: Curve): Note[] {
  const lookup = lookupIn(curve, referenceHz);
  const markOf = (note?: Note): string =>
    JSON.stringify(note && [note.start, note.end, note.amount, note.bypass, note.comment, note.pin, shapeOf(note)]);
  const edits = file.notes.flatMap((entry): Note | [] => {
    const { start, length, target: given, amount = 1, bypass = false, confirmed, comment } = entry;
    const target = typeof given === 'string' ? (parseNote(given)?.pitch ?? 0) : given;
    const [end, anchor] = [rounded(start + length, 9), start + length / 2];
    const own = noteAt(proposed, anchor);
    const pin = confirmed ? 'confirmed' : own?.target === target ? undefined : 'moved';
    const sung = lookup(start, end) ?? target;
    const note: Note = {
      start,
      end,
      sung,
      target,
      amount,
      bypass,
      isUnsure: false,
      pin,
      anchor,
      comment,
      ...shapeOf(entry),
    };
    return markOf(note) === markOf(own) ? [] : note;
  });
  return edits.sort((a, b) => a.start - b.start);
}
