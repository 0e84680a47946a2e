import { describe, expect, it } from 'vitest';
import { analyse, shift, tune } from '../../lib/index.ts';
import { asAmateur, ODE_TO_JOY } from '../../lib/music/synth/amateur.ts';
import { wanderingMelody } from '../../lib/music/synth/melody.ts';
import { sing } from '../../lib/music/synth/singer.ts';
import { record } from '../support/amateurs.ts';
import { hasAddon } from '../support/engines.ts';
import { differenceDb } from '../support/measure.ts';

const singers = [
  { name: 'a bass at 44.1 kHz', audio: sing(wanderingMelody(3, 43, 1), { sampleRate: 44_100, vowel: 'o' }) },
  { name: 'a breathy alto', audio: sing(wanderingMelody(3, 60, 2), { breath: 0.02 }) },
];

describe.runIf(hasAddon).each(singers)('the twin beside the native engine, on $name', ({ audio }) => {
  const differenceOf = async (run, options) => {
    const [native, twin] = await Promise.all(['native', 'js'].map((engine) => run(audio, { ...options, engine })));
    return differenceDb(twin.channelData[0], native.channelData[0]);
  };

  it.each([
    [tune, {}],
    [tune, { preset: 'hard' }],
    [tune, { preset: 'hard', latency: 22 }],
    [tune, { preset: 'hard', latency: 3.3 }],
    [tune, { key: 'G', harmony: [3, -4], flex: 0.3, humanize: 0.5, vibrato: 1.5 }],
    [tune, { latency: 5, transpose: 4, formant: -2 }],
    [shift, { voice: true, semitones: -5 }],
    [shift, { voice: true, semitones: 14 }],
    [shift, { semitones: 3 }],
    [shift, { semitones: -4, tempo: 1.2 }],
  ])('differs by under -50 dB in case %#: %o with %o', async (run, options) => {
    expect(await differenceOf(run, options)).toBeLessThan(-50);
  });
});

it.runIf(hasAddon).each([
  ['sinks', { from: 0.3, to: -1.4, scatter: 0.15 }, {}],
  ['is loose', { from: -0.2, to: -0.2, scatter: 0.3 }, {}],
  ['has a key', { from: -0.5, to: -0.6, scatter: 0.2 }, { key: 'D' }],
])(
  'the twin finds the notes and the key that the native engine does, in a singer who %s',
  async (_, habits, options) => {
    const take = record(asAmateur([...ODE_TO_JOY, ...ODE_TO_JOY], habits));
    const [native, twin] = await Promise.all(['native', 'js'].map((engine) => analyse(take, { ...options, engine })));
    const outline = ({ notes }) => notes.notes.map(({ start, length, target }) => [start, length, target]);
    expect(outline(twin)).toEqual(outline(native));
    expect(twin.key).toMatchObject({ key: native.key.key, confidence: expect.closeTo(native.key.confidence, 2) });
  },
);
