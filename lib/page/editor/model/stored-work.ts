// The form in which a browser keeps a take's work. Every version must stay readable.
import { checkNotesFile } from '../../../music/notes-file.ts';
import type { Choices } from './choices.ts';
import { edited, type Note } from './notes.ts';
import { type Extras, toFile } from './saved.ts';
import type { State } from './session.ts';
import { UndoStack } from './undo-stack.ts';

export interface BackingMix {
  /** In dB. */
  level: number;
  isExported: boolean;
  /** Of a recording that was added in the page. */
  id?: string | undefined;
}

/** Steps share their notes, so each is listed once. */
interface StoredHistory {
  notes: Note[];
  steps: (Omit<State, 'edits'> & { edits: number[] })[];
  at: number;
}

/** Version 2: one for each take. */
export interface StoredWork extends StoredHistory {
  backing?: BackingMix | undefined;
  /** A hash of the last value of each flag, to tell one that is given anew. */
  flags: Record<string, string>;
  /** Hashes of the notes files and the work of version 1 that the history has taken in. */
  seen: string[];
}

/** Version 1: one for each take and notes file, with no history. All of its notes were set by hand. */
export interface WorkOfVersion1 {
  notes: (Note & { isByHand: boolean })[];
  choices: Choices;
  extras: Extras;
  backing?: BackingMix | undefined;
}

const [NOTE_CHARACTERS, INDEX_CHARACTERS] = [160, 5];

/** The present step, and as many round it as fit in about so many characters. */
export function packHistory({ states, at }: UndoStack<State>, mostCharacters: number): StoredHistory {
  const indices = new Map<Note, number>();
  const steps = new Map<number, StoredHistory['steps'][number]>();
  const nearestFirst = [...states.keys()].sort((a, b) => Math.abs(a - at) - Math.abs(b - at));
  let characters = 0;
  for (const step of nearestFirst) {
    const { edits, ...rest } = states[step];
    const added = edits.filter((note) => !indices.has(note));
    characters += NOTE_CHARACTERS * added.length + INDEX_CHARACTERS * edits.length + JSON.stringify(rest).length;
    if (step !== at && characters > mostCharacters) break;
    for (const note of added) indices.set(note, indices.size);
    steps.set(step, { ...rest, edits: edits.map((note) => indices.get(note) ?? 0) });
  }
  const kept = [...steps].sort(([a], [b]) => a - b);
  return { notes: [...indices.keys()], steps: kept.map(([, step]) => step), at: at - kept[0][0] };
}

/** These two throw if the work is damaged. */
export function unpackHistory({ notes, steps, at }: StoredHistory): UndoStack<State> {
  const states = steps.map((step) => ({ ...step, edits: step.edits.map((index) => notes[index]) }));
  check(states[at]);
  return new UndoStack(states, at);
}

export const stateOfVersion1 = ({ notes, choices, extras }: WorkOfVersion1): State =>
  check({ edits: notes.map(({ isByHand: _, ...note }) => edited(note, { pin: 'moved' })), choices, extras });

function check(state: State): State {
  checkNotesFile(toFile(state.edits, { notes: [], referenceHz: state.choices.referenceHz ?? 440 }), 'the stored work');
  return state;
}
