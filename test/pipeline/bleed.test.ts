import { describe, expect, it } from 'vitest';
import { Resampler } from '../../lib/base/resampler.ts';
import { analyse, readAudio, tune, writeAudio } from '../../lib/index.ts';
import { asAmateur, ODE_TO_JOY } from '../../lib/music/synth/amateur.ts';
import { run } from '../cli/run.ts';
import { record, shareOnTarget } from '../support/amateurs.ts';
import { rhythmBand } from '../support/band.ts';
import { engines } from '../support/engines.ts';
import { decibels, differenceDb, power } from '../support/measure.ts';
import { inRoom, room } from '../support/room.ts';
import { scratchFolder } from '../support/scratch.ts';
import { mono, sameSamples, samplesOf } from '../support/signals.ts';
import { catchWarnings } from '../support/warnings.ts';

const RATE = 16_000;
const inScratch = scratchFolder();
const sung = (times: number) => asAmateur(Array(times).fill(ODE_TO_JOY).flat(), { from: -0.2, to: -0.2, scatter: 0.1 });
const [notes, backing] = [sung(2), rhythmBand(50)];
const voice = record(notes);
const resampled = (audio, rate: number) =>
  mono(new Resampler(audio.sampleRate, rate, 1).push(audio.channelData)[0], rate);

/** The take, and by how many dB a result of it has less bleed. */
function withBleed(dry, levelDb: number, ...paths) {
  const parts = paths.map(([played, taps]) => inRoom(played, taps, samplesOf(dry).length));
  const all = parts[0].map((_, at) => parts.reduce((total, part) => total + part[at], 0));
  const gain = 10 ** (levelDb / 20) * Math.sqrt(power(samplesOf(dry)) / power(all));
  const take = mono(
    samplesOf(dry).map((sample, at) => sample + gain * all[at]),
    RATE,
  );
  return { take, removedDb: (result) => levelDb - differenceDb(samplesOf(result), samplesOf(dry)) };
}

describe('a take with bleed', () => {
  it.each(engines)('has it taken out by 18 dB on %s, whatever the amount', async (engine) => {
    const { take, removedDb } = withBleed(voice, -12, [backing, room(RATE, 0.04, 0.5)]);
    expect(removedDb(await tune(take, { backing, amount: 0, engine }))).toBeGreaterThan(18);
  });

  it.each([-20, 9])('is lined up with a backing that starts at %d s', async (offset) => {
    const { take, removedDb } = withBleed(voice, 0, [backing, room(RATE, offset, 0.3)]);
    expect(removedDb(await tune(take, { backing, amount: 0 }))).toBeGreaterThan(18);
  });

  it('bears a stereo backing at another rate, by another clock, and goes on past what it studied', async () => {
    const sides = [1, 2].map((seed) => rhythmBand(95, 22_050, seed));
    const paths = sides.map((side, at) => [resampled(side, RATE * 1.0001), room(RATE, 0.1 + at / 500, 0.3, at + 1)]);
    const { take, removedDb } = withBleed(record(sung(6)), -6, ...paths);
    const stereo = { sampleRate: 22_050, channelData: sides.map(samplesOf) };
    expect(removedDb(await tune(take, { backing: stereo, amount: 0 }))).toBeGreaterThan(18);
  });

  it('gets the notes of the dry take, in tune() and in analyse()', async () => {
    const { take } = withBleed(voice, -6, [backing, room(RATE, 0.04, 0.4)]);
    const [wet, dry] = await Promise.all([take, voice].map((audio) => analyse(audio, { backing })));
    expect(wet.notes.notes.map(({ target }) => target)).toEqual(dry.notes.notes.map(({ target }) => target));
    expect(shareOnTarget(notes, await tune(take, { backing }))).toBeGreaterThan(0.95);
  });

  it('keeps it when asked, and a dry take is left bit for bit', async () => {
    const { take } = withBleed(voice, -6, [backing, room(RATE, 0.04)]);
    const passed = (audio, options = {}) => tune(audio, { amount: 0, ...options });
    catchWarnings();
    expect(sameSamples(await passed(take, { backing, keepBleed: true }), await passed(take))).toBe(true);
    expect(sameSamples(await passed(voice, { backing }), await passed(voice))).toBe(true);
  });
});

it('a finished mix has its voice tuned, and its band put back where it was', async () => {
  const [band, quiet] = [inRoom(backing, room(RATE, 1.25), samplesOf(voice).length), samplesOf(voice)];
  await writeAudio(
    inScratch('mix.wav'),
    mono(
      quiet.map((sample, at) => sample + band[at]),
      RATE,
    ),
  );
  await writeAudio(inScratch('band.wav'), backing);
  const { stderr } = await run(inScratch(), 'tune mix.wav out.wav --backing band.wav --backing-level 0');
  expect(stderr).toMatch(/starts 1.250 s into the take\. Its bleed, at -?\d+ dB against the voice, was taken out/);
  const lead = mono(
    samplesOf(await readAudio(inScratch('out.wav'))).map((sample, at) => sample - band[at]),
    RATE,
  );
  expect(shareOnTarget(notes, lead)).toBeGreaterThan(0.95);
  expect(Math.abs(decibels(power(samplesOf(lead)) / power(quiet)))).toBeLessThan(0.5);
});

it.each([2, -2])('backingOffset %d moves a backing that is mixed in', async (backingOffset) => {
  catchWarnings();
  const silence = mono(new Float32Array(5 * RATE), RATE);
  const mixed = await tune(silence, { backing, backingOffset, backingLevel: 0 });
  expect(differenceDb(samplesOf(mixed), inRoom(backing, room(RATE, backingOffset), 5 * RATE))).toBeLessThan(-100);
});

describe('with no backing given', () => {
  const warnsOf = async (take) => {
    const warnings = catchWarnings();
    await analyse(take);
    return warnings().filter((warning) => /accompaniment can be heard.*backing/.test(warning)).length;
  };

  it('an accompaniment at -12 dB is warned of', async () => {
    expect(await warnsOf(withBleed(voice, -12, [backing, room(RATE, 0, 0.3)]).take)).toBe(1);
  });

  it.each([0, 0.6, 2])('a solo in a room of %d s is not', async (reverb) => {
    expect(await warnsOf(mono(inRoom(voice, room(RATE, 0, reverb)), RATE))).toBe(0);
  });
});
