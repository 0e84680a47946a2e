import { loudest } from './loudest.ts';
import { OverlapAdd } from './overlap-add.ts';
import { PeakDetector } from './peak-detector.ts';
import { HANN_SQUARED_SUM, hann, Radix2Spectrum, scaledFrames } from './spectrum.ts';
import { C_MAJOR_FROM_C4_HZ, Targets } from './targets.ts';
import type { ClassicConfig, ClassicSettings, HopMethod } from './types.ts';

const PAPER_RATE = 44_100;
const PAPER_WINDOW_FRAMES = 2048;
const COMB_HARMONICS = 8;
const COMB_HALF_WIDTH_HZ = 60;
const BAND_LOW_HZ = 100;
const BAND_HIGH_HZ = 3500;
const BAND_ORDER = 4;

/**
 * Bayat, "Voice Pitch Correction using a Simplified Phase Vocoder". Magnitudes move to new bins and phases stay.
 * Frequency finer than a bin lives in the phases, so this reshapes the spectrum and leaves a steady pitch where it was.
 * Where the paper is unclear: the largest bin is the largest local peak, so never 0 Hz; bins that land on one add their
 * magnitudes; the comb zeroes; and the band-pass is of the fourth order on each side.
 */
export class BinRemap implements HopMethod {
  readonly hopFrames: number;
  readonly delayFrames: number;
  private readonly targets = new Targets(C_MAJOR_FROM_C4_HZ);
  private readonly span: OverlapAdd;
  private readonly detector: PeakDetector;
  private readonly window: Float64Array;
  private readonly spectrum: Radix2Spectrum;
  private readonly hzPerBin: number;
  private readonly bandGains: Float64Array;
  private readonly moved: Float64Array;

  constructor({ sampleRate, channels, range = [0, sampleRate / 2] }: ClassicConfig) {
    const windowFrames = scaledFrames(PAPER_WINDOW_FRAMES, PAPER_RATE, sampleRate);
    this.hopFrames = windowFrames / 4;
    this.delayFrames = windowFrames - this.hopFrames;
    this.span = new OverlapAdd(channels, windowFrames);
    this.detector = new PeakDetector({ sampleRate, windowFrames, fftSize: windowFrames, range, refine: false });
    this.window = hann(windowFrames);
    this.spectrum = new Radix2Spectrum(windowFrames);
    this.hzPerBin = sampleRate / windowFrames;
    this.moved = new Float64Array(this.spectrum.bins);
    this.bandGains = this.moved.map((_, bin) => butterworthGain(bin * this.hzPerBin));
  }

  use(settings: ClassicSettings): void {
    this.targets.use(settings);
  }

  processHop(hops: readonly Float64Array[]): void {
    const { span, spectrum, window } = this;
    span.push(hops);
    const hz = this.detector.detect(loudest(span.inputs), 0);
    const ratio = this.targets.ratioFor(hz);
    for (let channel = 0; channel < hops.length; channel++) {
      spectrum.analyse(span.inputs[channel], 0, window);
      this.moveMagnitudes(ratio);
      this.maskUnderOriginalPhases(hz * ratio);
      const frame = spectrum.synthesise();
      const sum = span.sums[channel];
      for (let i = 0; i < window.length; i++) sum[i] += (frame[i] * window[i]) / HANN_SQUARED_SUM;
    }
    span.pull(hops);
  }

  private moveMagnitudes(ratio: number): void {
    const { moved } = this;
    moved.fill(0);
    for (let bin = 0; bin < moved.length; bin++) {
      const destination = Math.round(bin * ratio);
      if (destination < moved.length) moved[destination] += this.spectrum.magnitude(bin);
    }
  }

  private maskUnderOriginalPhases(targetHz: number): void {
    const { moved, spectrum } = this;
    for (let bin = 0; bin < moved.length; bin++) {
      if (inComb(bin * this.hzPerBin, targetHz)) {
        spectrum.setPolar(bin, moved[bin] * this.bandGains[bin], spectrum.phase(bin));
      } else {
        spectrum.setPolar(bin, 0, 0);
      }
    }
  }
}

function inComb(hz: number, targetHz: number): boolean {
  if (targetHz === 0) return false;
  const harmonic = Math.max(1, Math.min(COMB_HARMONICS, Math.round(hz / targetHz)));
  return Math.abs(hz - harmonic * targetHz) <= COMB_HALF_WIDTH_HZ;
}

/** The band-pass as a gain for each bin: as a recursive filter it would delay each frequency by a different time. */
function butterworthGain(hz: number): number {
  const detuning = (hz * hz - BAND_LOW_HZ * BAND_HIGH_HZ) / (hz * (BAND_HIGH_HZ - BAND_LOW_HZ));
  return 1 / Math.sqrt(1 + detuning ** (2 * BAND_ORDER));
}
