import { clamp } from '../../../base/math.ts';
import { nearestIndex } from '../../../music/pitch.ts';
import { GUTTER_PIXELS } from '../../common/theme.ts';
import { byId } from '../../roll/dom.ts';
import { CLICK_PIXELS } from '../../roll/gestures.ts';
import { type Edge, moved, type Note } from '../model/notes.ts';
import type { Commands } from './commands.ts';
import type { Editor } from './editor.ts';

/** How far beside a note a press still takes it. */
const REACH_PIXELS = { mouse: 4, touch: 14 };
/** A press this near to a note's end takes that, if it leaves the middle half of the note. */
const EDGE_PIXELS = { mouse: 5, touch: 10 };
const WHEEL_PIXELS_PER_DOUBLING = 200;
/** A drag by cents is this much finer than the roll. */
const FINE_SHARE = 0.5;

interface Point {
  x: number;
  y: number;
}

interface Drag {
  move(to: Point, event: PointerEvent): void;
  end?(hasMoved: boolean): void;
}

/** Mouse and touch on the notes. A press that is not taken here goes on to the roll's own scrolling and seeking. */
export function wirePointer(editor: Editor, commands: Commands, yOf: (pitch: number) => number): void {
  const { view, player, landingOf } = editor;
  const [roll, band] = [byId('roll'), byId('band')];
  const session = () => editor.take.session;
  const isAdding = (event: MouseEvent): boolean =>
    event.shiftKey || event.ctrlKey || event.metaKey || byId('many').getAttribute('aria-pressed') === 'true';

  function pointOf({ clientX, clientY }: MouseEvent): Point {
    const { left, top } = roll.getBoundingClientRect();
    return { x: clientX - left, y: clientY - top };
  }

  function noteAt({ x, y }: Point, reach: number): Note | undefined {
    const distanceOf = (note: Note): number =>
      Math.hypot(
        Math.max(0, view.xOf(note.start) - x, x - view.xOf(note.end)),
        Math.max(0, Math.abs(y - yOf(landingOf(note))) - (yOf(0) - yOf(0.5))),
      );
    const [nearest] = view.within(session().notes).sort((a, b) => distanceOf(a) - distanceOf(b));
    return nearest && x >= GUTTER_PIXELS && distanceOf(nearest) <= reach ? nearest : undefined;
  }

  function edgeAt(note: Note, { x }: Point, reach: number): Edge | undefined {
    const [left, right] = [view.xOf(note.start), view.xOf(note.end)];
    const near = Math.min(reach, (right - left) / 4);
    return x < left + near ? 'start' : x > right - near ? 'end' : undefined;
  }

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
    let last: string | undefined;
    return {
      move(to, { altKey, shiftKey }) {
        const semitones = pitchAt(to.y) - pitchAt(from.y);
        const free = altKey
          ? Math.round(100 * FINE_SHARE * semitones) / 100
          : shiftKey
            ? Math.round(semitones)
            : undefined;
        const [first, reached] = [note.target, note.target + semitones].map((pitch) => nearestIndex(pitches, pitch));
        // A note outside the key stays until a note of the key is nearer.
        const stays =
          free === undefined ? Math.abs(semitones) <= Math.abs(note.target + semitones - pitches[reached]) : free === 0;
        const mark = stays ? undefined : `${free ?? `to ${reached}`}`;
        if (mark === last) return;
        last = mark;
        const stepped = ({ target }: Note): number =>
          pitches[clamp(nearestIndex(pitches, target) + reached - first, 0, pitches.length - 1)] - target;
        if (stays) return undo(gesture);
        commands.edit((each) => {
          const origin = origins.get(each.start) ?? each;
          return moved(origin, free ?? stepped(origin));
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

  /** Follows a press until it ends, or Esc takes it back. */
  function follow(event: PointerEvent, begin: (from: Point, gesture: object) => Drag): void {
    const [from, listening, target] = [pointOf(event), new AbortController(), event.target as HTMLElement];
    const { loop } = player;
    event.stopPropagation();
    target.setPointerCapture(event.pointerId);
    editor.isHeld = true;
    const drag = begin(from, listening);
    const { selection } = session();
    let hasMoved = false;
    const stop = (): void => {
      listening.abort();
      [editor.isHeld, band.hidden] = [false, true];
      editor.redraw();
    };
    const cancel = (): void => {
      stop();
      session().select(selection);
      player.setLoop(loop);
      if (hasMoved) undo(listening);
    };
    const onPointer = (next: PointerEvent): void => {
      if (next.pointerId !== event.pointerId) return;
      const to = pointOf(next);
      hasMoved ||= Math.hypot(to.x - from.x, to.y - from.y) >= CLICK_PIXELS;
      if (next.type === 'pointerup') {
        stop();
        drag.end?.(hasMoved);
      } else if (next.type === 'pointercancel') stop();
      else if (hasMoved) drag.move(to, next);
    };
    for (const type of ['pointermove', 'pointerup', 'pointercancel'] as const)
      target.addEventListener(type, onPointer, listening);
    addEventListener('keydown', ({ key }) => key === 'Escape' && cancel(), listening);
  }

  const isFirstPress = ({ button, isPrimary }: PointerEvent): boolean => button === 0 && isPrimary;
  byId('ruler').addEventListener('pointerdown', (event) => isFirstPress(event) && follow(event, dragLoop));
  roll.addEventListener('pointerdown', (event) => {
    if (!isFirstPress(event)) return;
    const [point, hand, adds] = [
      pointOf(event),
      event.pointerType === 'touch' ? 'touch' : 'mouse',
      isAdding(event),
    ] as const;
    const note = noteAt(point, REACH_PIXELS[hand]);
    const edge = note && !adds && edgeAt(note, point, EDGE_PIXELS[hand]);
    if (point.x < GUTTER_PIXELS) follow(event, dragKeyboard);
    else if (note && edge) follow(event, (from, gesture) => dragEdge(note, edge, from, gesture));
    else if (note) follow(event, (from, gesture) => dragNotes(note, from, adds, gesture));
    else if (hand === 'mouse' || adds) follow(event, (from) => dragBand(from, adds));
  });

  roll.addEventListener('pointermove', (event) => {
    if (editor.isHeld) return;
    const point = pointOf(event);
    const note = noteAt(point, REACH_PIXELS.mouse);
    const cursor = note && (edgeAt(note, point, EDGE_PIXELS.mouse) ? 'ew-resize' : 'ns-resize');
    roll.style.cursor = point.x < GUTTER_PIXELS ? 'grab' : (cursor ?? '');
  });
  roll.addEventListener('wheel', (event) => {
    if (!event.altKey && pointOf(event).x >= GUTTER_PIXELS) return;
    event.preventDefault();
    event.stopPropagation();
    commands.zoomPitch(2 ** (-event.deltaY / WHEEL_PIXELS_PER_DOUBLING));
  });
  roll.addEventListener('dblclick', (event) => {
    const point = pointOf(event);
    if (!isAdding(event) && noteAt(point, REACH_PIXELS.mouse)) commands.splitAt(view.timeAt(point.x));
  });
}
