// Singers who hear a band that the tuner does not. A stretch that is a semitone off is worse than no tuning.
import { describe, expect, it } from 'vitest';
import { analyse, tune } from '../../lib/index.ts';
import { asAmateur, ODE_TO_JOY } from '../../lib/music/synth/amateur.ts';
import { whiteNoise } from '../../lib/music/synth/singer.ts';
import { landings, record, shareOnTarget } from '../support/amateurs.ts';
import { band } from '../support/band.ts';
import { engines } from '../support/engines.ts';
import { centsCurve, centsFrom, cut, mean } from '../support/measure.ts';
import { glide, note, samplesOf } from '../support/signals.ts';
import { catchWarnings } from '../support/warnings.ts';

const TWICE = [...ODE_TO_JOY, ...ODE_TO_JOY];
const moved = (semitones: number) => TWICE.map(([pitch, ...times]) => [pitch + semitones, ...times]);
const STEADY = { from: 0, to: 0, scatter: 0.08 };
const A3 = 57;

describe.each(engines)('a stream on %s', (engine) => {
  const live = { engine, latency: 5 };

  it('recovers from a start that slid into the wrong key', async () => {
    const start = ODE_TO_JOY.slice(0, 10).map(([pitch, ...times], at) => [pitch - 1 + at / 10, ...times]);
    const notes = asAmateur([...start, ...ODE_TO_JOY], STEADY);
    expect(shareOnTarget(notes.slice(-15), await tune(record(notes), live))).toBe(1);
  });

  it('keeps a lift by a semitone', async () => {
    const notes = asAmateur([...ODE_TO_JOY, ...moved(1).slice(30)], { ...STEADY, scatter: 0.12 });
    expect(shareOnTarget(notes.slice(-22), await tune(record(notes), live))).toBe(1);
  });

  it('centres quick notes that are joined, and sung flat', async () => {
    const notes = asAmateur(
      ODE_TO_JOY.filter(([pitch], at) => pitch !== ODE_TO_JOY[at - 1]?.[0]).map(([pitch]) => [pitch, 0.26]),
      { from: -0.2, to: -0.2, scatter: 0.15 },
    );
    const centred = landings(notes, await tune(record(notes), live)).filter((cents) => Math.abs(cents) < 10);
    expect(centred.length / notes.length).toBeGreaterThan(0.8);
  });

  it('keeps a scoop', async () => {
    const scooped = glide(0.7, (t) => A3 - 1.5 * Math.max(0, 1 - t / 0.12));
    const [before, after] = [scooped, await tune(scooped, live)].map((audio) => centsCurve(A3, cut(audio, 0.02, 0.12)));
    expect(Math.abs(mean(after) / mean(before) - 1)).toBeLessThan(0.15);
  });

  it.each([undefined, 5, 22, 200])(
    'centres a vibrato of 130 cents as one note, with a latency of %s',
    async (latency) => {
      const wide = note(A3 + 0.2, 3, { vibratoHz: 5 }, { vibratoCents: 130 });
      for (const key of [undefined, 'chromatic']) {
        const curve = centsCurve(A3, cut(await tune(wide, { engine, latency, key }), 0.8, 2.8));
        expect(Math.abs(mean(curve))).toBeLessThan(5);
        expect(Math.max(...curve) - Math.min(...curve)).toBeGreaterThan(225);
      }
    },
  );
});

it('lists a vibrato of 130 cents as one note, and quick notes a tone apart as many', async () => {
  const targetsOf = async (audio) => (await analyse(audio)).notes.notes.map(({ target }) => target);
  expect(await targetsOf(note(A3 + 0.2, 3, { vibratoHz: 5 }, { vibratoCents: 130 }))).toEqual(['A3']);
  const quick = Array.from({ length: 10 }, (_, at) => ({ pitch: A3 + 2 * (at % 2), seconds: 0.16 }));
  expect(await targetsOf(record(quick))).toEqual(quick.map((_, at) => (at % 2 ? 'B3' : 'A3')));
});

it('picks the same notes when a loose take comes 3 ms later, or with hiss', async () => {
  const take = record(asAmateur(TWICE, { from: -0.3, to: -0.3, scatter: 0.28, seed: 7 }));
  const noise = whiteNoise(1);
  const variants = [
    samplesOf(take),
    Float32Array.from([...new Float32Array(48), ...samplesOf(take)]),
    samplesOf(take).map((sample) => sample + 0.003 * noise()),
  ];
  const [first, ...others] = await Promise.all(
    variants.map(async (samples) => (await analyse({ ...take, channelData: [samples] })).notes.notes),
  );
  for (const notes of others) expect(notes.map(({ target }) => target)).toEqual(first.map(({ target }) => target));
});

it.each(['natural', 'hard'])('moves the soft, voiced onset of a note with it, under %s', async (preset) => {
  const sung = glide(0.9, () => A3);
  const take = { ...sung, channelData: [samplesOf(sung).map((x, at) => x * (at < 0.15 * sung.sampleRate ? 0.3 : 1))] };
  const { notes: edits } = await analyse(take);
  expect(edits.notes.map(({ start }) => start > 0.12)).toEqual([true]);
  edits.notes[0].target = 'G3';
  expect(Math.abs(centsFrom(A3 - 2, cut(await tune(take, { edits, preset }), 0.05, 0.11)))).toBeLessThan(10);
});

describe('doubt', () => {
  const warningsFor = async (habits, options = {}) => {
    const warnings = catchWarnings();
    await tune(record(asAmateur(TWICE, { ...STEADY, ...habits })), options);
    return warnings();
  };

  it('is not told of a fair singer', async () => {
    expect(await warningsFor({ from: -0.2, to: -0.2, scatter: 0.15 })).toEqual([]);
  });

  it('is told of a singer between two keys, until the key or the band is given', async () => {
    const between = { from: 0.5, to: 0.5 };
    expect(await warningsFor(between)).toEqual([expect.stringMatching(/key is unsure.* with key.* with backing/)]);
  });

  it.each([{ key: 'D' }, { backing: band(30) }])('is settled by an option, %#', async (options) => {
    expect(await warningsFor({ from: 0.5, to: 0.5 }, options)).toEqual([]);
  });

  it('is told of a stretch that is moved by most of a semitone', async () => {
    expect(await warningsFor({ from: 0.4, to: -1 })).toContainEqual(
      expect.stringMatching(/from 2\d to 29 s the voice is moved up by about [789]0 cents.*chromatic/),
    );
  });

  it('keeps the confidence low where the notes fit several keys', async () => {
    const few = asAmateur(
      [60, 62, 60, 67, 62, 67, 60, 62].map((pitch) => [pitch, 0.4, 0.1]),
      STEADY,
    );
    expect((await analyse(record(few))).key.confidence).toBeLessThan(0.6);
  });
});

it('accepts the backing of a singer who is loose and flat', async () => {
  const warnings = catchWarnings();
  for (const seed of [1, 2, 3]) {
    const notes = asAmateur(TWICE, { from: -0.45, to: -0.3, scatter: 0.3, seed });
    expect(shareOnTarget(notes, await tune(record(notes), { backing: band(30) }))).toBeGreaterThan(0.85);
  }
  expect(warnings().filter((warning) => warning.includes('does not fit'))).toEqual([]);
});
