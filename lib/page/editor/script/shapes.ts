// How notes look on the roll.

import { clamp } from '../../../base/math.ts';
import { SHAPE_FIELDS } from '../../../music/notes-file.ts';
import { COLOURS, FONT, GUTTER_PIXELS } from '../../common/theme.ts';
import type { ChooseRange, PitchRange } from '../../roll/pitch-range.ts';
import type { RollOptions } from '../../roll/roll.ts';
import type { Surface } from '../../roll/surface.ts';
import type { Curve, Note } from '../model/notes.ts';
import type { Editor } from './editor.ts';

/** Half the thickness of the loudest note. */
const LOUDEST = { semitones: 0.6, mostPixels: 26, leastPixels: 5 };
const POINT_PIXELS = 3;
const TAPER_PIXELS = 7;
const BADGE_PIXELS = 7;
/** The roll keeps its range while that has no more than this to spare, so that notes seldom shift under the eye. */
const SLACK_SEMITONES = 5;

export const colourOf = ({ bypass, isUnsure, pin }: Note): string =>
  bypass ? COLOURS.muted : isUnsure ? COLOURS.unsure : pin ? COLOURS.hand : COLOURS.note;

const isShaped = (note: Note): boolean => SHAPE_FIELDS.some((field) => note[field] !== undefined);

export function createShapes(editor: Editor): Required<RollOptions> {
  const { view, landingOf } = editor;
  const loudest = new WeakMap<Curve, number>();

  /** The outline of a note's loudness, round the pitch where it lands. */
  function outlineOf(note: Note, y: number, half: number): Path2D {
    const { curve } = editor.take.session;
    const { firstSeconds, stepSeconds, levels } = curve;
    const most = loudest.get(curve) ?? levels.reduce((level, next) => Math.max(level, next), 1e-9);
    loudest.set(curve, most);
    const [left, right] = [view.xOf(note.start), Math.max(view.xOf(note.end) - 1, view.xOf(note.start) + 1)];
    const count = Math.max(2, Math.ceil((right - left) / POINT_PIXELS));
    const gain = note.bypass ? 1 : 10 ** ((note.gain ?? 0) / 20);
    const points: [number, number][] = [];
    for (let point = 0; point <= count; point++) {
      const x = left + ((right - left) * point) / count;
      if (x < 0 || x > GUTTER_PIXELS + view.width + POINT_PIXELS) continue;
      const level = gain * (levels[Math.round((view.timeAt(x) - firstSeconds) / stepSeconds)] ?? 0);
      const taper = Math.min(1, Math.min(x - left, right - x) / Math.min(TAPER_PIXELS, (right - left) / 2));
      points.push([
        x,
        1 + half * (0.12 + 0.88 * Math.sqrt(level / most)) * Math.sqrt(Math.max(0, taper * (2 - taper))),
      ]);
    }
    const path = new Path2D();
    for (const [x, reach] of points) path.lineTo(x, y - reach);
    for (const [x, reach] of points.reverse()) path.lineTo(x, y + reach);
    path.closePath();
    return path;
  }

  function drawShape({ pen, box }: Surface, note: Note, yOf: (pitch: number) => number, half: number): void {
    const [colour, isSelected] = [colourOf(note), editor.take.session.isSelected(note)];
    const [left, right] = [view.xOf(note.start), view.xOf(note.end)];
    if (isSelected) box(`${COLOURS.text}10`, left, 0, right - left, pen.canvas.height);
    // A note that stops short of its target shows where that is.
    if (Math.abs(landingOf(note) - note.target) > 0.01) box(`${colour}b0`, left, yOf(note.target) - 1, right - left, 2);
    const outline = outlineOf(note, yOf(landingOf(note)), half);
    pen.fillStyle = colour + (note.bypass ? '20' : isSelected ? '90' : '55');
    pen.fill(outline);
    pen.setLineDash(note.bypass ? [3, 4] : []);
    Object.assign(
      pen,
      isSelected ? { strokeStyle: COLOURS.text, lineWidth: 2 } : { strokeStyle: colour, lineWidth: 1 },
    );
    pen.stroke(outline);
    pen.setLineDash([]);
  }

  /** Colour is never the only sign: an unsure note has a question mark, one set by hand a dot, and a shaped one a wave. */
  function drawLabel({ pen, box, text }: Surface, note: Note, top: number, isAtCursor: boolean): void {
    const [left, right] = [Math.max(GUTTER_PIXELS, view.xOf(note.start)), view.xOf(note.end)];
    const [x, y] = [(left + right) / 2, Math.max(BADGE_PIXELS + 1, top - BADGE_PIXELS - 3)];
    const label = `${note.pin ? '● ' : ''}${editor.nameOf(note.target)}${isShaped(note) ? ' ~' : ''}${note.isUnsure ? ' ?' : ''}`;
    pen.font = `600 11px ${FONT}`;
    const width = pen.measureText(label).width + 8;
    const isShown = width < right - left + 10 || isAtCursor;
    if (note.isUnsure) {
      const badge = isShown ? width : 2 * BADGE_PIXELS;
      box(COLOURS.unsure, x - badge / 2, y - BADGE_PIXELS, badge, 2 * BADGE_PIXELS, BADGE_PIXELS);
      text(COLOURS.card, isShown ? label : '?', x, y + 0.5, 'center');
    } else if (isShown) {
      box(`${COLOURS.lane}c0`, x - width / 2, y - BADGE_PIXELS, width, 2 * BADGE_PIXELS, BADGE_PIXELS);
      text(colourOf(note), label, x, y + 0.5, 'center');
    } else if (note.pin) text(colourOf(note), '●', x, y, 'center');
  }

  let shownFactor = 1;
  const chooseRange: ChooseRange = (fit, goal) => {
    const { factor, middle } = editor.pitchZoom;
    const around = (pitch: number, span: number): PitchRange => ({ low: pitch - span / 2, high: pitch + span / 2 });
    if (editor.isHeld) return middle === undefined ? goal : around(middle, goal.high - goal.low);
    const { session } = editor.take;
    const musts = view
      .within(session.notes)
      .filter((note) => session.isSelected(note) || note.pin)
      .map(landingOf);
    const [low, high] = [
      Math.min(fit.low, ...musts.map((pitch) => pitch - 2)),
      Math.max(fit.high, ...musts.map((pitch) => pitch + 2)),
    ];
    const isRezoomed = factor !== shownFactor;
    shownFactor = factor;
    if (factor !== 1 || middle !== undefined) {
      const [cursor] = view.within(session.cursor ? [session.cursor] : []);
      const span = isRezoomed ? clamp((high - low) / factor, 3, 96) : goal.high - goal.low;
      const [now, wanted] = [(goal.low + goal.high) / 2, cursor ? landingOf(cursor) : (low + high) / 2];
      return around(middle ?? (!isRezoomed && Math.abs(wanted - now) < span / 2 - 1 ? now : wanted), span);
    }
    const isRoomy = !isRezoomed && goal.low <= low + 0.9 && goal.high >= high - 0.9;
    return isRoomy && goal.high - goal.low <= high - low + SLACK_SEMITONES ? goal : { low, high };
  };

  return {
    chooseRange,
    drawNotes(surface, yOf) {
      const notes = view.within(editor.take.session.notes);
      const half = clamp(yOf(0) - yOf(LOUDEST.semitones), LOUDEST.leastPixels, LOUDEST.mostPixels);
      for (const note of notes) drawShape(surface, note, yOf, half);
      return () => {
        const { cursor } = editor.take.session;
        for (const note of notes) drawLabel(surface, note, yOf(landingOf(note)) - half, note === cursor);
      };
    },
  };
}
