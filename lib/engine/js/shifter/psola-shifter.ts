import { clamp, times } from '../../../base/math.ts';
import type { Config } from '../../core.ts';
import type { DelayLine } from '../dsp/delay-line.ts';
import { blackman, HOMING_HZ, ratioOfSemitones, sinc, wrapTurns } from '../dsp/math.ts';
import { SINC_PHASES, SINC_TAPS } from '../kernels/grain-kernels.ts';
import type { Layout } from '../layout.ts';
import { type Command, MAX_VOICES } from '../retuner/retuner.ts';
import { GrainVoice } from './grain-voice.ts';
import type { VoiceShifter } from './voice-shifter.ts';

const READ_SHARE = 0.5;
const MOST_READ_SEMITONES = 0.5;
const HOMING_LAG_SECONDS = 0.03;

function makeSincTable(): Float64Array {
  const rows = times(SINC_PHASES, (phase) => {
    const taps = times(SINC_TAPS, (tap) => {
      const offset = tap - SINC_TAPS / 2 + phase / SINC_PHASES;
      return sinc(offset) * blackman(offset / (SINC_TAPS / 2));
    });
    const total = taps.reduce((sum, tap) => sum + tap);
    return taps.map((tap) => tap / total);
  });
  return Float64Array.from(rows.flat());
}

let sincTable: Float64Array | undefined;

interface Voice {
  grains: GrainVoice;
  fromGains: Float64Array;
  toGains: Float64Array;
  sounding: boolean;
  wanted: boolean;
}

/** Shifts a voice in time, a period at a time, and so needs almost no delay. */
export class PsolaShifter implements VoiceShifter {
  private readonly layout: Layout;
  private readonly latencyFrames: number;
  private readonly voices: Voice[];

  constructor(config: Config, layout: Layout) {
    sincTable ??= makeSincTable();
    const table = sincTable;
    this.layout = layout;
    this.latencyFrames = config.latencyFrames;
    this.voices = times(MAX_VOICES, () => ({
      grains: new GrainVoice(config, layout, table),
      fromGains: new Float64Array(config.channels),
      toGains: new Float64Array(config.channels),
      sounding: false,
      wanted: false,
    }));
  }

  prepare(input: readonly DelayLine[], command: Command): void {
    for (let index = 0; index < MAX_VOICES; index++) {
      const voice = this.voices[index];
      const order = command.voices[index];
      const wanted = order.presence > 0;
      if (wanted && !voice.wanted) voice.grains.start();
      voice.sounding = wanted || voice.wanted;
      voice.wanted = wanted;
      if (!voice.sounding) continue;
      for (let channel = 0; channel < input.length; channel++) {
        voice.fromGains[channel] = voice.toGains[channel];
        voice.toGains[channel] = order.presence * order.gains[channel];
      }
      if (wanted) this.steer(index, command);
    }
  }

  addChange(input: readonly DelayLine[], position: number, frames: number, output: readonly Float64Array[]): void {
    for (let index = 0; index < MAX_VOICES; index++) {
      const { grains, fromGains, toGains, sounding } = this.voices[index];
      if (!sounding) continue;
      grains.render(input, frames);
      const replaces = index === 0 ? 1 : 0;
      for (let channel = 0; channel < input.length; channel++) {
        const wet = grains.rendered[channel].samples;
        const wetAt = grains.rendered[channel].ago(frames);
        const dry = input[channel].samples;
        const dryAt = input[channel].ago(frames + this.latencyFrames);
        const from = fromGains[channel];
        const step = (toGains[channel] - from) / this.layout.hopFrames;
        const out = output[channel];
        for (let i = 0; i < frames; i++) {
          out[i] += (from + step * (position + i)) * (wet[wetAt + i] - replaces * dry[dryAt + i]);
        }
      }
    }
  }

  private steer(index: number, command: Command): void {
    const { grains } = this.voices[index];
    const lagFrames = (grains.leaving.delay + grains.arriving.delay) / 2 - this.latencyFrames;
    const earlier = -command.sung.semitonesPerFrame * lagFrames;
    const correction = command.correction - command.flattening * earlier;
    const read = clamp(READ_SHARE * correction, -MOST_READ_SEMITONES, MOST_READ_SEMITONES);
    const periodFrames = (this.layout.sampleRate / command.sung.hz) * ratioOfSemitones(-earlier);
    grains.periodFrames = clamp(periodFrames, 2, 1.5 * this.layout.longestPeriodFrames);
    grains.speed = ratioOfSemitones(read + command.formant);
    if (index === 0 && command.homing) {
      const lagTurns = wrapTurns(
        ((grains.arriving.delay - this.latencyFrames) * command.sung.hz) / this.layout.sampleRate,
      );
      grains.speed *= 1 + clamp(lagTurns / HOMING_LAG_SECONDS, -HOMING_HZ, HOMING_HZ) / command.sung.hz;
    }
    grains.spacing = ratioOfSemitones(command.formant - command.voices[index].interval - (correction - read));
    grains.steer();
  }
}
