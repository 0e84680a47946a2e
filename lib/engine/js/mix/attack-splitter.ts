import { ramp, times } from '../../../base/math.ts';
import type { Config } from '../../core.ts';
import { DelayLine } from '../dsp/delay-line.ts';
import { Fft } from '../dsp/fft.ts';
import { hann } from '../dsp/math.ts';
import { ORIGIN, Spectrum } from '../dsp/spectrum.ts';
import { Window } from '../kernels/sample-kernels.ts';
import { addPower } from '../kernels/spectrum-kernels.ts';

const HOPS_PER_WINDOW = 4;
const RISE_DB_PER_MS = 1.4;
const FALL_DB_PER_MS = 0.06;
const HEADROOM = 3;
const DEEPEST_START = 1e-4;
const LEAST_SHARE = 0.02;
const FROM_HZ = 400;
const FULLY_FROM_HZ = 800;

/** Parts a signal into what rises faster than a set rate, at each frequency, and the rest. */
export class AttackSplitter {
  readonly hopFrames: number;
  readonly steady: DelayLine[];
  readonly attacks: DelayLine[];
  private readonly size: number;
  private readonly rise: number;
  private readonly fall: number;
  private readonly fft: Fft;
  private readonly window = new Window();
  private readonly spectra: Spectrum[];
  private readonly sums: Float64Array[];
  private readonly frame: Float64Array;
  private readonly fade: Float64Array;
  private readonly weights: Float64Array;
  private readonly shares: Float64Array;
  private readonly ceilings: Float64Array;

  constructor({ sampleRate, channels }: Config, size: number, keptFrames: number) {
    this.size = size;
    this.hopFrames = (size / HOPS_PER_WINDOW) | 0;
    this.rise = 10 ** ((RISE_DB_PER_MS * 100 * this.hopFrames) / sampleRate);
    this.fall = 10 ** ((-FALL_DB_PER_MS * 100 * this.hopFrames) / sampleRate);
    this.fft = new Fft(size);
    this.window.centre = this.window.half = size / 2;
    this.spectra = times(channels, () => new Spectrum(size));
    this.sums = times(channels, () => new Float64Array(size));
    this.steady = times(channels, () => new DelayLine(keptFrames));
    this.attacks = times(channels, () => new DelayLine(keptFrames));
    this.frame = new Float64Array(size);
    this.fade = Float64Array.from({ length: size }, (_, i) => hann((2 * i) / size - 1) / 1.5 / size);
    this.weights = Float64Array.from({ length: size / 2 }, (_, bin) =>
      ramp((bin * sampleRate) / size, FROM_HZ, FULLY_FROM_HZ),
    );
    this.shares = new Float64Array(size / 2 + 1);
    this.ceilings = new Float64Array(size / 2);
  }

  /** Takes the newest hop of the input. The parts then end `size - hopFrames` before it does. */
  split(input: readonly DelayLine[]): void {
    const { size, hopFrames, frame } = this;
    this.shares.fill(0);
    for (let channel = 0; channel < input.length; channel++) {
      this.window.apply(input[channel].samples, input[channel].ago(size), 0, size, frame, 0);
      this.fft.forward(frame, this.spectra[channel]);
      addPower(this.spectra[channel], size >> 1, this.shares, 0);
    }
    const found = this.findAttacks();
    for (let channel = 0; channel < input.length; channel++) {
      if (found) this.addAttacks(channel);
      const sum = this.sums[channel];
      const from = input[channel].ago(size);
      const to = this.steady[channel].extend(hopFrames);
      this.attacks[channel].extend(hopFrames);
      for (let i = 0; i < hopFrames; i++) {
        this.steady[channel].samples[to + i] = input[channel].samples[from + i] - sum[i];
        this.attacks[channel].samples[to + i] = sum[i];
      }
      sum.copyWithin(0, hopFrames).fill(0, -hopFrames);
    }
  }

  private findAttacks(): boolean {
    const { shares, ceilings, weights, rise, fall } = this;
    let total = 0;
    for (let bin = 0; bin < ceilings.length; bin++) {
      const power = shares[bin] + 1e-20;
      const last = ceilings[bin];
      const ceiling = Math.max(last * fall, DEEPEST_START * power, Math.min(last * rise, HEADROOM * power));
      ceilings[bin] = ceiling;
      shares[bin] = ceiling < power ? weights[bin] * (1 - Math.sqrt(ceiling / power)) : 0;
      total += shares[bin];
    }
    shares[ceilings.length] = shares[ceilings.length - 1];
    return total > LEAST_SHARE * (this.size >> 1);
  }

  private addAttacks(channel: number): void {
    const { shares, frame, fade } = this;
    const spectrum = this.spectra[channel];
    for (let bin = 0; bin < shares.length; bin++) {
      spectrum.re[ORIGIN + bin] *= shares[bin];
      spectrum.im[ORIGIN + bin] *= shares[bin];
    }
    this.fft.inverse(spectrum, frame);
    for (let i = 0, sum = this.sums[channel]; i < frame.length; i++) sum[i] += fade[i] * frame[i];
  }
}
