import { loudest } from './loudest.ts';
import { OverlapAdd } from './overlap-add.ts';
import { PeriodSmoother } from './period-smoother.ts';
import { PIANO_HZ, Targets } from './targets.ts';
import type { ClassicConfig, ClassicSettings, HopMethod } from './types.ts';
import { WaveletDetector } from './wavelet-detector.ts';
import { marginFramesOf, TICKS_PER_FRAME, waveletLayout } from './wavelet-layout.ts';

/**
 * The EE 264 report on pitch correction for the TMS320C5535: one period for each window from the wavelet detector, then
 * TD-PSOLA with evenly spaced marks. Grains two periods long, under a Bartlett window, are laid a new period apart.
 * Where the report is unclear: the pitch is 125 to 1500 Hz, since a window of 16 ms must hold two periods, and a lower
 * `range` lengthens it; reads between samples are interpolated; and a window with no pitch passes unchanged, even under
 * `transpose`. The fixed-point form has periods in 1/4096 of a sample, 32-bit sums, and output that saturates.
 */
export class WaveletPsola implements HopMethod {
  /** One window. */
  readonly hopFrames: number;
  readonly delayFrames: number;
  private readonly targets = new Targets(PIANO_HZ);
  private readonly sampleRate: number;
  private readonly literal: boolean;
  private readonly marginFrames: number;
  private readonly span: OverlapAdd;
  private readonly detector: WaveletDetector;
  private readonly smoother: PeriodSmoother;
  /** Where the next grain goes, in frames from the start of the window. */
  private markFrames = 0;
  /** How far ahead of its mark the next grain is read. */
  private leadFrames = 0;
  /** A grain rises for as long as the one before it falls, so that unshifted grains sum to the input. */
  private riseFrames = 1;

  constructor(config: ClassicConfig) {
    const layout = waveletLayout(config);
    this.sampleRate = config.sampleRate;
    this.literal = config.literal ?? false;
    this.hopFrames = layout.windowFrames;
    this.marginFrames = marginFramesOf(layout);
    this.delayFrames = 2 * this.marginFrames;
    this.span = new OverlapAdd(config.channels, this.hopFrames + this.delayFrames);
    this.detector = new WaveletDetector(layout, Float64Array);
    this.smoother = new PeriodSmoother(config.smoothing);
  }

  use(settings: ClassicSettings): void {
    this.targets.use(settings);
  }

  processHop(hops: readonly Float64Array[]): void {
    this.span.push(hops);
    const periodFrames = this.smoother.next(this.detector.detect(loudest(this.span.inputs))) / TICKS_PER_FRAME;
    if (periodFrames > 0) {
      this.layGrains(periodFrames, periodFrames / this.targets.ratioFor(this.sampleRate / periodFrames));
    } else {
      this.leadFrames = 0;
      this.layGrains(this.hopFrames / 4, this.hopFrames / 4);
    }
    this.span.pull(hops);
  }

  private layGrains(periodFrames: number, newPeriodFrames: number): void {
    if (this.literal) {
      this.markFrames = periodFrames / 2;
      this.leadFrames = 0;
      this.riseFrames = Math.floor(periodFrames);
    }
    for (; this.markFrames < this.hopFrames; this.markFrames += newPeriodFrames) {
      // Repeating or dropping a period keeps the output in step with the input.
      this.leadFrames -= periodFrames * Math.round(this.leadFrames / periodFrames);
      const centre = Math.floor(this.markFrames);
      const fallFrames = Math.floor(this.markFrames + periodFrames) - centre;
      for (let channel = 0; channel < this.span.sums.length; channel++) this.addGrain(channel, centre, fallFrames);
      this.riseFrames = fallFrames;
      this.leadFrames += periodFrames - newPeriodFrames;
    }
    this.markFrames -= this.hopFrames;
  }

  private addGrain(channel: number, centre: number, fallFrames: number): void {
    const { riseFrames, marginFrames } = this;
    const input = this.span.inputs[channel];
    const sum = this.span.sums[channel];
    const wholeLead = Math.floor(this.leadFrames);
    const fraction = this.leadFrames - wholeLead;
    for (let offset = 1 - riseFrames; offset < fallFrames; offset++) {
      const frame = centre + offset;
      if (this.literal && (frame < 0 || frame >= this.hopFrames)) continue;
      const weight = offset < 0 ? 1 + offset / riseFrames : 1 - offset / fallFrames;
      const source = marginFrames + frame + wholeLead;
      sum[marginFrames + frame] += weight * (input[source] + fraction * (input[source + 1] - input[source]));
    }
  }
}
