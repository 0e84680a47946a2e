import { clamp } from '../../../base/math.ts';
import { nearestIndex } from '../../../music/pitch.ts';
import { GUTTER_PIXELS } from '../../common/theme.ts';
import { byId } from '../../roll/dom.ts';
import { CLICK_PIXELS } from '../../roll/gestures.ts';
import { type Edge, moved, type Note } from '../model/notes.ts';
import type { Commands } from './commands.ts';
import type { Editor } from './editor.ts';

/** A drag by cents is this much finer than the roll. */
const FINE_SHARE = 0.5;

export interface Point {
  x: number;
  y: number;
}

export interface Drag {
  move(to: Point, event: PointerEvent): void;
  end?(hasMoved: boolean): void;
}

/** The shift of each target when the `held` one is dragged to the nearest of `pitches`. One outside them stays until another is nearer. */
function snapped(pitches: readonly number[], held: number, semitones: number): (target: number) => number {
  const reached = nearestIndex(pitches, held + semitones);
  if (Math.abs(semitones) <= Math.abs(held + semitones - pitches[reached])) return () => 0;
  const steps = reached - nearestIndex(pitches, held);
  return (target) => pitches[clamp(nearestIndex(pitches, target) + steps, 0, pitches.length - 1)] - target;
}

/** What each kind of drag does. */
export function createDrags(editor: Editor, commands: Commands, yOf: (pitch: number) => number) {
  const { view, player, landingOf } = editor;
  const [roll, band] = [byId('roll'), byId('band')];
  const session = () => editor.take.session;
  const pitchAt = (y: number): number => (yOf(0) - y) / (yOf(0) - yOf(1));

  function dragEdge(note: Note, edge: Edge, from: Point, gesture: object): Drag {
    const { notes } = session();
    commands.select([note]);
    return {
      move: (to) => commands.moveEdge(notes, note, edge, note[edge] + view.timeAt(to.x) - view.timeAt(from.x), gesture),
      end: () => editor.refresh(session().cursor),
    };
  }

  function dragKeyboard(from: Point): Drag {
    const middle = pitchAt(roll.clientHeight / 2);
    return {
      move(to) {
        editor.pitchZoom.middle = clamp(middle + pitchAt(from.y) - pitchAt(to.y), 12, 115);
        editor.redraw();
      },
    };
  }

  function dragLoop(from: Point): Drag {
    return {
      move(to) {
        const [start, end] = [Math.min(from.x, to.x), Math.max(from.x, to.x)].map(view.timeAt);
        if (Math.abs(to.x - from.x) >= CLICK_PIXELS && end > 0 && start < editor.data.seconds)
          player.setLoop({ start, end });
      },
      end: (hasMoved) => hasMoved || from.x < GUTTER_PIXELS || player.seek(view.timeAt(from.x)),
    };
  }

  /** Every selected note goes by as many steps of the key as the one that is held. Shift goes by semitones, and Alt by cents. */
  function dragNotes(note: Note, from: Point, adds: boolean, gesture: object): Drag {
    const [{ selection }, wasSelected] = [session(), session().isSelected(note)];
    commands.select(wasSelected ? selection : [...(adds ? selection : []), note], note);
    const origins = new Map(session().selection.map((each) => [each.start, each]));
    const { pitches } = session().proposal.grid;
    let last = 0;
    return {
      move(to, { altKey, shiftKey }) {
        const semitones = pitchAt(to.y) - pitchAt(from.y);
        const shiftOf = altKey
          ? () => Math.round(100 * FINE_SHARE * semitones) / 100
          : shiftKey
            ? () => Math.round(semitones)
            : snapped(pitches, note.target, semitones);
        if (shiftOf(note.target) === last) return;
        last = shiftOf(note.target);
        if (last === 0) return undo(gesture);
        commands.edit((each) => {
          const origin = origins.get(each.start) ?? each;
          return moved(origin, shiftOf(origin.target));
        }, gesture);
      },
      end(hasMoved) {
        if (hasMoved) return;
        if (!adds) commands.select([note]);
        else if (wasSelected) commands.select(selection.filter((each) => each !== note));
        if (session().isSelected(note)) editor.refresh(note);
      },
    };
  }

  function dragBand(from: Point, adds: boolean): Drag {
    const before = adds ? session().selection : [];
    return {
      move(to) {
        const [left, right, top, bottom] = [
          Math.min(from.x, to.x),
          Math.max(from.x, to.x),
          Math.min(from.y, to.y),
          Math.max(from.y, to.y),
        ];
        const box = { left, top: top + roll.offsetTop, width: right - left, height: bottom - top };
        for (const [side, pixels] of Object.entries(box)) band.style.setProperty(side, `${pixels}px`);
        band.hidden = false;
        const isCaught = (note: Note): boolean =>
          view.xOf(note.end) > left &&
          view.xOf(note.start) < right &&
          yOf(landingOf(note) - 0.3) > top &&
          yOf(landingOf(note) + 0.3) < bottom;
        commands.select([...before, ...view.within(session().notes).filter(isCaught)]);
      },
      end(hasMoved) {
        if (hasMoved || adds) return;
        commands.select([]);
        if (from.x >= GUTTER_PIXELS) player.seek(view.timeAt(from.x));
      },
    };
  }

  function undo(gesture: object): void {
    session().history.cancel(gesture);
    editor.refresh();
    editor.save();
  }

  return { dragEdge, dragKeyboard, dragLoop, dragNotes, dragBand, undo };
}
