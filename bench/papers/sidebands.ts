import { hann, Radix2Spectrum } from '../../lib/engine/classic/spectrum.ts';
import { chart, type Panel, type Point } from './chart.ts';
import { writeFigure, writeTable } from './page.ts';

const SAMPLE_RATE = 48_000;
const WINDOW_FRAMES = 2048;
const HZ_PER_BIN = SAMPLE_RATE / WINDOW_FRAMES;
const TONE_HZ = 100.25 * HZ_PER_BIN;
/** A multiple of the window's length, so that every line of the output falls on a bin of the measurement. */
const MEASURED_FRAMES = 16 * WINDOW_FRAMES;
/** Far below hearing, and above what leaks in from negative frequencies. */
const FLOOR_DB = -120;

interface Shifter {
  name: string;
  /** How many bins each interpolated bin is read from. */
  points: number;
  zeroPadding: number;
  /** In bins of the padded transform. Half way between two bins is the worst case for interpolation. */
  shiftBins: number;
}

const SHIFTERS: Shifter[] = [
  { name: 'Whole bins', points: 1, zeroPadding: 1, shiftBins: 10 },
  { name: 'Linear', points: 2, zeroPadding: 1, shiftBins: 10.5 },
  { name: 'Lagrange', points: 4, zeroPadding: 1, shiftBins: 10.5 },
  { name: 'Padded Lagrange', points: 4, zeroPadding: 2, shiftBins: 20.5 },
];

/** The Lagrange polynomial through the nearest `points` values. Two make it linear, and one takes the nearest. */
function interpolate(values: Float64Array, position: number, points: number): number {
  const first = Math.ceil(position - points / 2);
  let sum = 0;
  for (let node = first; node < first + points; node++) {
    let weight = 1;
    for (let other = first; other < first + points; other++) {
      if (other !== node) weight *= (position - other) / (node - other);
    }
    sum += weight * (values[node] ?? 0);
  }
  return sum;
}

/** Laroche and Dolson's shift of a lone sine, whose region is the whole spectrum. */
function shiftedTone({ points, zeroPadding, shiftBins }: Shifter, hopFrames: number): Float64Array {
  const size = zeroPadding * WINDOW_FRAMES;
  const frames = MEASURED_FRAMES + 2 * size;
  const tone = Float64Array.from({ length: frames }, (_, i) => Math.sin((2 * Math.PI * TONE_HZ * i) / SAMPLE_RATE));
  const output = new Float64Array(frames);
  const window = new Float64Array(size);
  window.set(hann(WINDOW_FRAMES), (size - WINDOW_FRAMES) / 2);
  const [source, moved] = [new Radix2Spectrum(size), new Radix2Spectrum(size)];
  for (let start = 0; start + size <= frames; start += hopFrames) {
    source.analyse(tone, start, window);
    centreTime(source);
    const rotation = (2 * Math.PI * shiftBins * start) / size;
    for (let bin = 0; bin < moved.bins; bin++) {
      const re = interpolate(source.re, bin - shiftBins, points);
      const im = interpolate(source.im, bin - shiftBins, points);
      moved.setPolar(bin, Math.hypot(re, im), Math.atan2(im, re) + rotation);
    }
    centreTime(moved);
    for (const [i, sample] of moved.synthesise().entries()) output[start + i] += sample;
  }
  return output.subarray(size, size + MEASURED_FRAMES);
}

/** Moves time zero between the frame's start and its middle, about which neighbouring bins are in phase. */
function centreTime({ re, im, bins }: Radix2Spectrum): void {
  for (let bin = 1; bin < bins; bin += 2) {
    re[bin] = -re[bin];
    im[bin] = -im[bin];
  }
}

/** Levels in dB against distance in Hz, both from the strongest line. */
function linesOf(samples: Float64Array): Point[] {
  const spectrum = new Radix2Spectrum(MEASURED_FRAMES);
  spectrum.analyse(samples, 0, new Float64Array(MEASURED_FRAMES).fill(1));
  const levels = Array.from({ length: spectrum.bins }, (_, bin) => spectrum.magnitude(bin));
  const strongest = Math.max(...levels);
  const carrier = levels.indexOf(strongest);
  return levels
    .map((level, bin): Point => [((bin - carrier) * SAMPLE_RATE) / MEASURED_FRAMES, 20 * Math.log10(level / strongest)])
    .filter(([, levelDb]) => levelDb > FLOOR_DB);
}

function panelOf(title: string, lines: Point[]): Panel {
  const stems = lines
    .filter(([hz]) => Math.abs(hz) < 250)
    .flatMap(([hz, levelDb]) => [FLOOR_DB, levelDb, FLOOR_DB].map((y): Point => [hz, y]));
  return {
    title,
    x: { label: 'Hz from the tone', limits: [-250, 250], ticks: [-200, 0, 200] },
    y: { label: 'dB', limits: [-100, 5], ticks: [-100, -75, -50, -25, 0] },
    series: [{ points: stems, style: 'line' }],
  };
}

function strongestSideband(lines: Point[]): string {
  const levelsDb = lines.filter(([hz]) => hz !== 0).map(([, levelDb]) => levelDb);
  return levelsDb.length > 0 ? Math.max(...levelsDb).toFixed(1) : `below ${FLOOR_DB}`;
}

/** How strong are the sidebands that a shift by a fraction of a bin leaves? */
export function sidebands(): void {
  const runs = [50, 75].map((percent) => {
    const hopFrames = WINDOW_FRAMES * (1 - percent / 100);
    return { percent, lines: SHIFTERS.map((shifter) => linesOf(shiftedTone(shifter, hopFrames))) };
  });
  writeTable(
    'sidebands',
    ['Shift', ...runs.map(({ percent }) => `${percent} % overlap, dB`)],
    SHIFTERS.map(({ name }, index) => [name, ...runs.map(({ lines }) => strongestSideband(lines[index]))]),
  );
  const panels = runs.flatMap(({ percent, lines }) =>
    SHIFTERS.map(({ name }, index) => panelOf(`${name}, ${percent} %`, lines[index])),
  );
  writeFigure('sidebands', chart(panels, SHIFTERS.length, 170));
}
