import type { Planes } from '../../../base/planes.ts';
import type { Config, Settings } from '../../core.ts';

const [LAG_SECONDS, SAME_GAIN] = [0.01, 1e-5];

/** Gives each span its own gain, consonants and harmonies too. */
export class NoteFader {
  private readonly step: number;
  private frame: number;
  private gain = 1;

  constructor({ sampleRate, latencyFrames }: Config) {
    this.step = 1 / (LAG_SECONDS * sampleRate);
    this.frame = Math.floor(LAG_SECONDS * sampleRate) - latencyFrames;
  }

  apply({ spans, bypass }: Settings, output: Planes, start: number, end: number): void {
    const first = this.frame - start;
    let index = 0;
    for (let high = spans.length; index < high; ) {
      const middle = (index + high) >> 1;
      if (spans[middle].endFrame <= this.frame) index = middle + 1;
      else high = middle;
    }
    for (let at = start; at < end; ) {
      const span = index < spans.length ? spans[index] : undefined;
      const isInside = span !== undefined && span.startFrame <= first + at;
      const stop = span ? Math.min(end, Math.ceil((isInside ? span.endFrame : span.startFrame) - first)) | 0 : end;
      let wanted = 1;
      if (isInside && span.shape && !bypass) wanted = span.shape.gain;
      for (; at < stop && (this.gain !== 1 || wanted !== 1); at++) {
        if (Math.abs(wanted - this.gain) < SAME_GAIN) this.gain = wanted;
        else this.gain += this.step * (wanted - this.gain);
        for (let channel = 0; channel < output.length; channel++) output[channel][at] *= this.gain;
      }
      at = Math.max(at, stop);
      if (isInside) index++;
    }
    this.frame += end - start;
  }
}
