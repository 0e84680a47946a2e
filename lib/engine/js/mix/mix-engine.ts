import { clamp, times } from '../../../base/math.ts';
import type { Planes } from '../../../base/planes.ts';
import type { Config, Core, Settings } from '../../core.ts';
import { DelayLine } from '../dsp/delay-line.ts';
import { Fader } from '../dsp/fader.ts';
import { HOMING_SECONDS } from '../dsp/math.ts';
import { sanitise } from '../kernels/sample-kernels.ts';
import { AttackSplitter } from './attack-splitter.ts';
import { LowBand, UP_REACH } from './low-band.ts';
import { MixSizes } from './mix-sizes.ts';
import { leadFrames, PeakVocoder } from './peak-vocoder.ts';
import { TempoMap } from './tempo-map.ts';

const SWITCH_SECONDS = 0.02;
const DISCORD_SHARE = 0.3;
const LEAST_DISCORD = 1e-4;
const LIKENESS_SECONDS = 0.2;

/** Shifts and stretches any sound, in three layers: bass, treble and attacks. */
export class MixEngine implements Core {
  private readonly config: Config;
  private readonly sizes: MixSizes;
  private readonly input: DelayLine[];
  private readonly map: TempoMap;
  private readonly splitter: AttackSplitter;
  private readonly attackLayer: PeakVocoder;
  private readonly layers: PeakVocoder[];
  private readonly lowBand: LowBand | undefined;
  private readonly fader: Fader;
  private settings: Settings;
  private lowEnd = -Infinity;
  private taken = 0;
  private given = 0;
  private splitEnd = 0;
  private moves = false;
  private plainFrames: number;
  private wetShare = 0;
  private overlap = 0;
  private discord = 0;
  private apart = false;

  constructor(config: Config, settings: Settings) {
    const sizes = new MixSizes(config);
    const hasBass = sizes.longest > sizes.treble;
    const treble = new PeakVocoder(config, sizes.treble, hasBass ? 'treble' : 'whole');
    this.config = config;
    this.sizes = sizes;
    this.settings = settings;
    this.input = times(config.channels, () => new DelayLine(sizes.keptFrames));
    this.map = new TempoMap(config.tempo, sizes.keptFrames, sizes.shortest / 4);
    this.splitter = new AttackSplitter(config, sizes.shortest, sizes.keptFrames);
    this.attackLayer = new PeakVocoder(config, sizes.shortest, 'whole');
    this.layers = [treble, this.attackLayer];
    if (hasBass) {
      const bass = new PeakVocoder(config, sizes.longest, 'bass');
      [bass.partner, treble.partner] = [treble, bass];
      this.layers.unshift(bass);
      this.lowBand = new LowBand(config, sizes.keptFrames, bass.hopFrames);
    }
    this.fader = new Fader(config.sampleRate);
    this.plainFrames = config.sampleRate;
    this.use(settings);
  }

  use(settings: Settings): void {
    const moves = settings.copies.some((copy) => copy.semitones !== 0 || copy.gain !== 1 || copy.swayCents !== 0);
    this.settings = settings;
    this.moves = settings.frequencyMap.length > 0 || moves;
    if (this.taken === 0) this.wetShare = this.moves && !settings.bypass ? 1 : 0;
  }

  setTempo(tempo: number): void {
    this.map.change(this.taken, tempo);
  }

  process(input: Planes, output: Planes): number {
    const { map, sizes } = this;
    const frames = input[0].length;
    const splitHop = this.splitter.hopFrames;
    const frameHop = this.attackLayer.hopFrames;
    const lateFrames = this.config.latencyFrames - leadFrames(sizes.longest) + 1e-6;
    let written = 0;
    for (let done = 0; done < frames; ) {
      const count = Math.min(frames - done, splitHop - (this.taken & (splitHop - 1)));
      this.take(input, done, count);
      done += count;
      map.input = this.taken - sizes.aheadFrames;
      map.findOutput();
      for (const due = Math.floor(map.output + lateFrames); this.given < due; ) {
        const position = this.given & (frameHop - 1);
        if (position === 0) this.addFrames();
        const run = Math.min(due - this.given, frameHop - position) | 0;
        this.give(output, written, run);
        written += run;
      }
    }
    this.fader.apply(this.settings, output, 0, written);
    return written;
  }

  private take(input: Planes, offset: number, frames: number): void {
    for (let channel = 0; channel < input.length; channel++) {
      sanitise(input[channel], offset, frames, this.input[channel].samples, this.input[channel].extend(frames));
    }
    this.taken += frames;
    if ((this.taken & (this.splitter.hopFrames - 1)) === 0) this.splitter.split(this.input);
  }

  /** Points the map at the output so many frames after the next. */
  private lookAhead(frames: number): void {
    this.map.output = this.given + frames - this.config.latencyFrames;
    this.map.findInput();
  }

  private addFrames(): void {
    const { splitter, map, lowBand, attackLayer } = this;
    this.splitEnd = this.taken - (this.taken & (splitter.hopFrames - 1)) - (attackLayer.size - splitter.hopFrames);
    this.lookAhead(-(this.sizes.longest >> 1));
    const homing = !this.moves && map.isPlain();
    this.plainFrames = homing ? this.plainFrames + attackLayer.hopFrames : 0;
    for (let index = 0; index < this.layers.length; index++) {
      const layer = this.layers[index];
      if ((this.given & (layer.hopFrames - 1)) !== 0) continue;
      const low = index === 0 ? lowBand : undefined;
      this.lookAhead(leadFrames(layer.size) + (low ? UP_REACH * low.decimation : 0));
      layer.nextInputCentre = Math.floor(map.input);
      layer.outputCentre = map.output;
      layer.homing = homing;
      const agoFrames = (this.splitEnd - layer.nextInputCentre) | 0;
      if (low) this.addBassFrame(layer, low);
      else if (layer === attackLayer) layer.addFrame(splitter.attacks, agoFrames, false, this.settings);
      else layer.addFrame(splitter.steady, agoFrames, this.apart, this.settings);
      if (index === 0 && this.input.length > 1) this.judgeChannels(layer);
    }
  }

  private addBassFrame(bass: PeakVocoder, lowBand: LowBand): void {
    const step = lowBand.decimation;
    bass.nextInputCentre -= (bass.nextInputCentre + this.config.latencyFrames) & (step - 1);
    const last = bass.nextInputCentre + (bass.size >> 1) - step;
    if (last >= 0 && last > this.lowEnd) {
      lowBand.takeDown(
        this.splitter.steady,
        (this.splitEnd - last) | 0,
        ((last - Math.max(this.lowEnd, -step)) / step) | 0,
      );
      this.lowEnd = last;
    }
    bass.addFrame(lowBand.low, (bass.size / step) >> 1, this.apart, this.settings);
    for (let channel = 0; channel < this.input.length; channel++) lowBand.bringUp(channel, bass.sums[channel]);
  }

  private judgeChannels(longest: PeakVocoder): void {
    const follow = Math.min(1, longest.hopFrames / (LIKENESS_SECONDS * this.config.sampleRate));
    longest.judgeLikeness();
    this.overlap += follow * (longest.overlap - this.overlap);
    this.discord += follow * (longest.discord - this.discord);
    this.apart = this.discord > (this.apart ? 0.5 : 1) * Math.max(DISCORD_SHARE * this.overlap, LEAST_DISCORD);
  }

  private give(output: Planes, offset: number, frames: number): void {
    const { config, layers, map, lowBand } = this;
    this.lookAhead(0);
    const stretches = !map.isPlain();
    const engaged = this.moves || this.plainFrames < HOMING_SECONDS * config.sampleRate;
    const wanted = stretches || (engaged && !this.settings.bypass) ? 1 : 0;
    const step = 1 / (SWITCH_SECONDS * config.sampleRate);
    if (stretches) this.wetShare = 1;
    let share = this.wetShare;
    for (let channel = 0; channel < output.length; channel++) {
      const out = output[channel];
      for (let i = 0; i < frames; i++) out[offset + i] = 0;
      for (let index = 0; index < layers.length; index++) {
        const finished = index === 0 && lowBand ? lowBand.outputs[channel] : layers[index].sums[channel];
        const from = this.given & (layers[index].hopFrames - 1);
        for (let i = 0; i < frames; i++) out[offset + i] += finished[from + i];
      }
      if (this.wetShare === 1 && wanted === 1) continue;
      const dry = this.input[channel].samples;
      const from = this.input[channel].ago((this.taken - Math.floor(map.input)) | 0);
      share = this.wetShare;
      for (let i = 0; i < frames; i++) {
        share = clamp(wanted, share - step, share + step);
        out[offset + i] = dry[from + i] + share * (out[offset + i] - dry[from + i]);
      }
    }
    this.wetShare = share;
    this.given += frames;
  }
}
