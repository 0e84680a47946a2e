import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { median } from '../../lib/base/math.ts';
import { ANY_KEY, inKey } from '../../lib/music/meant/prior.ts';
import { interpret, observe } from '../../lib/music/meant/whole-take.ts';
import { asAmateur, ODE_TO_JOY } from '../../lib/music/synth/amateur.ts';
import { whiteNoise } from '../../lib/music/synth/singer.ts';

const ODE = ODE_TO_JOY.map(([pitch]) => pitch);
const SONG = [...ODE, ...ODE, ...ODE, ...ODE];
const SEEDS = [1, 2, 3, 4, 5];

function meantIn(tune: number[], habits, prior = ANY_KEY) {
  const notes = asAmateur(
    tune.map((pitch) => [pitch, 0.42, 0.08]),
    { from: 0, to: 0, ...habits },
  );
  const sung = notes.map((note) => ({
    ...note,
    centre: note.pitch,
    spread: 0.05,
    endSeconds: note.startSeconds + note.seconds,
  }));
  return interpret(observe(sung), prior).notes;
}
const targetsIn = (...given: Parameters<typeof meantIn>) => meantIn(...given).map(({ target }) => target);

describe('the model of the meant note', () => {
  it.each([
    ['a twelve-note row', [58, 69, 65, 66, 61, 59, 60, 68, 64, 63, 62, 67]],
    ['a chromatic scale', Array.from({ length: 13 }, (_, step) => 55 + step)],
    ['a blues line', [0, 3, 5, 6, 7, 10, 7, 6, 5, 3, 0, 3, 4, 7, 10, 12, 10, 7, 6, 5, 3, 0].map((step) => 57 + step)],
    ['a harmonic minor scale', [0, 2, 3, 5, 7, 8, 11, 12, 11, 8, 7, 5, 3, 2, -1, 0].map((step) => 57 + step)],
    ['a tune that lifts by a semitone', [...ODE, ...ODE.map((pitch) => pitch + 1)]],
    ['one accidental', [...ODE.slice(0, 4), 68, ...ODE.slice(4)]],
  ])('leaves %s as it was well sung', (_, tune) => {
    for (const seed of SEEDS) expect(targetsIn(tune, { scatter: 0.07, seed })).toEqual(tune);
  });

  it.each([
    ['sinks by most of a semitone', { from: 0.1, to: -0.8 }],
    ['sits between two keys', { from: -0.42, to: -0.42 }],
  ])('keeps a singer who %s in one key', (_, habits) => {
    for (const seed of SEEDS)
      expect(targetsIn([...ODE, ...ODE], { ...habits, scatter: 0.13, seed })).toEqual([...ODE, ...ODE]);
  });

  it('puts a take in the nearest key, unless one is named', () => {
    const habits = { from: 0.65, to: 0.65, scatter: 0.1 };
    expect(targetsIn(ODE, habits)).toEqual(ODE.map((pitch) => pitch + 1));
    expect(targetsIn(ODE, habits, inKey({ tonic: 2, mode: 'major' }))).toEqual(ODE);
  });

  it('never moves a voice far, however far it wanders', () => {
    const long = Array.from({ length: 20 }, () => ODE).flat();
    expect(meantIn(long, { to: -7, scatter: 0.1 }).filter(({ offset }) => Math.abs(offset) > 2)).toEqual([]);
  });

  it('is least sure of the note that lies between two of the key', () => {
    const sureness = meantIn(ODE.with(16, 66.5), { scatter: 0.1 }).map((note) => note.sureness);
    expect(sureness.indexOf(Math.min(...sureness))).toBe(16);
  });

  it.each([-0.4, 0, 0.35])(
    'keeps a loose singer who sits %s from a band in its key, in a song and in a few bars',
    (at) => {
      for (const seed of SEEDS) {
        for (const tune of [SONG, SONG.slice(30, 60)]) {
          const targets = targetsIn(tune, { from: at, to: at, scatter: at === 0 ? 0.3 : 0.18, seed });
          expect(targets.filter((target, index) => target === tune[index]).length / tune.length).toBeGreaterThan(0.85);
        }
      }
    },
  );

  it.each([1, 2, 5])('keeps a change of key by %s in a loose singer', (lift) => {
    const tune = [...SONG, ...SONG.map((pitch) => pitch + lift)];
    for (const seed of SEEDS) {
      const targets = targetsIn(tune, { scatter: 0.2, seed });
      expect(targets.filter((target, at) => target !== tune[at]).length).toBeLessThan(0.03 * tune.length);
    }
  });

  it('keeps the accidentals that a fair singer comes back to', () => {
    const tune = SONG.map((pitch, at) => (pitch === 67 && at % 30 < 15 ? 68 : pitch));
    for (const seed of SEEDS) expect(targetsIn(tune, { scatter: 0.12, seed })).toEqual(tune);
  });

  it('takes the nearest notes, or nearly, where no key explains the pitches', () => {
    for (const seed of SEEDS) {
      const noise = whiteNoise(seed);
      const pitches = Array.from({ length: 80 }, () => 55 + 4 * noise());
      const far = targetsIn(pitches, { scatter: 0 }).filter((target, at) => Math.abs(target - pitches[at]) > 0.7);
      expect(far.length).toBeLessThan(4);
    }
  });

  it('gives a take that is too long to weigh at once the same notes', () => {
    const long = Array.from({ length: 10 }, () => SONG).flat();
    expect(targetsIn(long, { from: -0.35, to: -0.35, scatter: 0.1 })).toEqual(long);
  });
});

it('finds the median of any list', () => {
  const lists = fc.array(fc.integer({ min: -9, max: 9 }), { minLength: 1, maxLength: 40 });
  fc.assert(
    fc.property(lists, (list) => median(list) === list.toSorted((a, b) => a - b)[list.length >> 1]),
    { seed: 1 },
  );
});
