import { expect, it } from 'vitest';
import type { PageNote } from '../../lib/page/roll/data.ts';
import { pitchesToShow } from '../../lib/page/roll/pitch-range.ts';

const noteOf = (target: number, seconds: number, before = 0) =>
  ({ start: 0, end: seconds, target, cents: { before, after: 0 } }) as PageNote;

it.each([
  ['leaves out a squeak and a creak', [noteOf(82, 0.07), noteOf(50, 0.4), noteOf(53, 0.8), noteOf(38, 0.1)], [50, 53]],
  ['keeps a held leap of two octaves', [noteOf(48, 0.5), noteOf(72, 0.5)], [48, 72]],
  [
    'follows a quick run away from a held note',
    [noteOf(60, 1), ...[64, 67, 72, 76].map((pitch) => noteOf(pitch, 0.1))],
    [60, 76],
  ],
  ['shows quick notes when there are no others', [noteOf(50, 0.1), noteOf(70, 0.1)], [50, 70]],
  ['shows what was sung as well as a distant target', [noteOf(60, 1, -520)], [55, 60]],
])('the roll %s', (_, notes, range) => {
  const pitches = pitchesToShow(notes);
  expect([Math.min(...pitches), Math.max(...pitches)]).toEqual(range);
});
