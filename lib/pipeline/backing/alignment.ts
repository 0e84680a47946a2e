// Finds a backing's sound in a take, by whitened cross-correlation. Both are at `LOW_RATE`.
import { median, times } from '../../base/math.ts';
import { Fft } from '../../engine/js/dsp/fft.ts';
import { hann } from '../../engine/js/dsp/math.ts';
import { ORIGIN, Spectrum } from '../../engine/js/dsp/spectrum.ts';
import type { Alignment } from '../../job/types.ts';
import { LOW_RATE } from './head.ts';

export const FURTHEST_SECONDS = 30.2;
/** One transform holds a piece of the take and every lag. Over a piece this short, clocks that differ blur little. */
const [SEARCH_SIZE, PIECES] = [2 ** 18, 6];
/** Lags within this many count as one, since the pieces drift apart. */
const CELL_LAGS = 64;
const [WHITENING_SIZE, FLOOR_SHARE] = [256, 1e-3];
const FRAME_SIZE = 4096;
/** Good clocks are within 100 ppm of each other. */
const MOST_DRIFT = 400e-6;
/** The clocks are one unless a drift fits better by this much. */
const DRIFT_GAIN = 1.02;
/** A take that has no bleed peaks at under half this many times its median, in power. */
const LEAST_PEAK = 80;
/** The direct sound may be weaker than an early reflection. */
const [FIRST_SHARE, EARLY_LAGS] = [0.3, 0.05 * LOW_RATE];

/** With `nearSeconds`, it looks only there. Undefined if the take does not hold the backing. */
export function findAlignment(take: Float32Array, backing: Float32Array, nearSeconds?: number): Alignment | undefined {
  const [heard, played] = [take, backing].map(whitened);
  const lag = nearSeconds === undefined ? roughLag(heard, played) : Math.round(nearSeconds * LOW_RATE);
  const frames = crossSpectra(heard, played, lag);
  const drift = driftOf(frames);
  const late = firstArrival(sumOf(frames, drift, FRAME_SIZE / 2));
  return late === undefined ? undefined : { offsetSeconds: (lag + late) / LOW_RATE / (1 - drift), drift };
}

function transform(fft: Fft, samples: Float32Array, start: number, length: number, window?: Float64Array): Spectrum {
  const [frame, spectrum] = [new Float64Array(fft.size), new Spectrum(fft.size)];
  if (start > -length) frame.set(samples.subarray(Math.max(0, start), start + length), Math.max(0, -start));
  for (let i = 0; window && i < length; i++) frame[i] *= window[i];
  fft.forward(frame, spectrum);
  return spectrum;
}

/** Makes `heard` their cross-spectrum. */
function cross(heard: Spectrum, { re, im }: Spectrum): Spectrum {
  for (let at = 0; at < re.length; at++) {
    const real = heard.re[at] * re[at] + heard.im[at] * im[at];
    heard.im[at] = heard.im[at] * re[at] - heard.re[at] * im[at];
    heard.re[at] = real;
  }
  return heard;
}

const sineWindow = (size: number): Float64Array =>
  new Float64Array(size).map((_, i) => Math.sqrt(hann((2 * i) / size - 1)));

/** Every moment and frequency counts alike, so that the voice's few harmonics do not drown the band. */
function whitened(samples: Float32Array): Float32Array {
  const [fft, window] = [new Fft(WHITENING_SIZE), sineWindow(WHITENING_SIZE)];
  const [result, frame, spectrum] = [new Float32Array(samples.length), window.slice(), new Spectrum(WHITENING_SIZE)];
  const { re, im } = spectrum;
  for (let start = 0; start + WHITENING_SIZE <= samples.length; start += WHITENING_SIZE / 2) {
    let energy = 1e-16;
    for (let i = 0; i < WHITENING_SIZE; i++) {
      frame[i] = samples[start + i] * window[i];
      energy += frame[i] * frame[i];
    }
    fft.forward(frame, spectrum);
    for (let at = ORIGIN; at <= ORIGIN + WHITENING_SIZE / 2; at++) {
      const scale = at < ORIGIN + 3 ? 0 : 1 / Math.sqrt(re[at] * re[at] + im[at] * im[at] + FLOOR_SHARE ** 2 * energy);
      re[at] *= scale;
      im[at] *= scale;
    }
    fft.inverse(spectrum, frame);
    for (let i = 0; i < WHITENING_SIZE; i++) result[start + i] += frame[i] * window[i];
  }
  return result;
}

function roughLag(heard: Float32Array, played: Float32Array): number {
  const reach = Math.round(FURTHEST_SECONDS * LOW_RATE);
  const length = SEARCH_SIZE - 2 * reach;
  const count = Math.min(PIECES, Math.ceil(heard.length / length));
  const [fft, lags] = [new Fft(SEARCH_SIZE), new Float64Array(SEARCH_SIZE)];
  const cells = new Float64Array(Math.ceil((2 * reach) / CELL_LAGS));
  for (let piece = 0; piece < count; piece++) {
    const start = Math.floor((piece * heard.length) / count);
    fft.inverse(cross(transform(fft, played, start - reach, SEARCH_SIZE), transform(fft, heard, start, length)), lags);
    addPeaks(lags, cells);
  }
  const pairs = cells.map((power, cell) => power + (cells[cell + 1] ?? 0));
  return reach - CELL_LAGS * (pairs.indexOf(Math.max(...pairs)) + 1);
}

function addPeaks(lags: Float64Array, cells: Float64Array): void {
  for (let cell = 0, at = 0; cell < cells.length; cell++) {
    let peak = 0;
    for (; at < (cell + 1) * CELL_LAGS; at++) peak = Math.max(peak, lags[at] * lags[at]);
    cells[cell] += peak;
  }
}

/** Of frames that follow one another, with the backing `lag` late. */
function crossSpectra(heard: Float32Array, played: Float32Array, lag: number): Spectrum[] {
  const [fft, window] = [new Fft(FRAME_SIZE), sineWindow(FRAME_SIZE)];
  return times(Math.ceil(heard.length / FRAME_SIZE), (index) => {
    const frameOf = (samples: Float32Array, late: number): Spectrum =>
      transform(fft, samples, index * FRAME_SIZE - late, FRAME_SIZE, window);
    return cross(frameOf(heard, 0), frameOf(played, lag));
  });
}

/** The lowest `bins` of their sum, each frame turned back by the delay that the drift has gathered there. */
function sumOf(frames: readonly Spectrum[], drift: number, bins: number): Spectrum {
  const sum = new Spectrum(FRAME_SIZE);
  for (const [index, { re, im }] of frames.entries()) {
    const radians = 2 * Math.PI * drift * (index + 0.5);
    const [cosine, sine] = [Math.cos(radians), Math.sin(radians)];
    for (let at = ORIGIN, x = 1, y = 0; at < ORIGIN + bins; at++) {
      sum.re[at] += x * re[at] - y * im[at];
      sum.im[at] += x * im[at] + y * re[at];
      const turned = x * cosine - y * sine;
      y = x * sine + y * cosine;
      x = turned;
    }
  }
  return sum;
}

/** The one at which the frames add up best. Low frequencies find it roughly, and all of them finely. */
function driftOf(frames: readonly Spectrum[]): number {
  const fitOf = (drift: number, bins: number): number => {
    const { re, im } = sumOf(frames, drift, bins);
    let energy = 0;
    for (let at = ORIGIN; at < ORIGIN + bins; at++) energy += re[at] * re[at] + im[at] * im[at];
    return energy;
  };
  const bestOf = (centre: number, step: number, reach: number, bins: number): number => {
    const fits = times(2 * reach + 1, (at) => fitOf(centre + (at - reach) * step, bins));
    return centre + (fits.indexOf(Math.max(...fits)) - reach) * step;
  };
  const [few, all] = [FRAME_SIZE / 8, FRAME_SIZE / 2];
  let step = Math.min(MOST_DRIFT, 1 / (2 * few * frames.length));
  let drift = bestOf(0, step, Math.ceil(MOST_DRIFT / step), few);
  for (let round = 0; round < 5; round++) {
    step /= 3;
    drift = bestOf(drift, step, 2, all);
  }
  return fitOf(drift, all) > DRIFT_GAIN * fitOf(0, all) ? drift : 0;
}

/** In lags, by the envelope of the room's response. */
function firstArrival(sum: Spectrum): number | undefined {
  const [fft, turned] = [new Fft(FRAME_SIZE), new Spectrum(FRAME_SIZE)];
  turned.re.set(sum.im.map((part) => -part));
  turned.im.set(sum.re);
  const [real, imaginary] = [new Float64Array(FRAME_SIZE), new Float64Array(FRAME_SIZE)];
  fft.inverse(sum, real);
  fft.inverse(turned, imaginary);
  const powers = real.map((_, at) => real[at ^ (FRAME_SIZE / 2)] ** 2 + imaginary[at ^ (FRAME_SIZE / 2)] ** 2);
  const most = Math.max(...powers);
  if (!(most > LEAST_PEAK * median(powers))) return undefined;
  const from = powers.indexOf(most) - EARLY_LAGS;
  const at = powers.findIndex((power, at) => at >= from && power > FIRST_SHARE * most && power >= powers[at + 1]);
  const [before, here, after] = [-1, 0, 1].map((away) => Math.log(powers[at + away]));
  return at - FRAME_SIZE / 2 + ((before - after) / (2 * (before - 2 * here + after)) || 0);
}
