import type { Remote } from 'comlink';
import type { RollData, RollNote } from '../../roll/data.ts';
import type { Page } from '../../roll/page.ts';
import type { Backend } from '../backend/backend.ts';
import type { Choices } from '../model/choices.ts';
import type { Note } from '../model/notes.ts';
import type { Payload, TakeFacts } from '../model/payload.ts';
import type { Changes, Session } from '../model/session.ts';
import type { BackingMix } from '../model/stored-work.ts';
import type { Stretch, WorkletPlayer } from '../sound/player.ts';
import type { Autosave } from './autosave.ts';

export interface EditorData extends RollData {
  notes: readonly (RollNote & Note)[];
}

export interface OpenTake {
  facts: TakeFacts;
  session: Session;
  autosave: Autosave;
  backing: BackingMix | undefined;
  /** Resolves when the backend holds the take. */
  backend: Promise<Remote<Backend>>;
}

/** What the editor's parts share. */
export interface Editor extends Page<EditorData, WorkletPlayer> {
  flags: Payload['flags'];
  take: OpenTake;
  /** While a hand is on the roll, its range of pitch keeps still. */
  isHeld: boolean;
  /** Against the range that fits the notes. Without a `middle`, it follows the selection. */
  pitchZoom: { factor: number; middle?: number | undefined };
  /** The flags, and over them what has been chosen. */
  options(): Choices;
  nameOf(pitch: number): string;
  /** Where the correction leaves a note. */
  landingOf(note: Note): number;
  /** Makes a step to undo, and plays `audition` as soon as it has been rendered. */
  change(changes: Changes, how?: { gesture?: unknown; audition?: Stretch | undefined }): void;
  /** Brings the picture and the sound up to date with the session. */
  refresh(audition?: Stretch): void;
  save(): void;
  show(take: OpenTake): void;
}
