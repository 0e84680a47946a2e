import type { Audio } from '../../base/audio.ts';
import { createPlanes, type Planes } from '../../base/planes.ts';
import { Fft } from '../../engine/js/dsp/fft.ts';
import { hann, powerOfTwoAtLeast } from '../../engine/js/dsp/math.ts';
import { ORIGIN, Spectrum } from '../../engine/js/dsp/spectrum.ts';
import { distinctChannels, mixDown, outlineOf, type SizedFormat } from './samples.ts';

export interface FrequencyAxis {
  rows: number;
  /** The frequency at the top edge. The bottom edge is 0 Hz. */
  topHz: number;
  /** The mel scale gives the low harmonics, which carry the pitch, more of the height. */
  spacing: 'linear' | 'mel';
}

export interface Spectrogram {
  columns: number;
  rows: number;
  /** Column after column, each from the highest frequency. A full-scale sine is 0. */
  decibels: Float32Array;
  loudestDb: number;
}

/** Long enough to part the harmonics of a bass, and short enough to follow vibrato. */
const WINDOW_SECONDS = 0.04;
const SILENCE_DB = -200;
const MEL_CORNER_HZ = 700;

/** How far below the top edge a frequency lies, in rows. */
export function rowOfHz(hz: number, { rows, topHz, spacing }: FrequencyAxis): number {
  const height = spacing === 'mel' ? Math.log1p(hz / MEL_CORNER_HZ) / Math.log1p(topHz / MEL_CORNER_HZ) : hz / topHz;
  return rows * (1 - height);
}

function hzOfRow(row: number, { rows, topHz, spacing }: FrequencyAxis): number {
  const height = 1 - row / rows;
  return spacing === 'mel' ? MEL_CORNER_HZ * Math.expm1(height * Math.log1p(topHz / MEL_CORNER_HZ)) : height * topHz;
}

export function measureSpectrogram(audio: Audio, columns: number, axis: FrequencyAxis): Spectrogram {
  const channelData = distinctChannels(audio).map((samples) => mixDown([samples]));
  const meter = new SpectrogramMeter(outlineOf({ ...audio, channelData }), columns, axis);
  meter.add(channelData);
  return meter.finish();
}

/** Takes the channels' mean power spectrum as a recording passes, at the middles of `columns` equal parts of it. */
export class SpectrogramMeter {
  readonly #result: Spectrogram;
  readonly #framesPerColumn: number;
  readonly #window: Float64Array;
  readonly #fft: Fft;
  readonly #padded: Float64Array;
  readonly #spectrum: Spectrum;
  readonly #powers: Float64Array;
  /** Of each row, in bins. */
  readonly #edges: Float64Array;
  /** A window's length of what came before the next block. */
  #past: Float32Array[];
  #frames = 0;
  #column = 0;

  constructor({ sampleRate, channels, frames }: SizedFormat, columns: number, axis: FrequencyAxis) {
    const length = Math.round(WINDOW_SECONDS * sampleRate);
    const size = powerOfTwoAtLeast(length);
    const binHz = sampleRate / size;
    this.#result = { columns, rows: axis.rows, decibels: new Float32Array(columns * axis.rows), loudestDb: SILENCE_DB };
    this.#framesPerColumn = frames / columns;
    this.#window = Float64Array.from({ length }, (_, i) => (4 / length) * hann((2 * i) / length - 1));
    this.#fft = new Fft(size);
    this.#padded = new Float64Array(size);
    this.#spectrum = new Spectrum(size);
    this.#powers = new Float64Array(Math.ceil(axis.topHz / binHz) + 2);
    this.#edges = Float64Array.from({ length: axis.rows + 1 }, (_, row) => hzOfRow(row, axis) / binHz);
    this.#past = createPlanes(channels, length);
  }

  /** The samples must be finite. */
  add(block: Planes): void {
    const { length } = this.#window;
    const joined = this.#past.map((past, channel) => {
      const samples = new Float32Array(length + block[channel].length);
      samples.set(past);
      samples.set(block[channel], length);
      return samples;
    });
    for (; this.#column < this.#result.columns; this.#column++) {
      const start = Math.round((this.#column + 0.5) * this.#framesPerColumn + length / 2) - this.#frames;
      if (start > block[0].length) break;
      this.#measurePowers(joined, start);
      this.#fillColumn();
    }
    this.#frames += block[0].length;
    this.#past = joined.map((samples) => samples.subarray(-length));
  }

  finish(): Spectrogram {
    this.add(createPlanes(this.#past.length, this.#window.length));
    return this.#result;
  }

  #measurePowers(channels: Planes, start: number): void {
    const [window, padded, powers] = [this.#window, this.#padded, this.#powers];
    const { re, im } = this.#spectrum;
    const bins = Math.min(powers.length, padded.length / 2 + 1);
    powers.fill(0);
    // Each is measured alone, because channels in opposite phase would cancel in a mix.
    for (const samples of channels) {
      for (let i = 0; i < window.length; i++) padded[i] = samples[start + i] * window[i];
      this.#fft.forward(padded, this.#spectrum);
      for (let bin = 0, at = ORIGIN; bin < bins; bin++, at++)
        powers[bin] += (re[at] * re[at] + im[at] * im[at]) / channels.length;
    }
  }

  #fillColumn(): void {
    const { rows, decibels } = this.#result;
    let { loudestDb } = this.#result;
    for (let row = 0, at = this.#column * rows; row < rows; row++, at++) {
      const power = bandPower(this.#powers, this.#edges[row + 1], this.#edges[row]);
      decibels[at] = Math.max(SILENCE_DB, 10 * Math.LOG10E * Math.log(power));
      if (decibels[at] > loudestDb) loudestDb = decibels[at];
    }
    this.#result.loudestDb = loudestDb;
  }
}

/** A narrow band reads between two bins. A wide one takes its strongest, so that no harmonic falls between rows. */
function bandPower(powers: Float64Array, lowBin: number, highBin: number): number {
  const middle = (lowBin + highBin) / 2;
  const below = Math.floor(middle);
  let power = powers[below] + (middle - below) * (powers[below + 1] - powers[below]);
  for (let bin = Math.ceil(lowBin); bin < highBin; bin++) power = Math.max(power, powers[bin]);
  return power;
}
