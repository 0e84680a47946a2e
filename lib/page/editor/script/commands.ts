// What the keys, the buttons and the pointer can ask for.
import { clamp } from '../../../base/math.ts';
import { joined, merged, moved, type Note, setByHand, split } from '../model/notes.ts';
import type { Choices } from '../model/proposal.ts';
import type { Stretch } from '../sound/player.ts';
import type { Editor } from './editor.ts';
import { tell, tellFault, whileShowing } from './notices.ts';

/** A note is judged by ear against those round it. */
const CONTEXT_SECONDS = 0.6;
const LONGEST_AUDITION_SECONDS = 3;

export type Commands = ReturnType<typeof createCommands>;

const around = (notes: readonly Note[], seconds: number): Stretch => ({
  start: notes[0].start - seconds,
  end: notes[notes.length - 1].end + seconds,
});

export function createCommands(editor: Editor) {
  const { player, view } = editor;
  const desk = () => editor.take.desk;

  function reveal({ start, end }: Note): void {
    if (!view.shows(start) || !view.shows(Math.min(end, start + view.span / 2))) view.moveTo(start - view.span / 3);
  }

  /** A loop goes along with a selection that leaves it. A stopped playhead goes to just before it. */
  function select(notes: readonly Note[], cursor = notes.at(-1)): void {
    desk().select(notes, cursor);
    const { selection } = desk();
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
    const { selection, cursor } = desk();
    // Going back over a note that is selected gives up the one that is left.
    const kept = extend ? selection.filter((each) => !(desk().isSelected(note) && each === cursor)) : [];
    select([...kept, note], note);
    reveal(note);
  }

  /** Replaces each selected note, and plays the one at the cursor. */
  function edit(change: (note: Note) => Note | Note[], gesture?: unknown): void {
    const { notes, cursor } = desk();
    if (!cursor) return;
    const audition = { start: cursor.start, end: Math.min(cursor.end, cursor.start + LONGEST_AUDITION_SECONDS) };
    const changed = notes.flatMap((note) => (desk().isSelected(note) ? change(note) : note));
    if (changed.length === notes.length && changed.every((note, at) => note === notes[at])) return;
    editor.change({ notes: changed }, { gesture, audition });
  }

  function nextUnsure(step: 1 | -1): void {
    const { notes, cursor } = desk();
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
    const { ear, notes } = desk();
    edit((note) => {
      const isInside = seconds > note.start && seconds < note.end;
      return split(note, isInside ? seconds : (note.start + note.end) / 2, ear) ?? note;
    });
    if (desk().cursor && desk().notes === notes) tell('A half would be too short to be a note.');
  }

  /** A note on its own is joined with the next. */
  function join(): void {
    const { notes, selection, ear } = desk();
    const [first, last] = [notes.indexOf(selection[0]), notes.indexOf(selection[selection.length - 1])];
    const parts = first < 0 ? [] : notes.slice(first, Math.max(last, first + 1) + 1);
    if (parts.length < 2) return;
    const note = joined(parts, ear);
    editor.change({ notes: notes.toSpliced(first, parts.length, note) }, { audition: note });
  }

  function reset(): void {
    const { notes, state, ear, selection, cursor } = desk();
    if (!selection.some(({ isByHand }) => isByHand)) return;
    // The other half of a split note goes back too, or the proposed note could not.
    const overlap = (a: Note, b: Note): boolean => a.start < b.end && b.start < a.end;
    const restored = state.proposal.notes.filter((note) => selection.some((each) => overlap(each, note)));
    const kept = notes.filter(
      (note) => note.isByHand && !desk().isSelected(note) && !restored.some((each) => overlap(each, note)),
    );
    desk().select(restored);
    editor.change({ notes: merged(kept, state.proposal.notes, ear) }, { audition: cursor });
  }

  function travel(steps: -1 | 1): void {
    const { history, state } = desk();
    if (!history.canGo(steps)) return;
    history.go(steps);
    const known = new Set(state.notes);
    const changed = desk().state.proposal === state.proposal ? desk().notes.filter((note) => !known.has(note)) : [];
    if (changed.length > 0 && desk().state.extras === state.extras) {
      desk().select(changed);
      reveal(changed[0]);
    }
    editor.refresh();
    editor.take.shelf.store(editor.take);
  }

  /** The notes that were set by hand stay, and the model proposes the others anew. */
  async function choose(changes: Choices): Promise<void> {
    const { take } = editor;
    try {
      const choices = { ...take.desk.state.choices, ...changes };
      const proposal = await whileShowing('Choosing the notes', async () => (await take.studio).propose(choices));
      const kept = take.desk.notes.filter(({ isByHand }) => isByHand);
      const state = {
        choices: { ...take.desk.state.choices, ...changes },
        proposal,
        notes: merged(kept, proposal.notes, take.desk.ear),
      };
      if (take === editor.take) editor.change(state);
    } catch (error) {
      tellFault(error);
    }
  }

  return {
    select,
    goTo,
    nextUnsure,
    edit,
    splitAt,
    join,
    reset,
    choose,
    undo: () => travel(-1),
    redo: () => travel(1),
    move: (semitones: number) => edit((note) => moved(note, semitones)),
    confirm: () => edit((note) => (note.isByHand ? note : setByHand(note))),
    setAmount: (amountOf: (now: number) => number, gesture?: unknown) =>
      edit(
        (note) =>
          setByHand(note, {
            amount: Math.round(100 * clamp(amountOf(note.amount), 0, 1)) / 100,
            bypass: false,
          }),
        gesture,
      ),

    step(by: 1 | -1, extend: boolean): void {
      const { notes, cursor } = desk();
      goTo(notes[cursor ? notes.indexOf(cursor) + by : 0], extend);
    },

    toggleBypass(): void {
      const bypass = !desk().selection.every((note) => note.bypass);
      edit((note) => setByHand(note, { bypass }));
    },

    /** Round the selection, or else what is in view. */
    toggleLoop(): void {
      const { selection } = desk();
      const stretch =
        selection.length > 0 ? around(selection, CONTEXT_SECONDS) : { start: view.start, end: view.end() };
      player.setLoop(player.loop ? undefined : stretch);
      if (player.loop && !player.isPlaying()) player.play();
    },
  };
}
