import { expect, it } from 'vitest';
import { isEdited, laidOver, moved, split, withEdgeAt, withoutEdits } from '../../../lib/page/editor/model/notes.ts';

const proposed = [60, 62, 64].map((target, at) => ({
  start: at,
  end: at + 1,
  sung: target,
  target,
  amount: 1,
  bypass: false,
  isUnsure: false,
}));
const shapeOf = (edits) =>
  laidOver(edits.filter(isEdited), proposed).map(({ start, end, target }) => [start, end, target]);

it.each([0.7, 1.3])(
  'a reset gives back a border that was moved to %d s, and leaves the neighbour its pitch',
  (seconds) => {
    const notes = withEdgeAt(proposed.with(1, moved(proposed[1], 1)), 0, 'end', seconds, 3);
    expect(shapeOf(notes)).toEqual([
      [0, seconds, 60],
      [seconds, 2, 63],
      [2, 3, 64],
    ]);
    expect(shapeOf(withoutEdits(notes, [notes[0]], proposed))).toEqual([
      [0, 1, 60],
      [1, 2, 63],
      [2, 3, 64],
    ]);
  },
);

it('a reset of one half undoes a split', () => {
  const notes = proposed.toSpliced(1, 1, ...split(proposed[1], 1.4));
  expect(withoutEdits(notes, [notes[2]], proposed)).toEqual([]);
});

it('a border leaves both notes long enough to be heard', () => {
  for (const seconds of [-5, 5])
    for (const [start, end] of shapeOf(withEdgeAt(proposed, 1, 'start', seconds, 3)))
      expect(end - start).toBeGreaterThan(0.05);
});
