import type { Audio } from '../../lib/base/audio.ts';
import type { FixedPointAddon } from '../../lib/engine/classic/fixed-point/types.ts';
import { createClassic } from '../../lib/engine/classic/index.ts';
import type { ClassicCore, ClassicMethod } from '../../lib/engine/classic/types.ts';
import { loadAddon } from '../../lib/engine/factory.ts';
import { Engine } from '../../lib/index.ts';
import { sing } from '../../lib/music/synth/singer.ts';
import { amplitudeAt, centsCurve, centsFrom, cut, hzOf, mean, peakHz, purityDb } from '../../test/support/measure.ts';
import { chart } from './chart.ts';
import { outOfTuneScale } from './out-of-tune-scale.ts';
import { writeFigure, writeTable } from './page.ts';
import { spectrogram } from './spectrogram.ts';
import { cpuSeconds } from './timing.ts';

const SAMPLE_RATE = 48_000;
const MONO = { sampleRate: SAMPLE_RATE, channels: 1 };
const VIBRATO_CENTS = 30;
/** Left out at each end of a note, where the voice fades and a detector settles. */
const EDGE_SECONDS = 0.1;
/** Only the fade is left out when counting wrong notes, which mostly come at the start. */
const FADE_SECONDS = 0.025;
/** A partial 40 dB below the next is taken to be missing. */
const ABSENT_SHARE = 0.01;
const C_MAJOR_HZ = Array.from({ length: 88 }, (_, key) => 21 + key)
  .filter((pitch) => [0, 2, 4, 5, 7, 9, 11].includes(pitch % 12))
  .map(hzOf);

interface Method {
  name: string;
  language: 'C++' | 'TypeScript';
  create(): Pick<ClassicCore, 'latencyFrames' | 'process'>;
}

const classic = (method: ClassicMethod, literal = false): Method => ({
  name: literal ? `${method}, literal` : method,
  language: method === 'fixed-point' ? 'C++' : 'TypeScript',
  create() {
    const core = createClassic(method, { ...MONO, literal, addon: loadAddon() as FixedPointAddon });
    core.use({ notes: C_MAJOR_HZ, amount: 1, transpose: 0 });
    return core;
  },
});

const engine = (method: 'peak' | 'psola', latency?: number): Method => ({
  name: latency ? `${method}, ${latency} ms` : method,
  language: 'C++',
  create: () => new Engine({ ...MONO, method, latency, key: 'C major', preset: 'hard', engine: 'native' }),
});

const METHODS = [
  classic('bin-remap'),
  classic('stretch-resample', true),
  classic('stretch-resample'),
  classic('wavelet-psola', true),
  classic('wavelet-psola'),
  classic('fixed-point'),
  engine('psola', 5),
  engine('psola'),
  engine('peak', 40),
  engine('peak'),
];

/** In line with the input. */
function tuned(method: Method, { channelData: [samples] }: Audio): Audio {
  const core = method.create();
  const input = new Float32Array(samples.length + core.latencyFrames);
  const output = new Float32Array(input.length);
  input.set(samples);
  core.process([input], [output]);
  return { sampleRate: SAMPLE_RATE, channelData: [output.subarray(core.latencyFrames)] };
}

function meanOverNotes(
  audio: Audio,
  measure: (note: Audio, target: number) => number,
  edgeSeconds = EDGE_SECONDS,
): number {
  return mean(
    outOfTuneScale().map(({ startSeconds, seconds, target }) =>
      measure(cut(audio, startSeconds + edgeSeconds, startSeconds + seconds - edgeSeconds), target),
    ),
  );
}

/** The pitch to measure from. It is an octave up where bin-remap's comb has removed the fundamental. */
function lowestPartial(note: Audio, target: number): number {
  const [first, second] = [target, target + 12].map((pitch) => amplitudeAt(note, peakHz(note, hzOf(pitch))));
  return first > ABSENT_SHARE * second ? target : target + 12;
}

const errorCents = (note: Audio, target: number) => centsFrom(lowestPartial(note, target), note);
const distancesCents = (note: Audio, target: number) => centsCurve(lowestPartial(note, target), note).map(Math.abs);
const wrongPercent = (note: Audio, target: number) =>
  mean(distancesCents(note, target).map((cents) => (cents > 50 ? 100 : 0)));

/** Purity is taken about the pitch that came out, so that a wrong pitch does not count twice. */
function scores(steady: Audio, wavering: Audio): string[] {
  return [
    meanOverNotes(steady, (note, target) => Math.abs(errorCents(note, target))).toFixed(2),
    meanOverNotes(wavering, (note, target) => mean(distancesCents(note, target))).toFixed(1),
    meanOverNotes(steady, wrongPercent, FADE_SECONDS).toFixed(1),
    meanOverNotes(steady, (note, target) => purityDb(note, hzOf(target + errorCents(note, target) / 100))).toFixed(0),
  ];
}

/** What does each method make of a C major scale that is sung out of tune? */
export async function scale(): Promise<void> {
  const [steady, wavering] = [0, VIBRATO_CENTS].map((cents) => sing(outOfTuneScale(cents), MONO));
  const seconds = steady.channelData[0].length / SAMPLE_RATE;
  const rows = [['Input', ...scores(steady, wavering), '', '', '']];
  const panels = [spectrogram('Input', steady)];
  const costSeconds = await cpuSeconds(METHODS.map((method) => () => tuned(method, steady)));
  for (const [index, method] of METHODS.entries()) {
    const output = tuned(method, steady);
    const delayMs = (1000 * method.create().latencyFrames) / SAMPLE_RATE;
    const speed = seconds / costSeconds[index];
    const costs = [delayMs.toFixed(1), String(Number(speed.toPrecision(2))), method.language];
    rows.push([method.name, ...scores(output, tuned(method, wavering)), ...costs]);
    panels.push(spectrogram(method.name, output));
  }
  const header = [
    'Method',
    'Error, cents',
    'With vibrato',
    'Over 50 cents out, %',
    'Purity, dB',
    'Delay, ms',
    'Times real time',
    'Runs in',
  ];
  writeTable('scale', header, rows);
  writeFigure('scale', chart(panels, 3, 230));
}
