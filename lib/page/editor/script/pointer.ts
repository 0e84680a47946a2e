import { GUTTER_PIXELS } from '../../common/theme.ts';
import { byId } from '../../roll/dom.ts';
import { CLICK_PIXELS } from '../../roll/gestures.ts';
import type { Edge, Note } from '../model/notes.ts';
import type { Commands } from './commands.ts';
import { createDrags, type Drag, type Point } from './drags.ts';
import type { Editor } from './editor.ts';

/** How far beside a note a press still takes it. */
const REACH_PIXELS = { mouse: 4, touch: 14 };
/** A press this near to a note's end takes that, if it leaves the middle half of the note. */
const EDGE_PIXELS = { mouse: 5, touch: 10 };
const WHEEL_PIXELS_PER_DOUBLING = 200;

/** Mouse and touch on the notes. A press that is not taken here goes on to the roll's own scrolling and seeking. */
export function wirePointer(editor: Editor, commands: Commands, yOf: (pitch: number) => number): void {
  const { view, player, landingOf } = editor;
  const [roll, band] = [byId('roll'), byId('band')];
  const { dragEdge, dragKeyboard, dragLoop, dragNotes, dragBand, undo } = createDrags(editor, commands, yOf);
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
    const [point, adds] = [pointOf(event), isAdding(event)];
    const hand = event.pointerType === 'touch' ? 'touch' : 'mouse';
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
