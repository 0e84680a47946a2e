import { hann, Radix2Spectrum } from './spectrum.ts';

const TURN = 2 * Math.PI;

const wrapPhase = (radians: number) => radians - TURN * Math.round(radians / TURN);

/**
 * The textbook phase vocoder: every bin's phase runs on by itself, at that bin's own frequency. A bin turns by the same
 * angle in every channel, or the stereo image would drift apart.
 */
export class PhaseVocoder {
  private readonly hopFrames: number;
  private readonly window: Float64Array;
  private readonly spectra: Radix2Spectrum[];
  private readonly previous: { re: Float64Array; im: Float64Array }[];
  /** How far each bin's output has run ahead of its input, in radians. */
  private readonly leads: Float64Array;

  constructor(channels: number, frameLength: number, hopFrames: number) {
    this.hopFrames = hopFrames;
    this.window = hann(frameLength);
    this.spectra = Array.from({ length: channels }, () => new Radix2Spectrum(frameLength));
    this.previous = this.spectra.map(({ bins }) => ({ re: new Float64Array(bins), im: new Float64Array(bins) }));
    this.leads = new Float64Array(this.spectra[0].bins);
  }

  /** Goes back to the input's phases. */
  restart(): void {
    this.leads.fill(0);
  }

  /** Takes the frame at `start`, and gives it the phases that it needs if laid `stretch` hops after the last one. */
  advance(inputs: readonly Float64Array[], start: number, stretch: number): void {
    const { spectra, window, leads } = this;
    for (let channel = 0; channel < spectra.length; channel++) spectra[channel].analyse(inputs[channel], start, window);
    for (let bin = 0; bin < leads.length; bin++) {
      const centreRadians = (TURN * bin * this.hopFrames) / window.length;
      const radians = centreRadians + wrapPhase(this.turnSinceLastFrame(bin) - centreRadians);
      leads[bin] = wrapPhase(leads[bin] + radians * (stretch - 1));
      for (const spectrum of spectra) spectrum.rotate(bin, leads[bin]);
    }
  }

  /** One channel of that frame, windowed again. Call it once for each channel. */
  synthesise(channel: number): Float64Array {
    const frame = this.spectra[channel].synthesise();
    for (let i = 0; i < frame.length; i++) frame[i] *= this.window[i];
    return frame;
  }

  /** Each channel counts by its power in the bin. */
  private turnSinceLastFrame(bin: number): number {
    let cosine = 0;
    let sine = 0;
    for (let channel = 0; channel < this.spectra.length; channel++) {
      const { re, im } = this.spectra[channel];
      const previous = this.previous[channel];
      cosine += re[bin] * previous.re[bin] + im[bin] * previous.im[bin];
      sine += im[bin] * previous.re[bin] - re[bin] * previous.im[bin];
      previous.re[bin] = re[bin];
      previous.im[bin] = im[bin];
    }
    return Math.atan2(sine, cosine);
  }
}
