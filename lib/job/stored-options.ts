// The options that a notes file carries.
import { describe, IntonateError, messageOf } from '../base/errors.ts';
import { didYouMean } from '../base/suggest.ts';
import type { Edits } from '../music/notes-file.ts';
import { checkOptions } from './check.ts';
import { BACKING_OPTIONS, TUNE_OPTIONS } from './declarations.ts';
import type { Options } from './types.ts';

/** By their library names, as a caller would give them. */
export type StoredOptions = Record<string, unknown>;

/** These name other files, or belong to one run. */
const UNSTORED = ['edits', 'midi', 'midiTrack', 'midiOffset', 'backing', 'heldNotes', 'bypass', 'engine'];
export const STORED_NAMES = Object.keys(TUNE_OPTIONS).filter((name) => !UNSTORED.includes(name));

/** What an option takes the place of, beside an older value of its own. */
const DISPLACED: Record<string, string[] | undefined> = {
  key: ['notes', 'scale', 'keymap'],
  notes: ['key', 'scale', 'keymap'],
  scale: ['key', 'notes'],
  keymap: ['key', 'notes', 'reference'],
  reference: ['keymap'],
};

const displacedBy = (names: readonly string[]): string[] => names.flatMap((name) => DISPLACED[name] ?? []);

/** What is left of `options` once those of these names have been given anew. */
export function overruled<Values extends object>(options: Values, names: readonly string[]): Partial<Values> {
  const gone = [...names, ...displacedBy(names)];
  return Object.fromEntries(Object.entries(options).filter(([name]) => !gone.includes(name))) as Partial<Values>;
}

/** The file's options, checked, less those that the caller's `given` ones win over. */
export function optionsFrom({ name, options }: Edits, given: readonly string[]): Partial<Options> {
  const refuse = (problem: string): never => {
    throw new IntonateError('ERR_INTONATE_FORMAT', `${name}, options: ${problem}`);
  };
  for (const [option, value] of Object.entries(options)) {
    if (!STORED_NAMES.includes(option))
      refuse(`${describe(option)} is not one that a notes file holds.${didYouMean(option, STORED_NAMES)}`);
    // A file that someone was sent must not choose which other files are read.
    if ((option === 'scale' || option === 'keymap') && !(typeof value === 'string' && value.includes('\n')))
      refuse(`${option} must be the text of its file, not a path.`);
  }
  try {
    const checked: StoredOptions = checkOptions(TUNE_OPTIONS, options);
    const names = Object.keys(overruled(options, given));
    const applied = names.filter((option) => given.includes('backing') || !(option in BACKING_OPTIONS));
    return Object.fromEntries(applied.map((option) => [option, checked[option]]));
  } catch (error) {
    return refuse(messageOf(error));
  }
}
