import { clamp, times } from '../../../base/math.ts';
import type { Config } from '../../core.ts';
import type { DelayLine } from '../dsp/delay-line.ts';
import { Fft } from '../dsp/fft.ts';
import { HOMING_HZ, hann, powerOfTwoAtLeast, ratioOfSemitones, wrapTurns } from '../dsp/math.ts';
import { Spectrum } from '../dsp/spectrum.ts';
import { Window } from '../kernels/sample-kernels.ts';
import {
  addPower,
  HarmonicPlan,
  moveRegions,
  planHarmonics,
  RegionList,
  sumBands,
  totalFromTop,
} from '../kernels/spectrum-kernels.ts';
import type { Layout } from '../layout.ts';
import { type Command, MAX_VOICES } from '../retuner/retuner.ts';
import type { Sung } from '../tracker/pitch-tracker.ts';
import type { VoiceShifter } from './voice-shifter.ts';

const WINDOW_PERIODS = 4;
const MOST_LEAN_SHARE = 0.2;
const SMALLEST_SIZE_HOPS = 8;
const AIR_HZ = 10000;
const FAINT_AIR_SHARE = 1e-4;
const EMPTY_SHARE = 1e-6;
const MOST_GAIN = 8;
const MOST_EXTRA_GAIN = 1.8;

class Voice {
  rotationTurns = 0;
  addedHz = 0;
  sounding = false;
}

/** Moves each harmonic of a voice to its new place in the spectrum, under the envelope that it had. */
export class PeakShifter implements VoiceShifter {
  private readonly layout: Layout;
  private readonly largestSize: number;
  private readonly ffts: Fft[] = [];
  private readonly channels: { input: Spectrum; output: Spectrum; change: Float64Array }[];
  private readonly voices = times(MAX_VOICES, () => new Voice());
  private readonly regions: RegionList;
  private readonly plan = new HarmonicPlan();
  private readonly window = new Window();
  private readonly frame: Float64Array;
  private readonly power: Float64Array;
  private readonly energies: Float64Array;
  private readonly fade: Float64Array;
  private readonly centreWindow: Float64Array;
  private topBin = 0;
  private lastHz = 0;

  constructor(config: Config, layout: Layout) {
    const { hopFrames, longestPeriodFrames } = layout;
    const largest = powerOfTwoAtLeast(Math.max(WINDOW_PERIODS * longestPeriodFrames, SMALLEST_SIZE_HOPS * hopFrames));
    this.layout = layout;
    this.largestSize = largest;
    for (let size = SMALLEST_SIZE_HOPS * hopFrames; size <= largest; size *= 2) this.ffts.push(new Fft(size));
    this.channels = times(config.channels, () => ({
      input: new Spectrum(largest),
      output: new Spectrum(largest),
      change: new Float64Array(2 * hopFrames),
    }));
    this.regions = new RegionList(4 * longestPeriodFrames + 3);
    this.plan.fundamentalTurns = 0;
    this.frame = new Float64Array(largest);
    this.power = new Float64Array(largest / 2 + 2);
    this.energies = new Float64Array(longestPeriodFrames + 1);
    this.fade = Float64Array.from({ length: 2 * hopFrames }, (_, i) => hann(i / hopFrames - 1));
    this.centreWindow = new Float64Array(2 * hopFrames);
  }

  static reachFrames(layout: Layout): number {
    return WINDOW_PERIODS * layout.longestPeriodFrames + SMALLEST_SIZE_HOPS * layout.hopFrames;
  }

  prepare(input: readonly DelayLine[], command: Command): void {
    const hop = this.layout.hopFrames;
    for (let channel = 0; channel < input.length; channel++)
      this.channels[channel].change.copyWithin(0, hop).fill(0, hop);
    let sounding = false;
    for (let index = 0; index < MAX_VOICES; index++) {
      if (command.voices[index].presence === 0) this.voices[index].sounding = false;
      else sounding = true;
    }
    if (!sounding) return;

    const fft = this.fitWindow(command.sung);
    this.analyse(input, fft);
    this.measureHarmonics(command.sung, fft.size);
    for (let index = 0; index < MAX_VOICES; index++) {
      if (command.voices[index].presence > 0) this.addVoice(index, command, fft.size);
    }
    this.overlapAdd(input, fft, command);
  }

  addChange(_input: readonly DelayLine[], position: number, frames: number, output: readonly Float64Array[]): void {
    for (let channel = 0; channel < output.length; channel++) {
      const { change } = this.channels[channel];
      const out = output[channel];
      for (let i = 0; i < frames; i++) out[i] += change[position + i];
    }
  }

  private fitWindow({ hz }: Sung): Fft {
    const { sampleRate, aheadFrames } = this.layout;
    const wanted = Math.max((WINDOW_PERIODS * sampleRate) / hz, this.ffts[0].size) / 2;
    const half = Math.min(wanted, aheadFrames / (1 - MOST_LEAN_SHARE), this.largestSize / 2);
    this.window.half = half;
    this.window.centre = Math.min(0, aheadFrames - half);
    let index = 0;
    while (this.ffts[index].size < 2 * half) index++;
    const edgeBins = (clamp((2 * half * hz) / sampleRate - 3, 0, 2) * this.ffts[index].size) / (2 * half);
    this.regions.edgeBins = Math.max(1, edgeBins);
    return this.ffts[index];
  }

  private analyse(input: readonly DelayLine[], fft: Fft): void {
    const { window, frame } = this;
    const { size } = fft;
    const before = (window.half - window.centre) | 0;
    const after = Math.min(Math.ceil(window.half + window.centre) | 0, size - before);
    this.power.fill(0);
    for (let index = 0; index < input.length; index++) {
      const centre = input[index].ago(this.layout.aheadFrames);
      window.apply(input[index].samples, centre, 0, after, frame, 0);
      frame.fill(0, after, size - before);
      window.apply(input[index].samples, centre, -before, before, frame, size - before);
      fft.forward(frame, this.channels[index].input);
      addPower(this.channels[index].input, size >> 1, this.power, 0);
      this.channels[index].output.clear(size);
    }
  }

  private measureHarmonics({ hz }: Sung, size: number): void {
    const { plan, power, layout } = this;
    const airBin = Math.min(size >> 1, ((AIR_HZ * size) / layout.sampleRate) | 0);
    const top = size >> 1;
    totalFromTop(power, top);
    this.topBin = airBin;
    if (power[airBin] >= FAINT_AIR_SHARE * power[0]) {
      while (this.topBin < top && power[this.topBin] > EMPTY_SHARE * power[0])
        this.topBin = Math.min(this.topBin + (size >> 5), top);
    }

    plan.sourceSpacing = (hz * size) / layout.sampleRate;
    plan.sourceCount = Math.min((this.topBin / plan.sourceSpacing - 0.5) | 0, layout.longestPeriodFrames);
    sumBands(power, plan, this.energies);
    plan.fundamentalTurns = wrapTurns(plan.fundamentalTurns + ((this.lastHz + hz) / 2) * layout.hopSeconds);
    this.lastHz = hz;
  }

  private addVoice(index: number, command: Command, size: number): void {
    const { plan, regions, layout } = this;
    const voice = this.voices[index];
    const wanted = command.voices[index];
    const ratio = ratioOfSemitones(command.correction + wanted.interval);
    const addedHz = command.sung.hz * (ratio - 1);
    const turns = voice.sounding ? voice.rotationTurns + ((voice.addedHz + addedHz) / 2) * layout.hopSeconds : 0;
    const homingTurns = index === 0 && command.homing ? HOMING_HZ * layout.hopSeconds : 0;
    plan.rotationTurns = voice.rotationTurns = wrapTurns(turns) - clamp(wrapTurns(turns), -homingTurns, homingTurns);
    voice.addedHz = addedHz;
    voice.sounding = true;

    plan.ratio = ratio;
    plan.envelopeStep = ratio * ratioOfSemitones(-command.formant);
    const fitting = Math.min(
      (this.topBin / plan.sourceSpacing - 0.5) / ratio,
      (plan.sourceCount + 0.5) / plan.envelopeStep,
    );
    plan.count = plan.sourceCount === 0 ? 0 : Math.min(fitting | 0, 4 * layout.longestPeriodFrames);
    planHarmonics(plan, this.energies, regions);
    const needed = Math.sqrt(plan.sourceEnergy / (plan.energy + 1e-20));
    const mostRestore = plan.envelopeStep > 1 ? MOST_EXTRA_GAIN * Math.sqrt(plan.envelopeStep) : MOST_GAIN;
    const restore = Math.min(Math.max(needed, 1 / MOST_GAIN), mostRestore);
    if (needed > restore && plan.envelopeStep > 1 && plan.count > 0) {
      plan.lostEnergy = plan.sourceEnergy / (restore * restore) - plan.energy;
      this.addFundamental();
    }
    const top = size >> 1;
    const unpitchedCount = index > 0 ? 0 : this.topBin < top ? 2 : 1;
    for (let part = 0; part < unpitchedCount; part++) {
      const at = regions.count++;
      regions.low[at] = part === 0 ? 0 : this.topBin;
      regions.high[at] = part === 0 ? Math.min(plan.sourceSpacing / 2, top) : top;
      regions.shift[at] = regions.gainIm[at] = 0;
      regions.gainRe[at] = 1 / restore;
    }
    for (let channel = 0; channel < this.channels.length; channel++) {
      regions.gain = (restore * wanted.presence * wanted.gains[channel]) / size;
      moveRegions(regions, this.channels[channel].input, this.channels[channel].output);
    }
  }

  private addFundamental(): void {
    const { plan, regions } = this;
    const source = Math.min((plan.envelopeStep + 0.5) | 0, plan.sourceCount);
    const present = (regions.gainRe[0] ** 2 + regions.gainIm[0] ** 2) * (this.energies[source - 1] + 1e-20);
    const lost = Math.max(0, plan.lostEnergy);
    const kept = source === 1 ? 0 : Math.max(0, 1 - lost / present);
    const gain = Math.min(
      Math.sqrt((lost + present * (1 - kept * kept)) / (this.energies[0] + 1e-20)),
      MOST_EXTRA_GAIN,
    );
    regions.gainRe[0] *= kept;
    regions.gainIm[0] *= kept;
    const at = regions.count++;
    regions.low[at] = regions.low[0];
    regions.high[at] = regions.high[0];
    regions.shift[at] = (plan.ratio - 1) * plan.sourceSpacing;
    regions.gainRe[at] = gain * Math.cos(2 * Math.PI * plan.rotationTurns);
    regions.gainIm[at] = gain * Math.sin(2 * Math.PI * plan.rotationTurns);
  }

  private overlapAdd(input: readonly DelayLine[], fft: Fft, command: Command): void {
    const { frame, fade, centreWindow } = this;
    const hop = this.layout.hopFrames;
    const replaced = command.voices[0].presence;
    this.window.fill(-hop, 2 * hop, centreWindow, 0);
    for (let index = 0; index < input.length; index++) {
      const { output, change } = this.channels[index];
      output.foldEnds(fft.size);
      fft.inverse(output, frame);
      const { samples } = input[index];
      const dry = input[index].ago(this.layout.aheadFrames + hop);
      for (let i = 0; i < 2 * hop; i++) {
        change[i] += fade[i] * (frame[(i - hop) & (fft.size - 1)] / centreWindow[i] - replaced * samples[dry + i]);
      }
    }
  }
}
