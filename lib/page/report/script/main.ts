import { wireControls } from '../../roll/controls.ts';
import type { PageData } from '../../roll/data.ts';
import { decodeContour } from '../../roll/data.ts';
import { byId, followTheme } from '../../roll/dom.ts';
import { createFrames } from '../../roll/frames.ts';
import { wireGestures } from '../../roll/gestures.ts';
import { createOverview } from '../../roll/overview.ts';
import { createRoll } from '../../roll/roll.ts';
import { createRuler } from '../../roll/ruler.ts';
import { createView } from '../../roll/view.ts';
import { createErrorLane } from './error-lane.ts';
import { wireNoteList } from './note-list.ts';
import { createPlayer, type ReportPage } from './player.ts';
import { createSpectrogramLane } from './spectrogram-lane.ts';

const data: PageData = JSON.parse(byId('data').textContent);
const { redraw, start } = createFrames();

followTheme(redraw);
byId('players').hidden = true;
byId('timeline').hidden = false;
const view = createView(data, byId('lanes'), redraw);
const player = createPlayer({ before: byId('audio-before'), after: byId('audio-after') }, redraw);
const contours = { before: decodeContour(data.contours.before), after: decodeContour(data.contours.after) };
const page: ReportPage = { data, view, player, contours, redraw };
const lanes = [
  createOverview(page),
  createRuler(page),
  createRoll(page).draw,
  createErrorLane(page),
  createSpectrogramLane(page, 'before'),
  createSpectrogramLane(page, 'after'),
];
const indicators = [wireControls(page), wireNoteList(page)];
wireGestures(page);
new ResizeObserver(redraw).observe(byId('lanes'));
start(page, lanes, indicators);
