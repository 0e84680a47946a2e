// The file that `intonate notes --json` writes and `--edits` reads. Users keep these, so every version must stay readable.
import { describe, IntonateError } from '../base/errors.ts';
import { MAX_REFERENCE_HZ, MIN_REFERENCE_HZ } from '../base/limits.ts';
import { didYouMean } from '../base/suggest.ts';
import { parseJson } from './json.ts';
import { parseNote } from './pitch.ts';
import { type Document, decodeText, tooMany } from './text.ts';

export const NOTES_FORMAT = 'intonate-notes';
const NEWEST_VERSION = 2;

/** How a note is shaped, beside its pitch. These are of version 2. */
export interface NoteShape {
  /** The share of its vibrato that is kept, from 0 to 2. By default, that of the option. */
  vibrato?: number | undefined;
  /** The share of its slow drift that is kept, from 0, the default, to 1. */
  drift?: number | undefined;
  /** In dB. */
  gain?: number | undefined;
  /** In semitones. */
  formant?: number | undefined;
}

const SHAPE_RANGES = { vibrato: [0, 2], drift: [0, 1], gain: [-60, 24], formant: [-12, 12] } as const;
export const SHAPE_FIELDS = Object.keys(SHAPE_RANGES) as (keyof NoteShape)[];

export interface NoteEntry extends NoteShape {
  /** In seconds. */
  start: number;
  length: number;
  /** The note nearest to what was sung. Like `hz` and `cents`, it is there for the reader and changes nothing. */
  sung: string;
  hz: number;
  /** How far the singer was from the target. */
  cents: number;
  /** A name such as "F#4", or a MIDI number, which may have a fraction. */
  target: string | number;
  /** The share of the error to remove. */
  amount: number;
  /** Leaves the note as it was sung. */
  bypass: boolean;
  /** Someone has checked it, so the editor keeps its target. It is of version 2, and changes no sound. */
  confirmed?: boolean;
  comment?: string;
}

export interface NotesFile {
  format: typeof NOTES_FORMAT;
  version: number;
  /** The pitch of A4, in Hz. */
  reference: number;
  /** Version 2: the options that the notes were made with. One that is given beside the file wins. */
  options?: Record<string, unknown>;
  notes: NoteEntry[];
}

/** What `edits` needs of one. */
export type EditedNotes = Partial<Omit<NotesFile, 'notes'>> & {
  version: number;
  notes: readonly (Partial<NoteEntry> & Pick<NoteEntry, 'start' | 'length' | 'target'>)[];
};

export interface Edit {
  startSeconds: number;
  endSeconds: number;
  pitch: number;
  amount: number;
  shape?: NoteShape;
}

export interface Edits {
  name: string;
  /** As the file has them. */
  options: Record<string, unknown>;
  source: EditedNotes;
  referenceHz: number | undefined;
  /** In order, and not overlapping. */
  notes: Edit[];
  warnings: string[];
}

const FILE_FIELDS = ['format', 'version', 'reference', 'notes', 'comment', 'warnings'];
const NOTE_FIELDS = ['start', 'length', 'sung', 'hz', 'cents', 'target', 'amount', 'bypass', 'comment'];
const NEWER_NOTE_FIELDS = [...SHAPE_FIELDS, 'confirmed'] as const;
/** Times are rounded to the millisecond, so neighbours may seem to overlap by this much. */
const ROUNDING_SECONDS = 0.0021;
const LATEST_SECONDS = 1e7;
/** About twenty hours of singing. */
const MAX_NOTES = 200_000;

/** The oldest version that can hold a file, so that earlier releases read as many as they can. */
export const versionFor = ({ options, notes }: Pick<NotesFile, 'options' | 'notes'>): number =>
  options || notes.some((note) => NEWER_NOTE_FIELDS.some((field) => field in note)) ? 2 : 1;

/** One note to a line, so that the file is easy to edit. */
export function formatNotesFile({ notes, ...header }: NotesFile & { warnings?: string[] }): string {
  const fields = (object: object): string[] =>
    Object.entries(object).map(([key, value]) => `"${key}": ${JSON.stringify(value)}`);
  const lines = notes.map((note) => `\n    { ${fields(note).join(', ')} }`);
  return `{\n  ${fields(header).join(',\n  ')},\n  "notes": [${lines.join(',')}\n  ]\n}\n`;
}

export const parseNotesFile = ({ name, bytes }: Document): Edits =>
  checkNotesFile(parseJson(name, decodeText(bytes)), name);

export function checkNotesFile(value: unknown, name: string): Edits {
  const file = new Fields(value, name);
  if (file.values.format !== undefined && file.values.format !== NOTES_FORMAT)
    file.refuse('format', `"${NOTES_FORMAT}"`);
  if (!Array.isArray(file.values.notes)) return file.refuse('notes', 'a list, as "intonate notes --json" writes it');
  const { version } = file.values;
  if (typeof version === 'number' && version > NEWEST_VERSION) {
    const advice = `This intonate reads up to version ${NEWEST_VERSION}, so upgrade it.`;
    throw new IntonateError('ERR_INTONATE_UNSUPPORTED', `${name} is a notes file of version ${version}. ${advice}`);
  }
  if (version !== 1 && version !== 2) return file.refuse('version', '1 or 2');
  if (file.values.notes.length > MAX_NOTES) throw tooMany(name, MAX_NOTES, 'notes');

  const notes = Array.from(file.values.notes, (note, index) => ({
    ...checkNote(new Fields(note, `${name}, note ${index + 1}`), version),
    number: index + 1,
  })).sort((a, b) => a.startSeconds - b.startSeconds);
  notes.slice(1).forEach((note, index) => {
    const before = notes[index];
    if (before.endSeconds > note.startSeconds + ROUNDING_SECONDS) {
      const problem = `"start" is ${note.startSeconds}, but note ${before.number} lasts until ${before.endSeconds.toFixed(3)}`;
      throw new IntonateError('ERR_INTONATE_FORMAT', `${name}, note ${note.number}: ${problem}.`);
    }
    before.endSeconds = Math.min(before.endSeconds, note.startSeconds);
  });
  const hasReference = file.values.reference !== undefined;
  const hasOptions = version > 1 && file.values.options !== undefined;
  return {
    name,
    options: hasOptions ? new Fields(file.values.options, `${name}: "options"`).values : {},
    source: value as EditedNotes,
    referenceHz: hasReference ? file.number('reference', MIN_REFERENCE_HZ, MAX_REFERENCE_HZ) : undefined,
    notes,
    warnings: unknownFieldWarnings(file, version),
  };
}

function unknownFieldWarnings({ values, place }: Fields, version: number): string[] {
  const known = version > 1 ? [...FILE_FIELDS, 'options'] : FILE_FIELDS;
  const unknown = Object.keys(values).filter((field) => !known.includes(field));
  return unknown.slice(0, 5).map((field) => {
    if (field === 'options') return `${place}: "options" has no effect unless "version" is 2.`;
    const advice = didYouMean(field, known) || ` The fields at the top are ${known.join(', ')}.`;
    return `${place}: the unknown field ${describe(field)} has no effect.${advice}`;
  });
}

function checkNote(note: Fields, version: number): Edit {
  const known: string[] = [...NOTE_FIELDS, ...NEWER_NOTE_FIELDS];
  const unknown = Object.keys(note.values).find((field) => !known.includes(field));
  if (unknown !== undefined) {
    const advice = didYouMean(unknown, known) || ` The fields are ${known.join(', ')}.`;
    throw new IntonateError('ERR_INTONATE_FORMAT', `${note.place}: unknown field ${describe(unknown)}.${advice}`);
  }
  const newer = NEWER_NOTE_FIELDS.filter((field) => note.values[field] !== undefined);
  if (newer.length > 0 && version < 2)
    throw new IntonateError(
      'ERR_INTONATE_FORMAT',
      `${note.place}: "${newer[0]}" needs "version": 2 at the top of the file.`,
    );
  const { target, amount, bypass = false, confirmed = false } = note.values;
  const named = typeof target === 'string' ? parseNote(target) : undefined;
  const pitch = named?.hasOctave ? named.pitch : target;
  if (typeof pitch !== 'number' || !(pitch >= 0 && pitch <= 127)) {
    return note.refuse('target', 'a note with its octave, such as "F#4", or a MIDI number from 0 to 127');
  }
  if (typeof bypass !== 'boolean') note.refuse('bypass', 'true or false');
  if (typeof confirmed !== 'boolean') note.refuse('confirmed', 'true or false');
  const shape = newer
    .filter((field) => field !== 'confirmed')
    .map((field) => [field, note.number(field, SHAPE_RANGES[field][0], SHAPE_RANGES[field][1])]);
  const share = amount === undefined ? 1 : note.number('amount', 0, 1);
  const startSeconds = note.number('start', 0, LATEST_SECONDS);
  return {
    startSeconds,
    endSeconds: startSeconds + note.number('length', 0, LATEST_SECONDS),
    pitch,
    amount: bypass ? 0 : share,
    ...(shape.length > 0 && !bypass && { shape: Object.fromEntries(shape) }),
  };
}

/** An object from the file, and the place to name when one of its fields is wrong. */
class Fields {
  readonly values: Record<string, unknown>;
  readonly place: string;

  constructor(value: unknown, place: string) {
    if (typeof value !== 'object' || value === null || Array.isArray(value)) {
      throw new IntonateError(
        'ERR_INTONATE_FORMAT',
        `${place} must be an object in braces, but is ${describe(value)}.`,
      );
    }
    this.values = value as Record<string, unknown>;
    this.place = place;
  }

  number(field: string, least: number, most: number): number {
    const value = this.values[field];
    return typeof value === 'number' && value >= least && value <= most
      ? value
      : this.refuse(field, `a number from ${least} to ${most}`);
  }

  refuse(field: string, expected: string): never {
    const found = this.values[field] === undefined ? 'missing' : describe(this.values[field]);
    throw new IntonateError('ERR_INTONATE_FORMAT', `${this.place}: "${field}" must be ${expected}, but is ${found}.`);
  }
}
