// What the keys, the buttons and the pointer can ask for.
import { clamp } from '../../../base/math.ts';
import {
  type Edge,
  edited,
  isEdited,
  joined,
  middleOf,
  moved,
  type Note,
  split,
  withEdgeAt,
  withoutEdits,
} from '../model/notes.ts';
import type { Stretch } from '../sound/player.ts';
import type { Editor } from './editor.ts';
import { tell } from './notices.ts';

/** A note is judged by ear against those round it. */
const CONTEXT_SECONDS = 0.6;
const LONGEST_AUDITION_SECONDS = 3;
export const PITCH_ZOOM_STEP = 1.5;
const PITCH_ZOOMS = [0.25, 6];

export type Commands = ReturnType<typeof createCommands>;

const around = (notes: readonly Note[], seconds: number): Stretch => ({
  start: notes[0].start - seconds,
  end: notes[notes.length - 1].end + seconds,
});

export function createCommands(editor: Editor) {
  const { player, view } = editor;
  const session = () => editor.take.session;

  function reveal({ start, end }: Note): void {
    if (!view.shows(start) || !view.shows(Math.min(end, start + view.span / 2))) view.moveTo(start - view.span / 3);
  }

  /** A loop goes along with a selection that leaves it. A stopped playhead goes to just before it. */
  function select(notes: readonly Note[], cursor = notes.at(-1)): void {
    session().select(notes, cursor);
    if (cursor && !editor.isHeld) editor.pitchZoom.middle = undefined;
    const { selection } = session();
    if (cursor) {
      const { loop } = player;
      if (loop && (cursor.start < loop.start || cursor.end > loop.end))
        player.setLoop(around(selection, CONTEXT_SECONDS));
      else if (!loop && !player.isPlaying()) player.seek(around(selection, CONTEXT_SECONDS).start);
    }
    editor.redraw();
  }

  function goTo(note: Note | undefined, extend = false): void {
    if (!note) return;
    const { selection, cursor } = session();
    // Going back over a note that is selected gives up the one that is left.
    const kept = extend ? selection.filter((each) => !(session().isSelected(note) && each === cursor)) : [];
    select([...kept, note], note);
    reveal(note);
  }

  /** Replaces each selected note, and plays the one at the cursor. */
  function edit(change: (note: Note) => Note | Note[], gesture?: unknown): void {
    const { notes, cursor } = session();
    if (!cursor) return;
    const audition = { start: cursor.start, end: Math.min(cursor.end, cursor.start + LONGEST_AUDITION_SECONDS) };
    const changed = notes.flatMap((note) => (session().isSelected(note) ? change(note) : note));
    if (changed.length === notes.length && changed.every((note, at) => note === notes[at])) return;
    editor.change({ notes: changed }, { gesture, audition });
  }

  function nextUnsure(step: 1 | -1): void {
    const { notes, cursor } = session();
    const unsure = notes.filter(({ isUnsure }) => isUnsure);
    if (step < 0) unsure.reverse();
    const note = unsure.find(({ start }) => cursor && step * (start - cursor.start) > 0) ?? unsure[0];
    if (!note) {
      tell('No unsure note is left.');
      return;
    }
    goTo(note);
    if (player.isPlaying() && !player.loop) player.seek(around([note], CONTEXT_SECONDS).start);
    else editor.refresh(around([note], CONTEXT_SECONDS));
  }

  function splitAt(seconds: number): void {
    const { notes } = session();
    edit((note) => {
      const isInside = seconds > note.start && seconds < note.end;
      return split(note, isInside ? seconds : middleOf(note)) ?? note;
    });
    if (session().cursor && session().notes === notes) tell('A half would be too short to be a note.');
  }

  /** Each run of selected neighbours becomes one note. A note on its own is joined with the next. */
  function join(): void {
    const { notes, selection } = session();
    const chosen = new Set(selection.length === 1 ? [selection[0], notes[notes.indexOf(selection[0]) + 1]] : selection);
    const runs: Note[][] = [];
    for (const [at, note] of notes.entries()) {
      if (chosen.has(note) && at > 0 && chosen.has(notes[at - 1])) runs[runs.length - 1].push(note);
      else runs.push([note]);
    }
    const after = runs.map((run) => (run.length > 1 ? joined(run) : run[0]));
    if (after.length < notes.length)
      editor.change({ notes: after }, { audition: after[runs.findIndex((run) => run.length > 1)] });
    else if (selection.length > 1) tell('Only notes that are next to each other can be joined.');
  }

  function reset(): void {
    const { notes, proposal, selection, cursor } = session();
    if (!selection.some(isEdited)) return;
    editor.change({ notes: withoutEdits(notes, selection, proposal.notes) }, { audition: cursor });
    select(
      session().notes.filter(
        (note) => !isEdited(note) && selection.some(({ start, end }) => start < note.end && note.start < end),
      ),
    );
  }

  /** `notes` are as they were before the gesture. */
  function moveEdge(notes: readonly Note[], note: Note, edge: Edge, seconds: number, gesture?: unknown): void {
    const after = withEdgeAt(notes, notes.indexOf(note), edge, seconds, editor.data.seconds);
    const other = edge === 'end' ? 'start' : 'end';
    session().select(after.filter((each) => each[other] === note[other]));
    editor.change({ notes: after }, { gesture });
  }

  function travel(steps: -1 | 1): void {
    const { history, state, notes } = session();
    if (!history.canGo(steps)) return;
    history.go(steps);
    const known = new Set(notes);
    const changed = session().state.choices === state.choices ? session().notes.filter((note) => !known.has(note)) : [];
    if (changed.length > 0 && session().state.extras === state.extras) {
      session().select(changed);
      reveal(changed[0]);
    }
    editor.player.hear('after');
    editor.refresh();
    editor.save();
  }

  return {
    select,
    goTo,
    nextUnsure,
    edit,
    splitAt,
    join,
    reset,
    moveEdge,
    undo: () => travel(-1),
    redo: () => travel(1),
    move: (semitones: number) => edit((note) => moved(note, semitones)),
    confirm: () => edit((note) => (note.pin ? note : edited(note, { pin: 'confirmed' }))),
    /** A note that is shaped is meant to be heard so, and is no longer bypassed. */
    shape: (changesOf: (note: Note) => Partial<Note>, gesture?: unknown) =>
      edit((note) => edited(note, { ...changesOf(note), bypass: false }), gesture),

    zoomPitch(factor: number): void {
      editor.pitchZoom.factor = clamp(editor.pitchZoom.factor * factor, PITCH_ZOOMS[0], PITCH_ZOOMS[1]);
      editor.redraw();
    },

    step(by: 1 | -1, extend: boolean): void {
      const { notes, cursor } = session();
      goTo(notes[cursor ? notes.indexOf(cursor) + by : 0], extend);
    },

    toggleBypass(): void {
      const bypass = !session().selection.every((note) => note.bypass);
      edit((note) => edited(note, { bypass }));
    },

    /** Round the selection, or else what is in view. */
    toggleLoop(): void {
      const { selection } = session();
      const stretch =
        selection.length > 0 ? around(selection, CONTEXT_SECONDS) : { start: view.start, end: view.end() };
      player.setLoop(player.loop ? undefined : stretch);
      if (player.loop && !player.isPlaying()) player.play();
    },
  };
}
