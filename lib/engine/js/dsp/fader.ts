import { clamp } from '../../../base/math.ts';
import type { Planes } from '../../../base/planes.ts';
import type { Settings } from '../../core.ts';

const LAG_SECONDS = 0.02;
const LEAST_STEP = 0.1;

/** A gain that moves to a new value without a click. */
export class Fader {
  private readonly follow: number;
  private gain = -1;

  constructor(sampleRate: number) {
    this.follow = 1 / (LAG_SECONDS * sampleRate);
  }

  apply({ gain: wanted }: Settings, channels: Planes, start: number, end: number): void {
    if (end === start) return;
    if (this.gain < 0) this.gain = wanted;
    if (this.gain === 1 && wanted === 1) return;
    let gain = this.gain;
    for (let channel = 0; channel < channels.length; channel++) {
      gain = this.gain;
      for (let i = start; i < end; i++) {
        const step = this.follow * Math.max(gain, LEAST_STEP);
        gain += clamp(wanted - gain, -step, step);
        channels[channel][i] *= gain;
      }
    }
    this.gain = gain;
  }
}
