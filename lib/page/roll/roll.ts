import { COLOURS } from '../common/theme.ts';
import type { Side } from './data.ts';
import { LEAP_SEMITONES } from './data.ts';
import { createKeyboard, isBlack } from './keyboard.ts';
import type { Page } from './page.ts';
import { type ChooseRange, createPitchRange } from './pitch-range.ts';
import { createSurface, type Surface } from './surface.ts';

/** Finer detail cannot be seen, and a whole song would take too long to draw. */
const FINEST_PIXELS = 1.7;

/** The line through a contour from step `first` to `last`, broken at rests and leaps. */
function traceContour(
  contour: Float32Array,
  [first, last]: readonly [number, number],
  xOfStep: (step: number) => number,
  yOfPitch: (pitch: number) => number,
): Path2D {
  const stride = Math.max(1, Math.floor(FINEST_PIXELS / (xOfStep(1) - xOfStep(0))));
  const path = new Path2D();
  let isPenDown = false;
  for (let step = Math.max(0, Math.floor(first)); step <= Math.min(Math.ceil(last), contour.length - 1); step++) {
    if (contour[step] === 0 || Math.abs(contour[step] - contour[step - 1]) > LEAP_SEMITONES) isPenDown = false;
    // The same steps are picked wherever the view starts, or the line would shimmer as it scrolls.
    if (contour[step] === 0 || step % stride !== 0) continue;
    path[isPenDown ? 'lineTo' : 'moveTo'](xOfStep(step), yOfPitch(contour[step]));
    isPenDown = true;
  }
  return path;
}

const EDGE_SECONDS = 0.02;

export interface RollOptions {
  /** In place of the plain bars. It is called under the contours, and what it returns is called over them. */
  drawNotes?(surface: Surface, yOf: (pitch: number) => number): () => void;
  chooseRange?: ChooseRange;
}

/** The pitch before and after, over the lanes of the key and a bar for each note's target. */
export function createRoll(page: Page, { drawNotes, chooseRange }: RollOptions = {}) {
  const { data, view, player, contours } = page;
  const surface = createSurface('roll');
  const drawKeyboard = createKeyboard(page, surface);
  const pitchRange = createPitchRange(page, chooseRange);
  let range = pitchRange.whole();
  const yOf = (pitch: number) => (surface.height * (range.high - pitch)) / (range.high - range.low);

  function drawLanes(): void {
    const isChromatic = data.scale.every(({ pitch }, index) => pitch === data.scale[0].pitch + index);
    const lanes = data.scale.filter(({ pitch }) => pitch > range.low - 1 && pitch < range.high + 1);
    const height = yOf(0) - yOf(1);
    // With every note in the key, the piano's own pattern is all that there is to go by.
    const lit = lanes.filter(({ pitch }) => !(isChromatic && isBlack(pitch)));
    for (const { pitch } of lit) surface.box(COLOURS.lane, 0, yOf(pitch + 0.5) + 0.5, surface.width, height - 1);
    for (const { pitch } of lanes) surface.box(COLOURS.line, 0, yOf(pitch) - 0.5, surface.width, 1);
  }

  function drawTargets(): void {
    for (const { start, end, target } of view.within(data.notes)) {
      const [x, width] = [view.xOf(start), Math.max(1, view.xOf(end) - view.xOf(start) - 1)];
      surface.box(`${COLOURS.note}38`, x, yOf(target + 0.45), width, yOf(0) - yOf(0.9), 4);
      surface.box(`${COLOURS.note}99`, x, yOf(target) - 0.5, width, 1);
    }
  }

  function drawContour(side: Side): void {
    const [{ pen }, { stepSeconds }] = [surface, data];
    const trace = (from: number, to: number): Path2D =>
      traceContour(contours[side], [from / stepSeconds, to / stepSeconds], (step) => view.xOf(step * stepSeconds), yOf);
    // Thick lines would merge into a blot when a long stretch is in view.
    const isClose = view.width / view.span > 30;
    const isHeard = side === player.side();
    pen.strokeStyle = COLOURS[side] + (isHeard ? '' : 'cc');
    pen.lineWidth = isClose ? (isHeard ? 2.25 : 1.5) : 1 / devicePixelRatio;
    if (!drawNotes) {
      pen.stroke(trace(view.start, view.end()));
      return;
    }
    // The pitch of a consonant leaps about, and would draw the eye from the notes.
    const [notes, rests] = [new Path2D(), new Path2D()];
    let last = view.start;
    for (const { start, end } of view.within(data.notes)) {
      const [from, to] = [Math.max(view.start, start + EDGE_SECONDS), Math.min(view.end(), end - EDGE_SECONDS)];
      rests.addPath(trace(last, from));
      notes.addPath(trace(from, to));
      last = to;
    }
    rests.addPath(trace(last, view.end()));
    pen.stroke(notes);
    Object.assign(pen, { strokeStyle: `${COLOURS[side]}60`, lineWidth: 1 });
    pen.stroke(rests);
  }

  function draw(): void {
    surface.clear();
    range = pitchRange.glide();
    drawLanes();
    const drawOver = drawNotes?.(surface, yOf);
    if (!drawNotes) drawTargets();
    drawContour(player.side() === 'after' ? 'before' : 'after');
    drawContour(player.side());
    drawOver?.();
    drawKeyboard(range, yOf);
  }
  return { draw, yOf };
}
