import { hann, Radix2Spectrum } from './spectrum.ts';

interface PeakDetectorConfig {
  sampleRate: number;
  windowFrames: number;
  /** At least `windowFrames`; the rest is zero padding. */
  fftSize: number;
  range: readonly [number, number];
  /** Whether to look between the bins, with a parabola. */
  refine: boolean;
}

/** Takes the strongest partial in a range for the pitch. It may well be a harmonic. */
export class PeakDetector {
  private readonly window: Float64Array;
  private readonly spectrum: Radix2Spectrum;
  private readonly hzPerBin: number;
  private readonly firstBin: number;
  private readonly lastBin: number;
  private readonly refine: boolean;

  constructor({ sampleRate, windowFrames, fftSize, range, refine }: PeakDetectorConfig) {
    this.window = hann(windowFrames);
    this.spectrum = new Radix2Spectrum(fftSize);
    this.hzPerBin = sampleRate / fftSize;
    this.firstBin = Math.max(1, Math.round(range[0] / this.hzPerBin));
    this.lastBin = Math.min(fftSize / 2 - 1, Math.round(range[1] / this.hzPerBin));
    this.refine = refine;
  }

  /** The frequency in Hz in the window that begins at `start`, or 0 if the range holds no peak. */
  detect(samples: ArrayLike<number>, start: number): number {
    const { spectrum } = this;
    spectrum.analyse(samples, start, this.window);
    let peakBin = 0;
    let largest = 0;
    for (let bin = this.firstBin; bin <= this.lastBin; bin++) {
      const magnitude = spectrum.magnitude(bin);
      if (magnitude > largest && magnitude > spectrum.magnitude(bin - 1) && magnitude >= spectrum.magnitude(bin + 1)) {
        peakBin = bin;
        largest = magnitude;
      }
    }
    return (peakBin + (this.refine && peakBin > 0 ? this.vertexOffset(peakBin) : 0)) * this.hzPerBin;
  }

  /** A Hann window's main lobe is close to a parabola on a logarithmic scale. */
  private vertexOffset(bin: number): number {
    const peak = this.spectrum.magnitude(bin);
    const below = Math.log(this.spectrum.magnitude(bin - 1) / peak);
    const above = Math.log(this.spectrum.magnitude(bin + 1) / peak);
    const offset = (below - above) / (2 * (below + above));
    return Number.isFinite(offset) ? offset : 0;
  }
}
