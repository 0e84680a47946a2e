import { writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { analyse, createTuner, Engine, tune } from '../../lib/index.ts';
import { asAmateur, ODE_TO_JOY } from '../../lib/music/synth/amateur.ts';
import { record, shareOnTarget } from '../support/amateurs.ts';
import { band } from '../support/band.ts';
import { decode, pcm16, wav16 } from '../support/bytes.ts';
import { differenceDb } from '../support/measure.ts';
import { scratchFolder } from '../support/scratch.ts';
import { fromFunction, noise, sameSamples, samplesOf } from '../support/signals.ts';
import { catchWarnings } from '../support/warnings.ts';

const path = scratchFolder();
const notes = asAmateur(ODE_TO_JOY, { from: -0.45, to: -0.45, scatter: 0.08 });
const take = record(notes);
/** The singer is 65 cents below it. */
const backing = band(15, 0.2);
writeFileSync(path('band.wav'), wav16(backing));

describe('a backing', () => {
  it.each([
    ['in memory', backing],
    ['by its path', path('band.wav')],
    ['as bytes, and shorter than the take', wav16(band(7, 0.2, 44_100))],
  ])('%s puts the singer on its own notes', async (_, given) => {
    const warnings = catchWarnings();
    expect(shareOnTarget(notes, await tune(take, { backing: given }), 20)).toBe(1);
    expect(warnings()).toEqual([]);
  });

  it('gives analyse its reference, and the hard preset its key', async () => {
    expect((await analyse(take, { backing })).notes.reference).toBeCloseTo(445.1, 0);
    const wholeTones = notes.filter(({ target }) => target === 64 || target === 69);
    expect(shareOnTarget(wholeTones, await tune(take, { backing, preset: 'hard' }), 20)).toBe(1);
  });

  it('steers a stream from its first notes', async () => {
    const tuner = createTuner({ backing: path('band.wav'), latency: 5 });
    const tuned = await decode(Buffer.concat(await tuner.end(wav16(take)).toArray()));
    expect(shareOnTarget(notes, tuned, 20)).toBeGreaterThan(0.85);
    expect(tuner.key).toBe('D major');
  });

  it.each([
    ['in another key', band(15, 3), /does not fit/],
    ['of noise', noise(5, 0.1), /has no notes/],
    ['of silence', fromFunction(1, () => 0), /has no notes/],
  ])('%s gets a warning, and changes nothing', async (_, wrong, message) => {
    const warnings = catchWarnings();
    expect(sameSamples(await tune(take, { backing: wrong }), await tune(take))).toBe(true);
    expect(warnings()).toEqual([expect.stringMatching(message)]);
  });

  it('is given up by a stream that it does not fit', async () => {
    const tuner = createTuner({
      backing: band(15, 3),
      latency: 5,
      pcm: { sampleRate: 16_000, channels: 1, encoding: 's16le' },
    });
    const warnings = [];
    await tuner
      .on('warning', (message) => warnings.push(message))
      .end(pcm16(take))
      .toArray();
    expect([warnings, tuner.key]).toEqual([[expect.stringMatching(/does not fit/)], 'chromatic']);
  });

  it('is mixed in at its level and in step, and makes a mono take stereo', async () => {
    const one = { ...backing, channelData: [samplesOf(backing), new Float32Array(samplesOf(backing).length)] };
    const [left, right] = (await tune(take, { backing: one, backingLevel: -6 })).channelData;
    const expected = samplesOf(band(1.5, 0.2, 16_000)).map((x) => x * 10 ** (-6 / 20));
    const added = left.map((x, i) => x - right[i]);
    expect(left.length).toBe(samplesOf(take).length);
    expect(differenceDb(added.subarray(500), expected.subarray(500))).toBeLessThan(-60);
  });

  it('is refused by an Engine, and its level without it', async () => {
    expect(() => new Engine({ sampleRate: 48_000, backing })).toThrow('Use createTuner');
    await expect(tune(take, { backingLevel: 0 })).rejects.toThrow('backingLevel needs backing');
  });
});
