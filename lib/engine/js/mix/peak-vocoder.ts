import { clamp, times } from '../../../base/math.ts';
import { type Config, MAX_COPIES, type Settings } from '../../core.ts';
import type { DelayLine } from '../dsp/delay-line.ts';
import { Fft } from '../dsp/fft.ts';
import { HOMING_HZ, hann, ratioOfSemitones, wrapTurns } from '../dsp/math.ts';
import { ORIGIN, REACH, Spectrum } from '../dsp/spectrum.ts';
import { moveRegions, RegionList } from '../kernels/spectrum-kernels.ts';
import { decimationFor, PASSED_SHARE } from './low-band.ts';
import { capacityFor, PeakPicker } from './peak-picker.ts';
import { WindowSwitcher } from './window-switcher.ts';

const HOPS_PER_WINDOW = 4;
const BASS_HOPS_PER_WINDOW = 8;
const HURRIED_TEMPO = 1.5;
const TREBLE_FROM_HZ = 2000;
const BORDER_HZ = 40;
const MARGIN_BINS = 8;
const SAME_PARTIAL_BINS = 0.1;

/** How long before a frame's centre its output begins. */
export const leadFrames = (size: number): number => size >> 2;

/** Channels that are shifted alike. */
interface Group {
  picker: PeakPicker;
  rotations: Float64Array;
  lastRotations: Float64Array;
  switcher: WindowSwitcher;
}

/** Laroche and Dolson's peak shift at one window length. */
export class PeakVocoder {
  readonly size: number;
  readonly hopFrames: number;
  /** For each channel; the first hop is finished. */
  readonly sums: Float64Array[];
  /** The caller sets these before it asks for a frame. */
  nextInputCentre = 0;
  outputCentre = 0;
  homing = false;
  partner: PeakVocoder | undefined;
  /** What `judgeLikeness` finds. */
  overlap = 0;
  discord = 0;
  private readonly role: 'whole' | 'bass' | 'treble';
  private readonly decimation: number;
  private readonly samples: number;
  private readonly binHz: number;
  private readonly lowTopHz: number;
  private readonly capacity: number;
  private readonly fft: Fft;
  private readonly groups: Group[];
  private readonly regions: RegionList;
  private readonly outputs: Spectrum[];
  private readonly window: Float64Array;
  private readonly frame: Float64Array;
  private readonly fade: Float64Array;
  private readonly targets: Float64Array;
  private readonly oldRates: Float64Array;
  private readonly newRates: Float64Array;
  private spectra: Spectrum[];
  private lastSpectra: Spectrum[];
  private inputCentre = 0;
  private inputHopFrames = 1;
  private apart = false;

  constructor({ sampleRate, channels }: Config, size: number, role: PeakVocoder['role']) {
    const decimation = role === 'bass' ? decimationFor(sampleRate) : 1;
    const samples = (size / decimation) | 0;
    const lead = leadFrames(samples);
    const edge = (((TREBLE_FROM_HZ + BORDER_HZ) * size) / sampleRate + MARGIN_BINS) | 0;
    const highBin = role === 'bass' ? Math.min(edge, samples >> 1) : samples >> 1;
    const capacity = capacityFor(highBin);
    this.size = size;
    this.role = role;
    this.decimation = decimation;
    this.samples = samples;
    this.hopFrames = (size / (role === 'bass' ? BASS_HOPS_PER_WINDOW : HOPS_PER_WINDOW)) | 0;
    this.binHz = sampleRate / size;
    this.lowTopHz = PASSED_SHARE * Math.floor(sampleRate / decimationFor(sampleRate));
    this.capacity = capacity;
    this.fft = new Fft(samples);
    this.groups = times(channels, () => ({
      picker: new PeakPicker(samples, highBin),
      rotations: new Float64Array(MAX_COPIES * capacity),
      lastRotations: new Float64Array(MAX_COPIES * capacity),
      switcher: new WindowSwitcher(),
    }));
    this.regions = new RegionList(capacity);
    this.spectra = times(channels, () => new Spectrum(samples));
    this.lastSpectra = times(channels, () => new Spectrum(samples));
    this.outputs = times(channels, () => new Spectrum(samples));
    this.sums = times(channels, () => new Float64Array(2 * lead));
    this.frame = new Float64Array(samples);
    this.window = new Float64Array(samples).map((_, i) => hann((2 * i) / samples - 1));
    const overlapShare = this.hopFrames / leadFrames(size);
    this.fade = new Float64Array(2 * lead).map(
      (_, i) => (hann(i / lead - 1) * overlapShare) / this.window[i + lead] / samples,
    );
    this.targets = new Float64Array(capacity);
    this.oldRates = new Float64Array(capacity);
    this.newRates = new Float64Array(capacity);
  }

  /** Makes the frame that is centred `ago` samples back in the input. */
  addFrame(input: readonly DelayLine[], ago: number, apart: boolean, settings: Settings): void {
    const { sums, groups } = this;
    const hop = (this.hopFrames / this.decimation) | 0;
    this.inputHopFrames = Math.max(this.decimation, this.nextInputCentre - this.inputCentre) | 0;
    this.inputCentre = this.nextInputCentre;
    for (let channel = 0; channel < sums.length; channel++) sums[channel].copyWithin(0, hop).fill(0, -hop);
    for (let group = 1; apart && !this.apart && group < groups.length; group++) {
      groups[group].picker.peaks.copy(groups[0].picker.peaks);
      groups[group].rotations.set(groups[0].rotations);
    }
    this.apart = apart;
    if (this.silent(input, ago)) {
      for (let group = 0; group < groups.length; group++) groups[group].picker.peaks.count = 0;
      return;
    }

    this.analyse(input, ago);
    const channels = apart ? 1 : sums.length;
    for (let group = 0; group < sums.length; group += channels) this.shiftGroup(group, group + channels, settings);
    for (let channel = 0; channel < sums.length; channel++) this.overlapAdd(channel);
  }

  judgeLikeness(): void {
    const { spectra, lastSpectra } = this;
    const { bins, count } = this.groups[0].picker.peaks;
    let total = 1e-30;
    let overlap = 0;
    let accord = 0;
    for (let i = 0; i < count; i++) {
      let re = 0;
      let im = 0;
      let sizes = 1e-30;
      let squares = 0;
      for (let channel = 0, at = ORIGIN + bins[i]; channel < spectra.length; channel++) {
        const now = spectra[channel];
        const last = lastSpectra[channel];
        const x = now.re[at] * last.re[at] + now.im[at] * last.im[at];
        const y = now.im[at] * last.re[at] - now.re[at] * last.im[at];
        re += x;
        im += y;
        squares += x * x + y * y;
        sizes += Math.sqrt(x * x + y * y);
      }
      total += sizes;
      overlap += (sizes * sizes - squares) / sizes;
      accord += (re * re + im * im - squares) / sizes;
    }
    this.overlap = overlap / total;
    this.discord = (overlap - accord) / total;
  }

  private groupOf(channel: number): Group {
    return this.groups[this.apart ? channel : 0];
  }

  private silent(input: readonly DelayLine[], ago: number): boolean {
    for (let channel = 0; channel < input.length; channel++) {
      const from = input[channel].ago(ago + (this.samples >> 1));
      for (let i = 0; i < this.samples; i++) if (input[channel].samples[from + i] !== 0) return false;
    }
    return true;
  }

  private analyse(input: readonly DelayLine[], ago: number): void {
    const { samples: size, frame, window, spectra } = this;
    const half = size >> 1;
    this.spectra = this.lastSpectra;
    this.lastSpectra = spectra;
    for (let channel = 0; channel < input.length; channel++) {
      const { samples } = input[channel];
      const from = input[channel].ago(ago + half);
      for (let i = 0; i < size; i++) frame[i ^ half] = samples[from + i] * window[i];
      this.fft.forward(frame, this.spectra[channel]);
      this.outputs[channel].clear(size);
    }
  }

  private shiftGroup(group: number, end: number, settings: Settings): void {
    const { partner, regions } = this;
    const own = this.groups[group];
    const { rotations } = own;
    own.picker.pick(this.spectra, this.lastSpectra, group, end, (this.inputHopFrames / this.decimation) | 0);
    own.rotations = own.lastRotations;
    own.lastRotations = rotations;
    if (partner) this.share(group, partner);
    for (let copy = 0; copy < settings.copies.length; copy++) {
      this.turnPeaks(own, copy, settings);
      if (partner) this.followPartner(group, copy, partner);
      this.followEarlierChannels(group, copy);
      this.placeRegions(own, copy);
      regions.gain = settings.copies[copy].gain;
      for (let channel = group; channel < end; channel++)
        moveRegions(regions, this.spectra[channel], this.outputs[channel]);
    }
  }

  private share(group: number, partner: PeakVocoder): void {
    const { switcher, picker } = this.groups[group];
    const { peaks } = picker;
    if (this.role === 'bass') {
      for (let i = 0; i < peaks.count; i++) peaks.powers[i] *= (partner.samples / this.samples) ** 2;
      const hurried = this.inputHopFrames > HURRIED_TEMPO * this.hopFrames;
      switcher.assign(peaks, partner.groupOf(group).picker.peaks, (this.size / partner.size) | 0, hurried);
    } else if (peaks.count > 0) {
      switcher.binsPerTurn = this.size / this.inputHopFrames;
      switcher.step = this.hopFrames / leadFrames(partner.size);
      switcher.follow(peaks, picker.lastPeaks, peaks.at(((2 * TREBLE_FROM_HZ) / this.binHz + 0.5) | 0) + 1);
    }
  }

  private turnPeaks({ picker: { peaks }, rotations, lastRotations }: Group, copy: number, settings: Settings): void {
    const { size, targets, oldRates, newRates } = this;
    const wanted = settings.copies[copy];
    const sway =
      (wanted.swayCents / 100) * Math.sin(2 * Math.PI * wanted.swayHz * (this.outputCentre / (this.binHz * size)));
    const ratio = ratioOfSemitones(wanted.semitones + sway);
    const homing = this.homing ? (HOMING_HZ * this.hopFrames) / (this.binHz * size) : 0;
    for (let i = 0; i < peaks.count; i++) {
      oldRates[i] = peaks.carried[i] > 0 ? peaks.advanceTurns[i] / this.inputHopFrames : peaks.places[i] / size;
      newRates[i] = oldRates[i] * size;
      targets[i] = peaks.places[i];
    }
    if (settings.frequencyMap.length > 0) {
      this.map(targets, peaks.count, settings.frequencyMap);
      this.map(newRates, peaks.count, settings.frequencyMap);
    }
    for (let i = 0, row = copy * this.capacity; i < peaks.count; i++) {
      newRates[i] *= ratio / size;
      targets[i] *= ratio;
      const turns =
        peaks.carried[i] *
        wrapTurns(lastRotations[row + peaks.parents[i]] + newRates[i] * this.hopFrames - peaks.advanceTurns[i]);
      rotations[row + i] = turns - clamp(turns, -homing, homing);
    }
  }

  private map(bins: Float64Array, count: number, map: readonly number[]): void {
    const top = this.size >> 1;
    for (let index = 0; index < count; index++) {
      const position = (bins[index] / top) * (map.length - 1);
      const below = clamp(position, 0, map.length - 2) | 0;
      bins[index] = Math.abs(map[below] + (position - below) * (map[below + 1] - map[below])) * top;
    }
  }

  private followPartner(group: number, copy: number, partner: PeakVocoder): void {
    const { peaks } = this.groups[group].picker;
    const theirs = partner.groupOf(group);
    for (let i = 0; i < peaks.count && theirs.picker.peaks.count > 0; i++) {
      const hz = peaks.places[i] * this.binHz;
      if (hz > TREBLE_FROM_HZ + BORDER_HZ) break;
      if (peaks.shares[i] > (this.role === 'bass' ? 0 : 0.5)) continue;
      this.groups[group].rotations[copy * this.capacity + i] = wrapTurns(
        theirs.rotations[copy * partner.capacity + theirs.picker.peaks.at((hz / partner.binHz + 0.5) | 0)] +
          this.newRates[i] * (this.outputCentre - partner.outputCentre) -
          this.oldRates[i] * (this.inputCentre - partner.inputCentre),
      );
    }
  }

  private followEarlierChannels(group: number, copy: number): void {
    const { groups } = this;
    const { peaks } = groups[group].picker;
    const tolerance = (SAME_PARTIAL_BINS * this.inputHopFrames) / this.size;
    for (let other = 0, row = copy * this.capacity; other < group; other++) {
      const theirs = groups[other].picker.peaks;
      for (let i = 0, their = 0; i < peaks.count && theirs.count > 0; i++) {
        while (their < theirs.count - 1 && theirs.highBins[their] < peaks.bins[i]) their++;
        if (Math.abs(theirs.advanceTurns[their] - peaks.advanceTurns[i]) > tolerance) continue;
        groups[group].rotations[row + i] = groups[other].rotations[row + their];
      }
    }
  }

  private placeRegions({ picker: { peaks }, rotations }: Group, copy: number): void {
    const { regions, targets, binHz, role } = this;
    const top = this.samples >> 1;
    regions.count = 0;
    for (let i = 0; i < peaks.count; i++) {
      const overHz = Math.max(peaks.places[i] * binHz - TREBLE_FROM_HZ, targets[i] * binHz - this.lowTopHz);
      const treble = clamp(overHz / (2 * BORDER_HZ) + 0.5, 0, 1);
      const share = role === 'whole' ? 1 : (1 - treble) * peaks.shares[i] + (role === 'treble' ? treble : 0);
      if (share === 0 || targets[i] > top) continue;
      const shift = targets[i] - peaks.places[i];
      const radians = 2 * Math.PI * rotations[copy * this.capacity + i];
      const at = regions.count++;
      regions.low[at] = Math.max((i > 0 ? peaks.highBins[i - 1] + 0.5 : 0) + shift, 1 - REACH);
      regions.high[at] = Math.min(Math.min(peaks.highBins[i] + 0.5, top) + shift, top + REACH - 1);
      regions.shift[at] = shift;
      regions.gainRe[at] = share * Math.cos(radians);
      regions.gainIm[at] = share * Math.sin(radians);
    }
  }

  private overlapAdd(channel: number): void {
    const { samples: size, frame, fade } = this;
    const sum = this.sums[channel];
    this.outputs[channel].foldEnds(size);
    this.fft.inverse(this.outputs[channel], frame);
    for (let i = 0, lead = fade.length >> 1; i < fade.length; i++) sum[i] += fade[i] * frame[(i - lead) & (size - 1)];
  }
}
