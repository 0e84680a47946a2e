import { times } from '../../../base/math.ts';
import type { Config } from '../../core.ts';
import { DelayLine } from '../dsp/delay-line.ts';
import { hann, ratioOfSemitones, sinc } from '../dsp/math.ts';
import { correlate } from '../kernels/tracker-kernels.ts';
import type { Layout } from '../layout.ts';
import { Downmix } from './downmix.ts';
import { PeriodPath } from './period-path.ts';
import { PeriodRefiner } from './period-refiner.ts';
import { PeriodSearch } from './period-search.ts';

const LOW_PASS_HZ = 2000;
const LOW_PASS_SECONDS = 0.0007;
const SHRILL_SHARE = 1e-3;
const FASTEST_SEMITONES_PER_SECOND = 150;
const SLOPE_TRUST = 0.8;
const SLOPE_FOLLOW = 0.85;

/** The input at one moment. */
export class Sung {
  /** 0 where there is no pitch. */
  hz = 0;
  pitch = 0;
  semitonesPerFrame = 0;
  confidence = 0;
  level = 0;
}

/** Follows the pitch of one voice, a hop at a time. */
export class PitchTracker {
  private readonly layout: Layout;
  private readonly lowPass: Float64Array;
  private readonly downmix = new Downmix();
  private readonly mono: DelayLine;
  private readonly filtered: DelayLine;
  private readonly search: PeriodSearch;
  private readonly path: PeriodPath;
  private readonly refiner: PeriodRefiner;
  private lastPitch = 0;
  private lastAgoFrames = 0;
  private slope = 0;

  constructor(config: Config, layout: Layout) {
    const tapCount = 4 * Math.ceil((LOW_PASS_SECONDS * config.sampleRate) / 4);
    const cutoff = Math.min(0.45, Math.max(LOW_PASS_HZ, 1.25 * config.highestHz) / config.sampleRate);
    const offsets = times(tapCount, (i) => i - (tapCount - 1) / 2);
    const taps = offsets.map((offset) => sinc(2 * cutoff * offset) * hann((2 * offset) / (tapCount + 1)));
    const total = taps.reduce((sum, tap) => sum + tap * config.channels, 0);
    this.layout = layout;
    this.lowPass = Float64Array.from(taps, (tap) => tap / total);
    this.mono = new DelayLine(tapCount + 2 * layout.hopFrames);
    this.filtered = new DelayLine(
      Math.max(0, layout.searchAheadFrames) +
        (layout.pathHops + 2) * layout.hopFrames +
        PeriodRefiner.reachFrames(layout),
    );
    this.search = new PeriodSearch(config, layout, tapCount / 2);
    this.path = new PeriodPath(layout);
    this.refiner = new PeriodRefiner(layout);
  }

  /** Takes the newest hop, and reports on the moment `layout.noteHops` ahead of the shifter's. */
  track(channels: readonly DelayLine[], sung: Sung): void {
    const { layout, lowPass, mono, filtered, path, refiner } = this;
    const hop = layout.hopFrames;
    this.downmix.mix(channels, hop, mono.samples, mono.extend(hop));
    const at = filtered.extend(hop);
    correlate(lowPass, 0, lowPass.length, mono.samples, mono.ago(hop + lowPass.length - 1), hop, filtered.samples, at);
    this.search.search(filtered.samples, at, this.isShrill(channels.length), path.next());
    path.advance();

    sung.level = path.decided.level;
    sung.confidence = path.choice.correlation;
    if (path.choice.periodFrames === 0) {
      this.lastPitch = sung.hz = sung.pitch = sung.semitonesPerFrame = 0;
      return;
    }

    const agoFrames = layout.searchAheadFrames + layout.pathHops * hop - (lowPass.length >> 1);
    refiner.refine(filtered, path.choice, agoFrames);
    const hz = layout.sampleRate / refiner.periodFrames;
    const pitch = 69 + 12 * Math.log2(hz / 440);
    const slope = (pitch - this.lastPitch) / Math.max(hop + this.lastAgoFrames - refiner.agoFrames, hop / 2);
    const continuous = Math.abs(slope) * layout.sampleRate < FASTEST_SEMITONES_PER_SECOND;
    this.slope = continuous ? this.slope + SLOPE_FOLLOW * (SLOPE_TRUST * slope - this.slope) : 0;
    this.lastPitch = pitch;
    this.lastAgoFrames = refiner.agoFrames;

    const predicted = this.slope * (refiner.agoFrames - agoFrames);
    sung.hz = hz * ratioOfSemitones(predicted);
    sung.pitch = pitch + predicted;
    sung.semitonesPerFrame = this.slope;
  }

  private isShrill(channels: number): boolean {
    const { mono, filtered } = this;
    let passed = 0;
    let whole = 0;
    for (let ago = this.layout.hopFrames; ago > 0; ago--) {
      passed += filtered.samples[filtered.ago(ago)] ** 2;
      whole += mono.samples[mono.ago(ago)] ** 2;
    }
    return passed * channels ** 2 < SHRILL_SHARE * whole;
  }
}
