import { createPlanes, type Planes } from './planes.ts';

/** On each side, at the lower of the two rates. It leaves images about 80 dB down. */
const ZERO_CROSSINGS = 24;
const PHASES = 256;
const PASSED_SHARE = 0.93;

/** `taps` has a row of `width` for each fraction of a frame, and one more. Frame 0 reads the input from `start` on. */
export function interpolate(
  taps: Float32Array,
  width: number,
  input: Float32Array,
  start: number,
  step: number,
  output: Float32Array,
): void {
  for (let frame = 0; frame < output.length; frame++) {
    const position = start + frame * step;
    const first = Math.floor(position);
    const phase = (position - first) * PHASES;
    const row = Math.floor(phase);
    let [below, above] = [0, 0];
    for (let tap = 0, at = row * width; tap < width; tap++, at++) {
      below += taps[at] * input[first + tap];
      above += taps[at + width] * input[first + tap];
    }
    output[frame] = below + (phase - row) * (above - below);
  }
}

/** Changes the rate of a stream of blocks by windowed-sinc interpolation, with no delay in the result. */
export class Resampler {
  readonly #step: number;
  readonly #reach: number;
  readonly #taps: Float32Array;
  readonly #interpolate: typeof interpolate;
  #waiting: Float32Array[];
  #position: number;

  constructor(fromRate: number, toRate: number, channels: number, kernel = interpolate) {
    // Between two clocks of one rate nothing can fold over.
    const cutoff = Math.abs(toRate / fromRate - 1) < 1e-3 ? 1 : PASSED_SHARE * Math.min(1, toRate / fromRate);
    // A row of taps is a whole number of the widest vectors.
    const reach = 8 * Math.ceil(ZERO_CROSSINGS / cutoff / 8);
    this.#step = fromRate / toRate;
    this.#reach = reach;
    this.#interpolate = kernel;
    this.#taps = new Float32Array((PHASES + 1) * 2 * reach).map((_, index) => {
      const offset = (index % (2 * reach)) - reach + 1 - Math.floor(index / (2 * reach)) / PHASES;
      const [radians, turn] = [Math.PI * cutoff * offset, (Math.PI * offset) / reach];
      const blackman = 0.42 + 0.5 * Math.cos(turn) + 0.08 * Math.cos(2 * turn);
      return cutoff * blackman * (radians === 0 ? 1 : Math.sin(radians) / radians);
    });
    this.#waiting = createPlanes(channels, reach);
    this.#position = reach;
  }

  push(block: Planes): Float32Array[] {
    const reach = this.#reach;
    const input = this.#waiting.map((waiting, channel) => {
      const joined = new Float32Array(waiting.length + block[channel].length);
      joined.set(waiting);
      joined.set(block[channel], waiting.length);
      return joined;
    });
    const frames = Math.max(0, Math.ceil((input[0].length - reach - this.#position) / this.#step - 1e-6));
    const output = createPlanes(input.length, frames);
    for (const [channel, plane] of output.entries())
      this.#interpolate(this.#taps, 2 * reach, input[channel], this.#position - reach + 1, this.#step, plane);
    const position = this.#position + frames * this.#step;
    const dropped = Math.floor(position) - reach;
    this.#waiting = input.map((samples) => samples.subarray(dropped));
    this.#position = position - dropped;
    return output;
  }

  /** The last frames, once the input has ended. */
  finish(): Float32Array[] {
    return this.push(createPlanes(this.#waiting.length, this.#reach));
  }
}
