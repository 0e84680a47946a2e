// Version 2 of the notes file: a note's shape, and the options.
import { describe, expect, it } from 'vitest';
import { Engine, tune } from '../../lib/index.ts';
import { centsCurve, centsFrom, cut, decibels, differenceDb, median, power, sharpestEdge } from '../support/measure.ts';
import { A3, fromFunction, note, RATE, sameSamples, samplesOf } from '../support/signals.ts';

const fileOf = (notes, options?) => ({ version: 2, ...(options && { options }), notes });
const shaped = (shape) => fileOf([{ start: 0, length: 3, target: A3, ...shape }]);
const secondShaped = (shape) =>
  fileOf([
    { start: 0, length: 1, target: A3 },
    { start: 1, length: 1, target: A3, ...shape },
  ]);
const levelOf = (audio, from, to) => decibels(power(samplesOf(cut(audio, from, to))));

/** It climbs by 20 cents a second, with a vibrato of 30 cents. */
function climbing() {
  let turns = 0;
  return fromFunction(3, (t) => {
    turns += (220 * 2 ** ((20 * t + 30 * Math.sin(2 * Math.PI * 5.5 * t)) / 1200)) / RATE;
    return [1, 2, 3, 4].reduce((sum, k) => sum + (0.2 * Math.sin(2 * Math.PI * k * turns)) / k, 0);
  });
}

describe.each(['native', 'js'])("a note's shape, on the %s engine", (engine) => {
  const swingOf = (audio) => {
    const cents = centsCurve(A3, cut(audio, 1, 2));
    return Math.max(...cents) - Math.min(...cents);
  };

  it('keeps a share of the vibrato', async () => {
    const [all, half, none] = await Promise.all(
      [1, 0.5, 0].map((vibrato) => tune(climbing(), { engine, edits: shaped({ vibrato }) })),
    );
    expect(swingOf(half) / swingOf(all)).toBeCloseTo(0.5, 0.7);
    expect(swingOf(none) / swingOf(all)).toBeLessThan(0.2);
  });

  it.each([0, 0.5, 1])('keeps %d of the drift, round the target', async (drift) => {
    const tuned = await tune(climbing(), { engine, edits: shaped({ drift, vibrato: 0 }) });
    const [early, late] = [0.5, 2.5].map((at) => median(centsCurve(A3, cut(tuned, at - 0.18, at + 0.18))));
    expect(Math.abs(early + 20 * drift)).toBeLessThan(4);
    expect(Math.abs(late - 20 * drift)).toBeLessThan(4);
  });

  it.each([undefined, 5])(
    'changes one note in level and formants without a click, at a latency of %s',
    async (latency) => {
      const sung = note(A3, 2);
      const [plain, louder, brighter, whole] = await Promise.all(
        [[{}], [{ gain: 6 }], [{ formant: 4 }], [{}, 4]].map(([shape, formant]) =>
          tune(sung, { engine, latency, formant, edits: secondShaped(shape) }),
        ),
      );
      expect(levelOf(louder, 1.2, 1.8) - levelOf(plain, 1.2, 1.8)).toBeCloseTo(6, 1);
      for (const each of [louder, brighter]) expect(sameSamples(cut(each, 0, 0.9), cut(plain, 0, 0.9))).toBe(true);
      const edgeOf = (audio, from, to) => sharpestEdge(samplesOf(cut(audio, from, to)));
      for (const each of [louder, brighter])
        expect(edgeOf(each, 0.9, 1.2)).toBeLessThan(1.5 * Math.max(edgeOf(each, 0.5, 0.9), edgeOf(each, 1.3, 1.7)));
      expect(edgeOf(brighter, 1.3, 1.7) / edgeOf(whole, 1.3, 1.7)).toBeCloseTo(1, 0.7);
      expect(differenceDb(samplesOf(cut(brighter, 1.3, 1.7)), samplesOf(cut(plain, 1.3, 1.7)))).toBeGreaterThan(-15);
      expect(Math.abs(centsFrom(A3, cut(brighter, 1.3, 1.7)))).toBeLessThan(2);
    },
  );
});

describe("a notes file's options", () => {
  const sung = note(A3 + 0.3, 1);
  const notes = [{ start: 0, length: 0.5, target: A3 }];

  it.each([
    [{ preset: 'hard', transpose: 2 }, {}, { preset: 'hard', transpose: 2 }],
    [{ preset: 'hard', transpose: 2 }, { transpose: 0 }, { preset: 'hard' }],
    [{ key: 'F# major' }, { notes: ['B'] }, { notes: ['B'] }],
    [{ scale: 'thirds\n3\n400.\n800.\n2/1\n', backingLevel: 0 }, {}, { scale: 'thirds\n3\n400.\n800.\n2/1\n' }],
  ])('%j under %j come to %j', async (stored, given, meant) => {
    const wanted = await tune(sung, { ...meant, edits: fileOf(notes) });
    expect(sameSamples(await tune(sung, { ...given, edits: fileOf(notes, stored) }), wanted)).toBe(true);
  });

  it('come and go with set()', () => {
    const engine = new Engine({ sampleRate: RATE, latency: 5 });
    const centsAfter = (changes) => {
      const output = new Float32Array(samplesOf(sung).length);
      engine.set(changes);
      engine.process(sung.channelData, [output]);
      return centsFrom(A3, cut({ sampleRate: RATE, channelData: [output] }, 0.5, 0.9));
    };
    expect(centsAfter({ edits: fileOf([], { transpose: 2 }), key: 'A' })).toBeCloseTo(200, -1);
    expect(centsAfter({ edits: undefined })).toBeCloseTo(0, -1);
  });

  it.each([
    [{ scale: 'secret.txt' }, 'must be the text of its file'],
    [{ backing: 'band.wav' }, 'not one that a notes file holds'],
    [{ amount: 7 }, 'options: amount must be'],
  ])('refuse %j', async (options, message) => {
    await expect(tune(sung, { edits: fileOf(notes, options) })).rejects.toThrow(message);
  });
});
