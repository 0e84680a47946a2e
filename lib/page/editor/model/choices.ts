// The options of a take: the command's flags, and over them what has been chosen in the page.
import { BACKING_OPTIONS } from '../../../job/declarations.ts';
import { overruled, type StoredOptions } from '../../../job/stored-options.ts';
import type { Options } from '../../../job/types.ts';
import type { EditedNotes } from '../../../music/notes-file.ts';

/** The page has controls for the first four. A notes file may bring any other. */
export interface Choices extends StoredOptions {
  key?: string | undefined;
  preset?: Options['preset'] | undefined;
  amount?: number | undefined;
  retune?: number | undefined;
  vibrato?: number | undefined;
  /** That of a notes file. */
  referenceHz?: number | undefined;
}

export function optionsOf(flags: StoredOptions, choices: Choices): Choices {
  const chosen = Object.entries(choices).filter(([, value]) => value !== undefined);
  return {
    ...overruled(
      flags,
      chosen.map(([name]) => name),
    ),
    ...Object.fromEntries(chosen),
  };
}

/** What a notes file chooses, where no flag of these names does. The backing's options are not steps to undo. */
export const choicesIn = (
  { version, options = {}, reference }: EditedNotes,
  flags: readonly string[] = [],
): Choices => ({
  ...(version > 1 && overruled(options, [...flags, ...Object.keys(BACKING_OPTIONS)])),
  referenceHz: reference,
});

/** Choices with the same mark lead to the same targets. */
export const markOfTargets = ({ key, notes, scale, keymap, reference, referenceHz }: Choices): string =>
  JSON.stringify([key, notes, scale, keymap, reference, referenceHz]);
