import { times } from '../../base/math.ts';
import type { Planes } from '../../base/planes.ts';
import { Fft } from '../../engine/js/dsp/fft.ts';
import { hann } from '../../engine/js/dsp/math.ts';
import { ORIGIN, Spectrum } from '../../engine/js/dsp/spectrum.ts';
import { CHROMA_BINS, type Chroma } from '../../music/meant/accompaniment.ts';
import { pitchOfHz } from '../../music/pitch.ts';

const LOWEST_RATE = 6000;
/** About a third of a second, which parts the semitones of a bass line. */
const SIZE = 2048;
const HOP = SIZE / 4;
const [LOWEST_HZ, HIGHEST_HZ] = [70, 1800];
/** A partial stands this far above the bins just outside its own lobe, in power. Noise seldom does. */
const PROMINENCE = 12;
const LOBE_BINS = 3;
const QUIETEST_POWER = (1e-5 * SIZE) ** 2;

/** Sorts the steady partials of any music by their place in the octave. */
export class Chromagram {
  readonly #decimation: number;
  readonly #rate: number;
  readonly #fft = new Fft(SIZE);
  readonly #spectrum = new Spectrum(SIZE);
  readonly #window = Float64Array.from(times(SIZE, (i) => hann((2 * i) / SIZE - 1)));
  readonly #samples = new Float64Array(SIZE);
  readonly #windowed = new Float64Array(SIZE);
  readonly #powers = new Float64Array(SIZE / 2);
  readonly #frames: Float32Array[] = [];
  /** The first frame is centred on the first sample. */
  #filled = SIZE / 2;
  #phase = 0;
  #falling = 0;
  #rising = 0;

  constructor(sampleRate: number) {
    this.#decimation = Math.floor(sampleRate / LOWEST_RATE);
    this.#rate = sampleRate / this.#decimation;
  }

  /** Decimates under a triangular window, which is enough to keep cymbals from folding down among the notes. */
  add(block: Planes): void {
    const decimation = this.#decimation;
    let [phase, falling, rising] = [this.#phase, this.#falling, this.#rising];
    for (let frame = 0; frame < block[0].length; frame++) {
      let sample = 0;
      for (let channel = 0; channel < block.length; channel++) sample += block[channel][frame];
      falling += (decimation - phase) * sample;
      rising += phase * sample;
      if (++phase < decimation) continue;
      this.#samples[this.#filled++] = Number.isFinite(falling) ? falling / decimation ** 2 : 0;
      falling = rising;
      rising = phase = 0;
      if (this.#filled === SIZE) this.#addFrame();
    }
    [this.#phase, this.#falling, this.#rising] = [phase, falling, rising];
  }

  finish(): Chroma {
    this.add([new Float32Array((SIZE / 2) * this.#decimation)]);
    return { frameSeconds: HOP / this.#rate, frames: this.#frames };
  }

  #addFrame(): void {
    const [powers, frame] = [this.#powers, new Float32Array(CHROMA_BINS)];
    for (let i = 0; i < SIZE; i++) this.#windowed[i] = this.#samples[i] * this.#window[i];
    this.#samples.copyWithin(0, HOP);
    this.#filled -= HOP;
    this.#fft.forward(this.#windowed, this.#spectrum);
    const { re, im } = this.#spectrum;
    for (let bin = 0; bin < SIZE / 2; bin++) powers[bin] = re[ORIGIN + bin] ** 2 + im[ORIGIN + bin] ** 2;

    const binHz = this.#rate / SIZE;
    for (let bin = Math.ceil(LOWEST_HZ / binHz); bin < HIGHEST_HZ / binHz; bin++) {
      const power = powers[bin];
      if (power <= powers[bin - 1] || power < powers[bin + 1] || power < QUIETEST_POWER) continue;
      if (power < (PROMINENCE * (powers[bin - LOBE_BINS] + powers[bin + LOBE_BINS])) / 2) continue;
      const [below, above] = [Math.log(powers[bin - 1] / power), Math.log(powers[bin + 1] / power)];
      const hz = binHz * (bin + (0.5 * (below - above)) / (below + above));
      const place = ((pitchOfHz(hz) % 12) * CHROMA_BINS) / 12;
      // A fourth root keeps a loud bass from drowning the chord above it.
      const [weight, lower] = [power ** 0.25, Math.floor(place)];
      if (!Number.isFinite(place)) continue;
      frame[lower] += weight * (lower + 1 - place);
      frame[(lower + 1) % CHROMA_BINS] += weight * (place - lower);
    }
    this.#frames.push(frame);
  }
}
