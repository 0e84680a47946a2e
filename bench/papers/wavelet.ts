import type { Smoothing } from '../../lib/engine/classic/period-smoother.ts';
import { PeriodSmoother } from '../../lib/engine/classic/period-smoother.ts';
import { WaveletDetector } from '../../lib/engine/classic/wavelet-detector.ts';
import { TICKS_PER_FRAME, waveletLayout } from '../../lib/engine/classic/wavelet-layout.ts';
import { sing, whiteNoise } from '../../lib/music/synth/singer.ts';
import { hzOf } from '../../test/support/measure.ts';
import { chart, type Panel, type Point } from './chart.ts';
import { outOfTuneScale } from './out-of-tune-scale.ts';
import { writeFigure, writeTable } from './page.ts';

const PAPER_RATE = 32_000;
/** How far the breath lies below the tone. A clean synthetic voice would leave the smoothing nothing to do. */
const LIGHT_BREATH_DB = 18;
const HEAVY_BREATH_DB = 6;
const ROOM_NOISE = 0.003;
/** The median lags by two windows, and the voice fades in and out. Neither is the detector's error. */
const EDGE_SECONDS = 0.05;
const NOTES = outOfTuneScale().map((note, index) => {
  const restSeconds = 0.3;
  return { ...note, restSeconds, startSeconds: index * (note.seconds + restSeconds) };
});
const NAMES: Record<Smoothing, string> = { none: 'Raw', hold: 'Held', median: 'Median of 5' };

interface Trial {
  smoothing: Smoothing;
  sampleRate: number;
  breathDb: number;
}

/** The middle of each window in seconds, and its pitch in Hz or 0. */
function track({ smoothing, sampleRate, breathDb }: Trial): Point[] {
  const noise = whiteNoise(2);
  const [voice] = sing(NOTES, { sampleRate, breath: 10 ** (-breathDb / 20) }).channelData;
  const samples = Float64Array.from(voice, (sample) => sample + ROOM_NOISE * noise());
  const layout = waveletLayout({ sampleRate, channels: 1 });
  const { windowFrames } = layout;
  const detector = new WaveletDetector(layout, Float64Array);
  const smoother = new PeriodSmoother(smoothing);
  return Array.from({ length: Math.floor(samples.length / windowFrames) }, (_, index) => {
    const ticks = smoother.next(detector.detect(samples.subarray(index * windowFrames, (index + 1) * windowFrames)));
    return [((index + 0.5) * windowFrames) / sampleRate, ticks && (sampleRate * TICKS_PER_FRAME) / ticks];
  });
}

function rowOf(trial: Trial): string[] {
  const points = track(trial);
  const pitchesIn = (start: number, seconds: number) =>
    points.filter(([at]) => at > start + EDGE_SECONDS && at < start + seconds - EDGE_SECONDS).map(([, hz]) => hz);
  const sung = NOTES.flatMap(({ startSeconds, seconds, pitch }) =>
    pitchesIn(startSeconds, seconds).map((hz) => ({ hz, trueHz: hzOf(pitch) })),
  );
  const rests = NOTES.flatMap((note) => pitchesIn(note.startSeconds + note.seconds, note.restSeconds));
  return [
    NAMES[trial.smoothing],
    String(trial.sampleRate / 1000),
    String(-trial.breathDb),
    percent(sung.map(({ hz, trueHz }) => Math.abs(hz - trueHz) < 3)),
    percent(sung.map(({ hz, trueHz }) => Math.abs(12 * Math.log2(hz / trueHz)) > 1)),
    percent(rests.map((hz) => hz > 0)),
  ];
}

const percent = (cases: boolean[]) => ((100 * cases.filter(Boolean).length) / cases.length).toFixed(1);

function panelOf(trial: Trial): Panel {
  return {
    title: NAMES[trial.smoothing],
    x: { label: 'seconds', limits: [0, 8], ticks: [0, 2, 4, 6, 8] },
    y: { label: 'Hz', limits: [-30, 1500], ticks: [0, 250, 500, 1000, 1500] },
    series: [{ points: track(trial), style: 'dots' }],
  };
}

/** What do a hold and a median do for the wavelet detector, and how low can its sample rate go? */
export function wavelet(): void {
  const smoothings = (['none', 'hold', 'median'] as const).map((smoothing) => ({
    smoothing,
    sampleRate: PAPER_RATE,
    breathDb: HEAVY_BREATH_DB,
  }));
  const rates = [8000, 16_000, PAPER_RATE].map(
    (sampleRate): Trial => ({ smoothing: 'none', sampleRate, breathDb: LIGHT_BREATH_DB }),
  );
  writeTable(
    'wavelet',
    ['Detector', 'Rate, kHz', 'Breath, dB', 'Within 3 Hz, %', 'Missed or a semitone out, %', 'Rests given a pitch, %'],
    [...smoothings, ...rates].map(rowOf),
  );
  writeFigure('wavelet', chart(smoothings.map(panelOf), smoothings.length, 300));
}
