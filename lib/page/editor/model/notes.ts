// The notes of a take, and what can be done to them. Nothing here changes what it is given.

import { clamp } from '../../../base/math.ts';
import { overlay } from '../../../music/heard/overlay.ts';
import { type PitchCurve, pitchBetween } from '../../../music/heard/pitch-curve.ts';
import { SHORTEST_NOTE_SECONDS } from '../../../music/heard/segmentation.ts';
import type { NoteShape } from '../../../music/notes-file.ts';
import { semitonesOfReference } from '../../../music/pitch.ts';
import { rounded } from '../../../pipeline/analysis/findings.ts';

/** Notes this near share a border. */
const TOUCHING_SECONDS = 0.02;

/** Times are in seconds. Pitches are MIDI numbers, on the keyboard of the take's reference. */
export interface Note extends NoteShape {
  start: number;
  end: number;
  sung: number;
  target: number;
  amount: number;
  bypass: boolean;
  isUnsure: boolean;
  /** Why its target stays when the key changes. */
  pin?: 'moved' | 'confirmed' | 'guided' | undefined;
  /** Only an edited note has it: a moment in the proposed note whose target it follows, unless it is pinned. */
  anchor?: number;
  comment?: string | undefined;
}

export type Edge = 'start' | 'end';
export type Curve = Pick<PitchCurve, 'firstSeconds' | 'stepSeconds' | 'pitches' | 'levels'>;

/** Gives the pitch that was sung between two times, if any. */
type PitchLookup = (start: number, end: number) => number | undefined;

export const lookupIn =
  (curve: Curve, referenceHz: number): PitchLookup =>
  (startSeconds, endSeconds) => {
    const pitch = pitchBetween(curve, { startSeconds, endSeconds });
    return pitch && pitch - semitonesOfReference(referenceHz);
  };

export const middleOf = ({ start, end }: Note): number => (start + end) / 2;
export const isEdited = ({ anchor }: Note): boolean => anchor !== undefined;
export const edited = (note: Note, changes: Partial<Note> = {}): Note => ({
  anchor: middleOf(note),
  ...note,
  ...changes,
});

/** `notes` are in order. */
export function noteAt(notes: readonly Note[], seconds: number): Note | undefined {
  let low = 0;
  for (let high = notes.length; low < high; ) {
    const middle = (low + high) >> 1;
    if (notes[middle].end <= seconds) low = middle + 1;
    else high = middle;
  }
  return notes[low]?.start <= seconds ? notes[low] : undefined;
}

/** An edited note with what it takes from the proposal. It is the same object if that changes nothing. */
export function following(note: Note, proposed: readonly Note[], lookup: PitchLookup): Note {
  const own = noteAt(proposed, note.anchor ?? middleOf(note));
  const sung =
    own?.start === note.start && own.end === note.end ? own.sung : (lookup(note.start, note.end) ?? note.sung);
  const { target, isUnsure } = own && !note.pin ? own : { target: note.target, isUnsure: false };
  const next = { ...note, sung, target, isUnsure: isUnsure && !note.bypass };
  return sung === note.sung && target === note.target && next.isUnsure === note.isUnsure ? note : next;
}

/** A note that is moved is meant to be heard there, so it is no longer bypassed. */
export function moved(note: Note, semitones: number): Note {
  const target = rounded(note.target + semitones, 4);
  return target >= 0 && target <= 127 ? edited(note, { target, bypass: false, pin: 'moved' }) : note;
}

/** The two halves, or undefined if one would be too short to be a note. The first keeps the comment. */
export function split(note: Note, seconds: number): Note[] | undefined {
  const at = rounded(seconds, 3);
  if (Math.min(at - note.start, note.end - at) < SHORTEST_NOTE_SECONDS / 2) return undefined;
  return [edited(note, { end: at }), edited(note, { start: at, comment: undefined })];
}

/** One note from the first's start to the last's end, set like the longest. */
export function joined(notes: readonly Note[]): Note {
  const longest = notes.reduce((best, note) => (note.end - note.start > best.end - best.start ? note : best));
  const comment = notes.flatMap((note) => note.comment ?? []).join('; ') || undefined;
  return edited(longest, { start: notes[0].start, end: notes[notes.length - 1].end, comment });
}

/**
 * Moves one edge of the note at `index`, and with it a neighbour's that touches it. What is cut off a free end becomes a
 * bypassed note, which can be taken back in whole.
 */
export function withEdgeAt(notes: readonly Note[], index: number, edge: Edge, seconds: number, length: number): Note[] {
  const [way, other] = edge === 'end' ? ([1, 'start'] as const) : ([-1, 'end'] as const);
  const [note, next] = [notes[index], notes[index + way] as Note | undefined];
  const touching = next && Math.abs(next[other] - note[edge]) <= TOUCHING_SECONDS ? next : undefined;
  const room = touching ? touching[edge] - (touching.bypass ? 0 : way * SHORTEST_NOTE_SECONDS) : next?.[other];
  const inner = Math.min(way * note[edge], way * note[other] + SHORTEST_NOTE_SECONDS);
  const outer = Math.max(way * note[edge], way * (room ?? (way > 0 ? length : 0)));
  const at = rounded(way * clamp(way * seconds, inner, outer), 3);
  const rest = touching
    ? edited(touching, { [other]: at })
    : edited(note, { [other]: at, bypass: true, comment: undefined });
  const parts = [
    edited(note, { [edge]: at }),
    ...(!rest.bypass || rest.end - rest.start >= SHORTEST_NOTE_SECONDS ? [rest] : []),
  ];
  return [...notes.filter((each) => each !== note && each !== touching), ...parts].sort((a, b) => a.start - b.start);
}

/** The notes `over`, and round them what they leave of those `under`. */
export const laidOver = (over: readonly Note[], under: readonly Note[], lookup?: PitchLookup): Note[] =>
  overlay(
    over,
    under,
    ({ start, end }) => [start, end],
    (note, start, end) => ({ ...note, start, end, sung: lookup?.(start, end) ?? note.sung }),
  );

/** A guide's notes take the place of an earlier guide's, and move all that were not pinned by hand. */
export function withGuided(edits: readonly Note[], guide: readonly Note[]): Note[] {
  const guided = guide.map((note) => edited(note, { pin: 'guided' }));
  const follow = (note: Note): Note => {
    const { target, pin } = noteAt(guided, middleOf(note)) ?? { target: note.target };
    return note.pin === 'moved' || note.pin === 'confirmed' ? note : { ...note, target, pin };
  };
  return laidOver(edits.map(follow), guided);
}

/** Drops the `chosen` notes, and the other parts of any that were split. A neighbour keeps its edits, and gets its edge back. */
export function withoutEdits(notes: readonly Note[], chosen: readonly Note[], proposed: readonly Note[]): Note[] {
  const homeOf = (note: Note): Note => noteAt(proposed, note.anchor ?? middleOf(note)) ?? note;
  const homes = new Set(chosen.map(homeOf));
  const isDropped = (note: Note | undefined): boolean => note !== undefined && homes.has(homeOf(note));
  return notes.flatMap((note, at) => {
    if (isDropped(note) || !isEdited(note)) return [];
    const [before, after] = [notes[at - 1], notes[at + 1]];
    const first = isDropped(before) && before.end === note.start ? noteAt(proposed, note.start) : undefined;
    const last = isDropped(after) && after.start === note.end ? noteAt(proposed, note.end - 1e-6) : undefined;
    const start = first ? (homes.has(first) ? first.end : Math.max(first.start, before.start)) : note.start;
    const end = last ? (homes.has(last) ? last.start : Math.min(last.end, after.end)) : note.end;
    return end <= start ? [] : first || last ? { ...note, start, end } : note;
  });
}
