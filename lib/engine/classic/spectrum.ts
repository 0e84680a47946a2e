/** The power of two nearest to the duration that `frames` has at the paper's rate. */
export function scaledFrames(frames: number, paperRate: number, sampleRate: number): number {
  return 2 ** Math.round(Math.log2((frames * sampleRate) / paperRate));
}

/** The periodic Hann window, whose square sums to `HANN_SQUARED_SUM` at 75 % overlap. */
export function hann(frames: number): Float64Array {
  return Float64Array.from({ length: frames }, (_, i) => 0.5 - 0.5 * Math.cos((2 * Math.PI * i) / frames));
}

export const HANN_SQUARED_SUM = 1.5;

/** The spectrum of a real frame, from 0 Hz to half the rate, by a plain radix-2 FFT in double precision. */
export class Radix2Spectrum {
  readonly size: number;
  readonly bins: number;
  readonly re: Float64Array;
  readonly im: Float64Array;
  private readonly cosines: Float64Array;
  private readonly sines: Float64Array;

  constructor(size: number) {
    this.size = size;
    this.bins = size / 2 + 1;
    this.re = new Float64Array(size);
    this.im = new Float64Array(size);
    this.cosines = Float64Array.from({ length: size / 2 }, (_, i) => Math.cos((2 * Math.PI * i) / size));
    this.sines = Float64Array.from({ length: size / 2 }, (_, i) => -Math.sin((2 * Math.PI * i) / size));
  }

  /** Transforms the samples from `start` under `window`, padded with zeros to `size`. */
  analyse(samples: ArrayLike<number>, start: number, window: Float64Array): void {
    for (let i = 0; i < window.length; i++) this.re[i] = samples[start + i] * window[i];
    this.re.fill(0, window.length);
    this.im.fill(0);
    this.transform(this.re, this.im);
  }

  /** Returns the frame that has this spectrum, in place of the spectrum. */
  synthesise(): Float64Array {
    const { re, im, size } = this;
    for (let bin = 1; bin < size / 2; bin++) {
      re[size - bin] = re[bin];
      im[size - bin] = -im[bin];
    }
    // Swapping the two parts turns the forward transform into the inverse.
    this.transform(im, re);
    for (let i = 0; i < size; i++) re[i] /= size;
    return re;
  }

  magnitude(bin: number): number {
    return Math.sqrt(this.re[bin] ** 2 + this.im[bin] ** 2);
  }

  phase(bin: number): number {
    return Math.atan2(this.im[bin], this.re[bin]);
  }

  setPolar(bin: number, magnitude: number, phase: number): void {
    this.re[bin] = magnitude * Math.cos(phase);
    this.im[bin] = magnitude * Math.sin(phase);
  }

  rotate(bin: number, radians: number): void {
    const cosine = Math.cos(radians);
    const sine = Math.sin(radians);
    const re = this.re[bin];
    this.re[bin] = re * cosine - this.im[bin] * sine;
    this.im[bin] = re * sine + this.im[bin] * cosine;
  }

  private transform(re: Float64Array, im: Float64Array): void {
    const { size, cosines, sines } = this;
    reverseBits(re);
    reverseBits(im);
    for (let half = 1, stride = size / 2; half < size; half *= 2, stride >>= 1) {
      for (let start = 0; start < size; start += 2 * half) {
        for (let low = start, high = start + half, turn = 0; low < start + half; low++, high++, turn += stride) {
          const turnedRe = re[high] * cosines[turn] - im[high] * sines[turn];
          const turnedIm = re[high] * sines[turn] + im[high] * cosines[turn];
          re[high] = re[low] - turnedRe;
          im[high] = im[low] - turnedIm;
          re[low] += turnedRe;
          im[low] += turnedIm;
        }
      }
    }
  }
}

function reverseBits(values: Float64Array): void {
  for (let index = 1, reversed = 0; index < values.length; index++) {
    let bit = values.length >> 1;
    for (; reversed & bit; bit >>= 1) reversed ^= bit;
    reversed ^= bit;
    if (index < reversed) {
      const value = values[index];
      values[index] = values[reversed];
      values[reversed] = value;
    }
  }
}
