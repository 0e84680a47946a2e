import { expect, it } from 'vitest';
import { clock, createNamer } from '../../lib/page/common/labels.ts';
import { scaleOf } from './helpers.ts';

it.each([
  ['E major', [4, 6, 8, 9, 11, 1, 3], 68, 'G♯4'],
  ['F minor', [5, 7, 8, 10, 0, 1, 3], 61, 'D♭4'],
  ['Eb minor', [3, 5, 6, 8, 10, 11, 1], 68, 'A♭4'],
  ['F# major', [3, 5, 6, 8, 10, 11, 1], 68, 'G♯4'],
  ['A harmonic minor', [9, 11, 0, 2, 4, 5, 8], 68, 'G♯4'],
  ['a scale with a neutral third', [0, 2, 4], 63.6, 'E4−40'],
  ['no key', [], 70, 'B♭4'],
])('spells a note as %s does', (key, pitchClasses, pitch, name) => {
  expect(createNamer(scaleOf(pitchClasses), key)(pitch)).toBe(name);
});

it('carries rounded seconds into the minutes', () => {
  expect([clock(59.96, 1), clock(67.3, 1), clock(1200, 0)]).toEqual(['1:00.0', '1:07.3', '20:00']);
});
