import { clamp, ramp, times } from '../../../base/math.ts';
import type { Config } from '../../core.ts';
import { DelayLine } from '../dsp/delay-line.ts';
import { Crossfade, Cycle, Glide, SINC_TAPS, Tap } from '../kernels/grain-kernels.ts';
import type { Layout } from '../layout.ts';

const SHORTEST_DELAY = SINC_TAPS / 2;
const DELAY_SPAN_PERIODS = 1.2;
const SPEED_MARGIN = 0.03;
const MOST_MAKING_UP = 1.06;
const PULSE_FOLLOW = 0.2;
const LEVEL_SECONDS = 0.02;
const LEVEL_FOLLOW = 0.4;
const MOST_GAIN = 4;
const LEVEL_FROM_SEMITONES = 1;
const LIFE_PERIODS = 13;

/** One voice of the psola method. Each cycle of the output fades from one grain to the next. */
export class GrainVoice {
  /** The course for one hop. Set these three, then call `steer`. */
  periodFrames = 0;
  speed = 0;
  spacing = 0;
  readonly leaving = new Tap();
  readonly arriving = new Tap();
  readonly rendered: DelayLine[];
  private readonly sincTable: Float64Array;
  private readonly latencyFrames: number;
  private readonly surveyFrames: number;
  private readonly levelFrames: number;
  private readonly longestDelay: number;
  private readonly arrivingSamples: Float64Array;
  private readonly fade = new Crossfade();
  private readonly offsets: Glide[];
  private readonly source = new Cycle();
  private readonly made = new Cycle();
  private cycleFrame = 0;
  private cycles = 0;
  private cycleSpacing = 1;
  private unsurveyedFrames = 0;
  private inputPower = 0;
  private outputPower = 0;
  private pulse = 0;

  constructor(config: Config, layout: Layout, sincTable: Float64Array) {
    const { hopFrames, longestPeriodFrames } = layout;
    this.sincTable = sincTable;
    this.latencyFrames = config.latencyFrames;
    this.surveyFrames = hopFrames >> 1;
    this.levelFrames = LEVEL_SECONDS * config.sampleRate;
    this.longestDelay = config.latencyFrames + LIFE_PERIODS * longestPeriodFrames;
    this.arrivingSamples = new Float64Array(hopFrames);
    this.rendered = times(
      config.channels,
      () => new DelayLine((LIFE_PERIODS + 1) * longestPeriodFrames + 2 * hopFrames),
    );
    this.offsets = times(config.channels, () => new Glide());
  }

  static reachFrames(layout: Layout): number {
    return (LIFE_PERIODS + 4) * layout.longestPeriodFrames + 2 * layout.hopFrames + 2 * SINC_TAPS;
  }

  /** Starts in step with the delayed input. */
  start(): void {
    this.cycleSpacing = 1;
    const { fade, offsets } = this;
    this.leaving.delay = this.arriving.delay = this.latencyFrames;
    fade.cycleFrames = fade.firstPosition = this.inputPower = this.outputPower = this.cycleFrame = this.cycles = 0;
    this.unsurveyedFrames = this.surveyFrames;
    fade.gain.from = fade.gain.to = 1;
    for (let channel = 0; channel < offsets.length; channel++) offsets[channel].from = offsets[channel].to = 0;
  }

  steer(): void {
    this.setSafeDrift(this.leaving);
    this.setSafeDrift(this.arriving);
  }

  /** Renders the newest `frames` of the input. */
  render(input: readonly DelayLine[], frames: number): void {
    const { fade } = this;
    for (let left = frames; left > 0; ) {
      if (this.cycleFrame >= fade.cycleFrames - fade.firstPosition) this.beginCycle(input, left);
      const run = Math.min(left, (Math.ceil(fade.cycleFrames - fade.firstPosition) | 0) - this.cycleFrame);
      this.renderRun(input, left, run);
      left -= run;
    }
  }

  private beginCycle(input: readonly DelayLine[], agoFrames: number): void {
    const { fade, offsets, spacing } = this;
    fade.firstPosition = Math.max(0, fade.firstPosition + this.cycleFrame - fade.cycleFrames);
    this.unsurveyedFrames += this.cycleFrame;
    this.cycleFrame = 0;
    this.leaving.delay = this.arriving.delay;
    fade.gain.from = fade.gain.to;
    for (let channel = 0; channel < offsets.length; channel++) offsets[channel].from = offsets[channel].to;

    this.pulse = 0;
    if (this.unsurveyedFrames >= this.surveyFrames) this.survey(input, agoFrames);
    const cyclePeriods = spacing + PULSE_FOLLOW * this.pulse * Math.min(1, spacing);
    fade.cycleFrames = Math.max(2, (cyclePeriods * this.periodFrames) / this.speed);
    fade.fadeFrames = fade.cycleFrames / Math.max(1, spacing);
    this.placeGrain();
    this.cycleSpacing = spacing;
    this.steer();
    this.cycles = Math.min(this.cycles + 1, 3);
  }

  private survey(input: readonly DelayLine[], agoFrames: number): void {
    const { fade, source, made } = this;
    const { gain } = fade;
    const centreAgo = this.leaving.delay + fade.firstPosition * this.speed;
    const endAgo = centreAgo | 0;
    const comparable = this.cycles >= 3;
    source.phase = endAgo - centreAgo;
    source.periodFrames = this.periodFrames;
    made.phase = -fade.firstPosition;
    made.periodFrames = fade.cycleFrames;
    let inputPower = 0;
    let outputPower = 0;
    for (let channel = 0; channel < input.length; channel++) {
      source.measure(input[channel].samples, input[channel].ago(agoFrames + endAgo));
      inputPower += source.power;
      this.pulse += source.pulse;
      if (!comparable) continue;
      made.measure(this.rendered[channel].samples, this.rendered[channel].ago(0));
      outputPower += made.power / (gain.to * gain.to);
      this.offsets[channel].to += LEVEL_FOLLOW * (made.mean - source.mean);
    }
    if (comparable) {
      const follow = Math.min(1, this.unsurveyedFrames / this.levelFrames);
      this.inputPower += follow * (inputPower - this.inputPower);
      this.outputPower += follow * (outputPower - this.outputPower);
      const share = ramp(Math.abs(Math.log2(this.spacing)) * 12, LEVEL_FROM_SEMITONES, 2 * LEVEL_FROM_SEMITONES);
      const restoring = clamp(Math.sqrt(this.inputPower / (this.outputPower + 1e-30)), 1 / MOST_GAIN, MOST_GAIN);
      gain.to += LEVEL_FOLLOW * (1 + share * (restoring - 1) - gain.to);
    }
    this.unsurveyedFrames = 0;
    this.pulse /= inputPower + 1e-30;
  }

  private placeGrain(): void {
    const { periodFrames: period, speed, fade } = this;
    const gained = (speed - 1 + SPEED_MARGIN) * (fade.cycleFrames + fade.fadeFrames);
    const centred = this.latencyFrames + (speed - 1) * fade.cycleFrames - (DELAY_SPAN_PERIODS * period) / 2;
    const least = Math.max(SHORTEST_DELAY + Math.max(0, gained), centred);
    const most = least + DELAY_SPAN_PERIODS * period;
    let delay = this.leaving.delay + period * (this.spacing - 1);
    if (delay < least) delay += period * Math.ceil((least - delay) / period);
    if (delay > most) delay -= period * Math.ceil((delay - most) / period);
    this.arriving.delay = Math.min(delay, this.longestDelay);
  }

  private setSafeDrift(tap: Tap): void {
    const framesLeft = this.fade.cycleFrames + 1 - this.cycleFrame;
    const speed = this.speed * clamp(this.cycleSpacing / this.spacing, 1 / MOST_MAKING_UP, MOST_MAKING_UP);
    const fastest = Math.min(0, SHORTEST_DELAY - tap.delay) / framesLeft;
    tap.drift = clamp(1 - speed, fastest, Math.max(0, this.longestDelay - tap.delay) / framesLeft);
  }

  private renderRun(input: readonly DelayLine[], agoFrames: number, frames: number): void {
    const { leaving, arriving, arrivingSamples, sincTable } = this;
    for (let channel = 0; channel < input.length; channel++) {
      const from = input[channel].ago(agoFrames);
      const out = this.rendered[channel].samples;
      const at = this.rendered[channel].extend(frames);
      leaving.read(sincTable, input[channel].samples, from, frames, out, at);
      arriving.read(sincTable, input[channel].samples, from, frames, arrivingSamples, 0);
      this.fade.apply(this.offsets[channel], this.cycleFrame, frames, arrivingSamples, out, at);
    }
    leaving.delay = leaving.nextDelay;
    arriving.delay = arriving.nextDelay;
    this.cycleFrame += frames;
  }
}
