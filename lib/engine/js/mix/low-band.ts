import { times } from '../../../base/math.ts';
import type { Config } from '../../core.ts';
import { DelayLine } from '../dsp/delay-line.ts';
import { blackman, powerOfTwoAtMost, sinc } from '../dsp/math.ts';
import { correlate } from '../kernels/tracker-kernels.ts';

const LOWEST_RATE = 11_025;
export const DOWN_REACH = 4;
export const UP_REACH = 10;
export const PASSED_SHARE = 0.35;
const UP_TAPS = 2 * UP_REACH;

export const decimationFor = (sampleRate: number): number => powerOfTwoAtMost(Math.max(1, sampleRate / LOWEST_RATE));

/** Takes a signal down to a rate that holds only the bass, and a result back up. */
export class LowBand {
  readonly decimation: number;
  readonly low: DelayLine[];
  readonly outputs: Float64Array[];
  private readonly hop: number;
  private readonly downTaps: Float64Array;
  private readonly upTaps: Float64Array;
  private readonly filtered: Float64Array;
  private readonly results: DelayLine[];

  constructor({ sampleRate, channels }: Config, keptFrames: number, hopFrames: number) {
    const decimation = decimationFor(sampleRate);
    this.decimation = decimation;
    this.hop = (hopFrames / decimation) | 0;
    this.downTaps = new Float64Array(2 * DOWN_REACH * decimation - 1).map((_, tap) => {
      const offset = (tap + 1) / decimation - DOWN_REACH;
      return (sinc(offset) * blackman(offset / DOWN_REACH)) / decimation;
    });
    this.upTaps = new Float64Array(UP_TAPS * decimation).map((_, index) => {
      const offset = (index % UP_TAPS) + 1 - UP_REACH - Math.floor(index / UP_TAPS) / decimation;
      return sinc(offset) * blackman(offset / UP_REACH);
    });
    this.filtered = new Float64Array(this.hop);
    this.low = times(channels, () => new DelayLine(keptFrames / decimation + 1));
    this.results = times(channels, () => new DelayLine(this.hop + UP_TAPS));
    this.outputs = times(channels, () => new Float64Array(hopFrames));
  }

  /** Adds so many low samples. The last stands for the frame `agoFrames` back in the input. */
  takeDown(input: readonly DelayLine[], agoFrames: number, count: number): void {
    const { decimation, downTaps } = this;
    for (let channel = 0; channel < input.length; channel++) {
      const { samples } = input[channel];
      const first = input[channel].ago(agoFrames + (count - 1 + DOWN_REACH) * decimation - 1);
      const to = this.low[channel].extend(count);
      for (let i = 0, from = first; i < count; i++, from += decimation) {
        let sum = 0;
        for (let tap = 0; tap < downTaps.length; tap++) sum += downTaps[tap] * samples[from + tap];
        this.low[channel].samples[to + i] = sum;
      }
    }
  }

  /** Makes a hop of `outputs`, which is `UP_REACH` low samples late. */
  bringUp(channel: number, samples: Float64Array): void {
    const { decimation, hop, filtered } = this;
    const results = this.results[channel];
    for (let i = 0, to = results.extend(hop); i < hop; i++) results.samples[to + i] = samples[i];
    for (let phase = 0; phase < decimation; phase++) {
      correlate(
        this.upTaps,
        phase * UP_TAPS,
        UP_TAPS,
        results.samples,
        results.ago(hop + UP_TAPS - 1),
        hop,
        filtered,
        0,
      );
      for (let i = 0; i < hop; i++) this.outputs[channel][i * decimation + phase] = filtered[i];
    }
  }
}
