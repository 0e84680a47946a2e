import { MAX_CHANNELS } from '../../../base/limits.ts';
import type { DelayLine } from '../dsp/delay-line.ts';

const MEMORY = 0.97;
const CLEAR_SHARE = 0.8;

/** Sums the channels for the tracker, turning over any that would cancel the rest. */
export class Downmix {
  private readonly opposition = new Float64Array(MAX_CHANNELS);
  private readonly energy = new Float64Array(MAX_CHANNELS);
  private readonly signs = new Float64Array(MAX_CHANNELS).fill(1);

  mix(channels: readonly DelayLine[], frames: number, mono: Float64Array, to: number): void {
    for (let i = 0, from = channels[0].ago(frames); i < frames; i++) mono[to + i] = channels[0].samples[from + i];
    for (let channel = 1; channel < channels.length; channel++) {
      const { samples } = channels[channel];
      const from = channels[channel].ago(frames);
      let opposition = MEMORY * this.opposition[channel];
      let energy = MEMORY * this.energy[channel] + 1e-20;
      for (let i = 0; i < frames; i++) {
        opposition -= 2 * mono[to + i] * samples[from + i];
        energy += samples[from + i] * samples[from + i];
      }
      this.opposition[channel] = Math.abs(opposition) < 1e-30 ? 0 : opposition;
      this.energy[channel] = energy;
      if (Math.abs(opposition) > CLEAR_SHARE * energy) this.signs[channel] = opposition > 0 ? -1 : 1;
      const sign = this.signs[channel];
      for (let i = 0; i < frames; i++) mono[to + i] += sign * samples[from + i];
    }
  }
}
