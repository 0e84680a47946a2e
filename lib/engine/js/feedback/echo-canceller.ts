// The twin of native/feedback/echo_canceller.cpp, which gives the reasons.
import { times } from '../../../base/math.ts';
import type { Planes } from '../../../base/planes.ts';
import type { Canceller, CancellerShape } from '../../addon.ts';
import { Fft } from '../dsp/fft.ts';
import { ORIGIN, Spectrum } from '../dsp/spectrum.ts';

const [NOISE_WEIGHT, NOISE_FOLLOW] = [10, 0.65];
const [OVERLAP, LEARNT] = [0.5, 0.25];
const WANDER = 4e-5;
const LEAST_POWER = 1e-10;

const finite = (sample: number): number => (Number.isFinite(sample) ? sample : 0);

export class EchoCanceller implements Canceller {
  readonly #shape: CancellerShape;
  readonly #fft: Fft;
  readonly #state: Float32Array;
  readonly #filters: Record<'re' | 'im' | 'variance', Float32Array>[];
  readonly #windows: Float64Array[];
  readonly #inputs: Spectrum[];
  readonly #error: Spectrum;
  readonly #work: Spectrum;
  readonly #samples: Float64Array;
  readonly #noise: Float64Array;
  readonly #weights: Float64Array;
  readonly #taper: Float64Array;
  #newest = 0;

  constructor(shape: CancellerShape, state: Float32Array) {
    const { blockFrames, partitions, references } = shape;
    const [size, bins] = [2 * blockFrames, blockFrames + 1];
    const row = (index: number): Float32Array => this.#state.subarray(index * bins, (index + 1) * bins);
    this.#shape = shape;
    this.#fft = new Fft(size);
    this.#state = state.slice();
    this.#filters = times(references * partitions, (at) => ({
      re: row(3 * at),
      im: row(3 * at + 1),
      variance: row(3 * at + 2),
    }));
    this.#windows = times(references, () => new Float64Array(size));
    this.#inputs = this.#filters.map(() => new Spectrum(size));
    this.#error = new Spectrum(size);
    this.#work = new Spectrum(size);
    this.#samples = new Float64Array(size);
    this.#taper = new Float64Array(blockFrames).map((_, i) => Math.sin((Math.PI * (i + 0.5)) / blockFrames));
    this.#noise = new Float64Array(bins);
    this.#weights = new Float64Array(bins);
  }

  state(): Float32Array {
    return this.#state.slice();
  }

  cancel(references: Planes, heard: Float32Array, learns: boolean): void {
    const frames = this.#shape.blockFrames;
    const samples = this.#samples;
    this.#predict(references);
    for (let i = 0; i < frames; i++) {
      heard[i] -= samples[frames + i] / samples.length;
      samples[frames + i] = finite(heard[i]);
    }
    if (!learns) return;
    this.#transformTapered(1);
    this.#weigh();
    this.#fft.inverse(this.#error, samples);
    this.#transformTapered(1 / frames);
    for (let index = 0; index < this.#filters.length; index++) this.#adapt(index);
  }

  #inputOf(index: number): Spectrum {
    const { partitions } = this.#shape;
    const age = index % partitions;
    return this.#inputs[index - age + ((this.#newest + partitions - age) % partitions)];
  }

  #predict(references: Planes): void {
    const { blockFrames: frames, partitions } = this.#shape;
    const sum = this.#work;
    this.#newest = (this.#newest + 1) % partitions;
    for (const [index, window] of this.#windows.entries()) {
      window.copyWithin(0, frames);
      for (let i = 0; i < frames; i++) window[frames + i] = finite(references[index][i]);
      this.#fft.forward(window, this.#inputs[index * partitions + this.#newest]);
    }
    sum.clear(2 * frames);
    for (const [index, room] of this.#filters.entries()) {
      const { re, im } = this.#inputOf(index);
      for (let bin = 0, at = ORIGIN; bin <= frames; bin++, at++) {
        sum.re[at] += room.re[bin] * re[at] - room.im[bin] * im[at];
        sum.im[at] += room.re[bin] * im[at] + room.im[bin] * re[at];
      }
    }
    this.#fft.inverse(sum, this.#samples);
  }

  #transformTapered(scale: number): void {
    const [samples, taper] = [this.#samples, this.#taper];
    for (let i = 0; i < taper.length; i++) samples[taper.length + i] *= scale * taper[i];
    this.#fft.forward(samples.fill(0, 0, taper.length), this.#error);
  }

  #weigh(): void {
    const [error, noise, weights] = [this.#error, this.#noise, this.#weights];
    for (let bin = 0, at = ORIGIN; bin < noise.length; bin++, at++) {
      noise[bin] += NOISE_FOLLOW * (error.re[at] ** 2 + error.im[at] ** 2 + LEAST_POWER - noise[bin]);
      weights[bin] = NOISE_WEIGHT * noise[bin];
    }
    for (const [index, { variance }] of this.#filters.entries()) {
      const { re, im } = this.#inputOf(index);
      for (let bin = 0, at = ORIGIN; bin < noise.length; bin++, at++)
        weights[bin] += OVERLAP * variance[bin] * (re[at] ** 2 + im[at] ** 2);
    }
    for (let bin = 0, at = ORIGIN; bin < noise.length; bin++, at++) {
      error.re[at] /= weights[bin];
      error.im[at] /= weights[bin];
    }
  }

  #adapt(index: number): void {
    const [error, step, weights, samples] = [this.#error, this.#work, this.#weights, this.#samples];
    const [room, { re, im }] = [this.#filters[index], this.#inputOf(index)];
    for (let bin = 0, at = ORIGIN; bin < weights.length; bin++, at++) {
      const gain = room.variance[bin];
      step.re[at] = gain * (re[at] * error.re[at] + im[at] * error.im[at]);
      step.im[at] = gain * (re[at] * error.im[at] - im[at] * error.re[at]);
      room.variance[bin] *= 1 - (LEARNT * gain * (re[at] ** 2 + im[at] ** 2)) / weights[bin];
      room.variance[bin] += WANDER * (room.re[bin] ** 2 + room.im[bin] ** 2);
    }
    this.#fft.inverse(step, samples);
    this.#fft.forward(samples.fill(0, samples.length / 2), step);
    for (let bin = 0, at = ORIGIN; bin < weights.length; bin++, at++) {
      room.re[bin] += step.re[at] / samples.length;
      room.im[bin] += step.im[at] / samples.length;
    }
  }
}
