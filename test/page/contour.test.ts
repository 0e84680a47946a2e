import { expect, it } from 'vitest';
import { packContours } from '../../lib/page/report/page-data.ts';
import type { Report } from '../../lib/page/report/types.ts';
import { decodeContour } from '../../lib/page/roll/data.ts';
import { hzOf } from '../support/measure.ts';
import { reportOf, silenceOf, takeOf } from './helpers.ts';

/** The pitches that the page's script draws, one every 5 ms. */
function drawn(changes: Partial<Report>) {
  const contours = packContours(reportOf(changes));
  const read = (base64: string) => Array.from(decodeContour(base64), (pitch) => Number(pitch.toFixed(2)));
  return { before: read(contours.before), after: read(contours.after) };
}

function drawnFrom(readings: [ms: number, pitch: number][]): number[] {
  const pitch = readings.map(([ms, pitch]) => ({ seconds: ms / 1000, hz: pitch === 0 ? 0 : hzOf(pitch) }));
  return drawn({ before: { ...silenceOf(4800), pitch } }).before;
}

it('reaches the page exact to a cent', () => {
  const { before, after } = drawn({});
  expect(before).toEqual(Array(100).fill(56.7));
  expect(after).toEqual(Array(100).fill(57));
});

it('is measured from the reference pitch', () => {
  expect(drawn({ referenceHz: 415.3 }).after[50]).toBe(58);
});

it('draws a transposed take on its targets', () => {
  const { before, after } = drawn({ transpose: 5, after: takeOf(62) });
  expect([before[50], after[50]]).toEqual([56.7, 57]);
});

it('joins a slide, but invents no pitches inside a leap', () => {
  expect(
    drawnFrom([
      [0, 60],
      [20, 61],
    ]).slice(0, 4),
  ).toEqual([60, 60.25, 60.5, 60.75]);
  expect(
    drawnFrom([
      [0, 60],
      [15, 72],
    ]).slice(0, 3),
  ).toEqual([60, 60, 72]);
});

it('leaves rests and gaps in the readings blank', () => {
  expect(
    drawnFrom([
      [0, 60],
      [10, 60],
      [20, 0],
      [30, 60],
      [90, 60],
    ]).slice(0, 18),
  ).toEqual([60, 60, ...Array(16).fill(0)]);
});
