import { ramp, times } from '../../../base/math.ts';
import type { Config } from '../../core.ts';
import { DelayLine } from '../dsp/delay-line.ts';
import { hann, powerOfTwoAtMost } from '../dsp/math.ts';
import { correlate } from '../kernels/tracker-kernels.ts';
import type { Layout } from '../layout.ts';
import { Gate } from './gate.ts';

const LOWEST_SEARCH_RATE = 8000;
const SHORTEST_HALF_WINDOW_SECONDS = 0.014;
const HALF_WINDOW_PERIODS = 1.25;
const LEAST_NEWER_SIDE = 0.5;
const CLEAN_COST_PER_OCTAVE = 0.02;
const ROUGH_COST_PER_OCTAVE = 0.08;
const ROUGH_CORRELATION = 0.94;
const FREE_HZ = 150;
const VOICED_CORRELATION = 0.47;
const LEAST_CORRELATION = 0.3;
const ABOVE_RANGE_CORRELATION = 0.8;
const ABOVE_RANGE_SLACK = 0.02;
export const MOST_CANDIDATES = 6;

export class Candidate {
  /** 0 stands for no pitch. */
  periodFrames = 0;
  octaves = 0;
  correlation = 0;
  cost = 0;
}

/** What one hop might be. The first is always "no pitch". */
export class Candidates {
  readonly items = times(MOST_CANDIDATES, () => new Candidate());
  count = 1;
  level = 0;
}

/** Finds likely periods as the peaks of a normalised autocorrelation, on a decimated signal. */
export class PeriodSearch {
  private readonly decimation: number;
  private readonly blockSize: number;
  private readonly longestLag: number;
  private readonly lagCount: number;
  private readonly shortestPeriod: number;
  private readonly longestPeriod: number;
  private readonly rumblePole: number;
  private readonly gate: Gate;
  private readonly rumble = new Float64Array(2);
  private readonly signal: DelayLine;
  private readonly blockEnergies: DelayLine;
  private readonly weights: Float64Array[];
  private readonly products: Float64Array[];
  private readonly correlations: Float64Array;
  private readonly energies: Float64Array;
  private readonly laggedEnergies: Float64Array;
  private readonly peaks: Int32Array;
  private readonly lagOctaves: Float64Array;
  private newestRow = 0;
  private aboveRange = 0;
  private costPerOctave = 0;

  constructor(config: Config, layout: Layout, inputDelayFrames: number) {
    const { sampleRate, lowestHz, highestHz } = config;
    const decimation = powerOfTwoAtMost(sampleRate / LOWEST_SEARCH_RATE);
    const searchRate = sampleRate / decimation;
    const blockSize = (layout.hopFrames / decimation) | 0;
    const longestLag = ((((layout.longestPeriodFrames * 33) >> 5) / decimation) | 0) + 2;
    const lagCount = longestLag;
    const ahead = (layout.searchAheadFrames - inputDelayFrames) / decimation;
    const halfWindow = (lag: number) => Math.max(SHORTEST_HALF_WINDOW_SECONDS * searchRate, HALF_WINDOW_PERIODS * lag);
    const centre = (lag: number) => Math.max(ahead - lag / 2, LEAST_NEWER_SIDE * halfWindow(lag));
    const reach = (lag: number) => centre(lag) + halfWindow(lag);
    const blockCount = (Math.max(reach(0), reach(longestLag)) / blockSize + 0.5) | 0;

    this.decimation = decimation;
    this.blockSize = blockSize;
    this.longestLag = longestLag;
    this.lagCount = lagCount;
    this.shortestPeriod = sampleRate / highestHz / 1.03;
    this.longestPeriod = (sampleRate / lowestHz) * 1.03;
    this.rumblePole = (2 * Math.PI * Math.min(lowestHz, 200)) / searchRate;
    this.gate = new Gate(config, layout);
    this.signal = new DelayLine(longestLag + 8 * blockSize);
    this.blockEnergies = new DelayLine(longestLag + (blockCount + 1) * blockSize);
    this.weights = times(blockCount, () => new Float64Array(lagCount));
    this.products = times(blockCount, () => new Float64Array(lagCount + 3));
    this.correlations = new Float64Array(lagCount);
    this.energies = new Float64Array(lagCount);
    this.laggedEnergies = new Float64Array(lagCount);
    this.peaks = new Int32Array(lagCount);
    this.lagOctaves = new Float64Array(lagCount);
    for (let index = 0; index < lagCount; index++) {
      const lag = longestLag - index;
      this.lagOctaves[index] = Math.log2((lag * FREE_HZ) / searchRate);
      const weights = times(blockCount, (block) => hann(((block + 0.5) * blockSize - centre(lag)) / halfWindow(lag)));
      const total = weights.reduce((sum, weight) => sum + weight * blockSize, 0);
      for (let block = 0; block < blockCount; block++) this.weights[block][index] = weights[block] / total;
    }
  }

  /** Takes one hop of low-passed input, and whether the filter left next to nothing of it. */
  search(samples: Float64Array, from: number, shrill: boolean, found: Candidates): void {
    this.decimate(samples, from);
    this.correlate();
    found.level = Math.sqrt(this.energies[this.lagCount - 1]);
    found.count = 1;
    const peakCount = this.normalisePeaks();
    let best = 0;
    for (let peak = 0; peak < peakCount; peak++) best = Math.max(best, this.correlations[this.peaks[peak]]);
    this.costPerOctave =
      ROUGH_COST_PER_OCTAVE + (CLEAN_COST_PER_OCTAVE - ROUGH_COST_PER_OCTAVE) * ramp(best, ROUGH_CORRELATION, 1);
    this.aboveRange = 0;
    for (let peak = peakCount - 1; peak >= 0; peak--) this.offerPeak(this.peaks[peak], found);

    const { gate } = this;
    gate.level = found.level;
    gate.periodFrames = 0;
    if (found.count > 1 && found.items[1].correlation > VOICED_CORRELATION)
      gate.periodFrames = found.items[1].periodFrames;
    gate.judge();
    found.items[0].cost = 1 - VOICED_CORRELATION - gate.closure;
    if (shrill || this.aboveRange > Math.max(ABOVE_RANGE_CORRELATION, best - ABOVE_RANGE_SLACK)) found.count = 1;
  }

  private decimate(samples: Float64Array, from: number): void {
    const { blockSize, rumble, rumblePole } = this;
    const at = this.signal.extend(blockSize);
    const energiesAt = this.blockEnergies.extend(blockSize);
    const block = this.signal.samples;
    const energies = this.blockEnergies.samples;
    let energy = 0;
    for (let i = 0; i < blockSize; i++) {
      const once = samples[from + i * this.decimation] - rumble[0];
      const twice = once - rumble[1];
      rumble[0] += rumblePole * once;
      rumble[1] += rumblePole * twice;
      block[at + i] = twice;
      energy += twice * twice;
      energies[energiesAt + i] = energy;
    }
    for (let i = 0; i < 2; i++) if (Math.abs(rumble[i]) < 1e-12) rumble[i] = 0;
    for (let i = blockSize - 2, tail = 0; i >= 0; i--) {
      tail += block[at + i + 1 - blockSize] * block[at + i + 1 - blockSize];
      energies[energiesAt + i] += tail;
    }
  }

  private correlate(): void {
    const { blockSize, longestLag, lagCount, signal, correlations, energies, laggedEnergies } = this;
    const blockCount = this.products.length;
    this.newestRow = (this.newestRow + blockCount - 1) % blockCount;
    const block = signal.ago(blockSize);
    const newest = this.products[this.newestRow];
    correlate(signal.samples, block, blockSize, signal.samples, block - longestLag, lagCount, newest, 0);
    correlations.fill(0);
    energies.fill(0);
    laggedEnergies.fill(0);
    const blockEnergies = this.blockEnergies.samples;
    for (let age = 0; age < blockCount; age++) {
      const weights = this.weights[age];
      const products = this.products[(this.newestRow + age) % blockCount];
      const at = this.blockEnergies.ago(1 + age * blockSize);
      const energy = blockEnergies[at];
      for (let i = 0; i < lagCount; i++) {
        correlations[i] += weights[i] * products[i];
        energies[i] += weights[i] * energy;
        laggedEnergies[i] += weights[i] * blockEnergies[at - longestLag + i];
      }
    }
  }

  private normalisePeaks(): number {
    const { correlations: r, lagCount } = this;
    for (let i = 0; i < lagCount; i++) r[i] /= Math.sqrt(this.energies[i] * this.laggedEnergies[i]) + 1e-18;
    let found = 0;
    for (let i = 1; i < lagCount - 1; i++) {
      if (r[i] > LEAST_CORRELATION && r[i] > r[i - 1] && r[i] >= r[i + 1]) this.peaks[found++] = i;
    }
    return found;
  }

  private offerPeak(index: number, found: Candidates): void {
    const longer = this.correlations[index - 1];
    const middle = this.correlations[index];
    const shorter = this.correlations[index + 1];
    const cosine = (longer + shorter) / (2 * middle);
    const slope = (longer - shorter) / 2;
    const height = Math.min(1, Math.sqrt(middle * middle + (slope * slope) / Math.max(1 - cosine * cosine, 1e-4)));
    const cost = 1 - height + this.costPerOctave * this.lagOctaves[index];
    const lag = this.longestLag - index + slope / (2 * middle - longer - shorter);
    const periodFrames = lag * this.decimation;
    if (periodFrames < this.shortestPeriod) this.aboveRange = Math.max(this.aboveRange, height);
    if (periodFrames < this.shortestPeriod || periodFrames > this.longestPeriod) return;

    const { items } = found;
    let slot = Math.min(found.count, MOST_CANDIDATES - 1);
    if (slot < found.count && cost >= items[slot].cost) return;
    found.count = slot + 1;
    const candidate = items[slot];
    for (; slot > 1 && cost < items[slot - 1].cost; slot--) items[slot] = items[slot - 1];
    items[slot] = candidate;
    candidate.periodFrames = periodFrames;
    candidate.octaves = this.lagOctaves[index] + (lag / (this.longestLag - index) - 1) * Math.LOG2E;
    candidate.correlation = height;
    candidate.cost = cost;
  }
}
