// The twin of native/feedback/leak_meter.cpp, which gives the reasons.
import { Fft } from '../dsp/fft.ts';
import { hann } from '../dsp/math.ts';
import { ORIGIN, Spectrum } from '../dsp/spectrum.ts';

const LOWEST_RATE = 8000;
const [SIZE, HOP] = [256, 64];
const [FIRST_BIN, BINS] = [4, 104];
const [SLOTS, SLOTS_PER_FRAME] = [80, 10];
const [FLOOR_SHARE, SILENT_POWER] = [1e-6, 1e-9];
const [LOBE_LAGS, PERIOD_LAGS] = [16, 200];
const [BIAS, RIVAL_WEIGHT] = [0.65, 1.3];
const [LEAST_PROMINENCE, LEAST_HEARD_SECONDS, SAME_DELAY_SECONDS] = [0.06, 0.25, 0.001];

/** Finds a late copy of what was played in what is heard, by their whitened cross-correlation. */
export class LeakMeter {
  memorySeconds = 0.4;
  /** These are of the last scan. */
  leaks = false;
  coherence = 0;
  rival = 0;
  prominence = 0;
  gain = 0;
  delaySeconds = 0;
  heardSeconds = 0;
  readonly scanSeconds: number;
  private readonly decimation: number;
  private readonly rate: number;
  private readonly fft = new Fft(SIZE);
  private readonly spectrum = new Spectrum(SIZE);
  private readonly window = new Float64Array(SIZE).map((_, i) => hann((2 * i) / SIZE - 1));
  private readonly frame = new Float64Array(SIZE);
  private readonly heard = new Float64Array(SIZE + 1);
  private readonly played = new Float64Array(SIZE + 1);
  private readonly past = new Float32Array(2 * SLOTS * BINS);
  private readonly products = new Float32Array(2 * SLOTS * BINS);
  private readonly heardTotals = new Float64Array(SLOTS);
  private readonly playedTotals = new Float64Array(SLOTS);
  private readonly envelope = new Float32Array(SLOTS * HOP);
  private phase = 0;
  private filled = SIZE - HOP;
  private hops = 0;
  private scanned = 0;

  constructor(sampleRate: number) {
    this.decimation = Math.floor(sampleRate / LOWEST_RATE);
    this.rate = sampleRate / this.decimation;
    this.scanSeconds = (2 * HOP * SLOTS) / SLOTS_PER_FRAME / this.rate;
  }

  forget(): void {
    this.products.fill(0);
    this.heardTotals.fill(0);
    this.playedTotals.fill(0);
    this.envelope.fill(0);
    this.heardSeconds = 0;
  }

  add(heardPlane: Float32Array, playedPlane: Float32Array, frame: number): boolean {
    const { heard, played, filled, decimation } = this;
    const [later, sooner] = [this.phase / decimation ** 2, (decimation - this.phase) / decimation ** 2];
    heard[filled] += sooner * heardPlane[frame];
    heard[filled + 1] += later * heardPlane[frame];
    played[filled] += sooner * playedPlane[frame];
    played[filled + 1] += later * playedPlane[frame];
    if (++this.phase < decimation) return false;
    this.phase = 0;
    return ++this.filled === SIZE && this.addHop();
  }

  private addHop(): boolean {
    const { past } = this;
    const { re, im } = this.spectrum;
    this.filled -= HOP;
    this.hops = (this.hops + 1) % SLOTS;
    this.transform(this.played);
    for (let bin = 0, at = 2 * this.hops * BINS; bin < BINS; bin++) {
      past[at++] = re[ORIGIN + FIRST_BIN + bin];
      past[at++] = im[ORIGIN + FIRST_BIN + bin];
    }
    this.transform(this.heard);
    if (this.hops % 2 === 1) return false;
    this.correlate();
    for (let count = 0; count < SLOTS_PER_FRAME; count++) this.scan(this.scanned++);
    if (this.scanned < SLOTS) return false;
    this.scanned = 0;
    this.findPeak();
    return true;
  }

  private transform(samples: Float64Array): void {
    for (let i = 0; i < SIZE; i++) this.frame[i] = Number.isFinite(samples[i]) ? samples[i] * this.window[i] : 0;
    this.fft.forward(this.frame, this.spectrum);
    samples.copyWithin(0, HOP).fill(0, SIZE + 1 - HOP);
  }

  private correlate(): void {
    const { past, products } = this;
    const { re, im } = this.spectrum;
    let loudest = 0;
    for (let at = ORIGIN; at < ORIGIN + SIZE / 2; at++) loudest = Math.max(loudest, re[at] ** 2 + im[at] ** 2);
    if (loudest < SILENT_POWER) return;
    const frameSeconds = (2 * HOP) / this.rate;
    const kept = 1 - frameSeconds / this.memorySeconds;
    this.heardSeconds += frameSeconds;
    for (let slot = 0; slot < SLOTS; slot++) {
      let heardTotal = 0;
      let playedTotal = 0;
      let from = 2 * ((this.hops + SLOTS - slot) % SLOTS) * BINS;
      for (let bin = ORIGIN + FIRST_BIN, at = 2 * slot * BINS; at < 2 * (slot + 1) * BINS; bin++, at += 2, from += 2) {
        const heardPower = re[bin] ** 2 + im[bin] ** 2;
        const playedPower = past[from] ** 2 + past[from + 1] ** 2;
        const weight = 1 / (heardPower + playedPower + FLOOR_SHARE * loudest);
        products[at] = kept * products[at] + weight * (re[bin] * past[from] + im[bin] * past[from + 1]);
        products[at + 1] = kept * products[at + 1] + weight * (im[bin] * past[from] - re[bin] * past[from + 1]);
        heardTotal += weight * heardPower;
        playedTotal += weight * playedPower;
      }
      this.heardTotals[slot] = kept * this.heardTotals[slot] + heardTotal;
      this.playedTotals[slot] = kept * this.playedTotals[slot] + playedTotal;
    }
  }

  private scan(slot: number): void {
    const { spectrum, products, frame, envelope } = this;
    const scale = 0.5 / Math.sqrt(this.heardTotals[slot] * this.playedTotals[slot] + 1);
    for (let turn = 0; turn < 2; turn++) {
      spectrum.clear(SIZE);
      for (let bin = ORIGIN + FIRST_BIN, at = 2 * slot * BINS; at < 2 * (slot + 1) * BINS; bin++, at += 2) {
        spectrum.re[bin] = turn ? -products[at + 1] : products[at];
        spectrum.im[bin] = turn ? products[at] : products[at + 1];
      }
      this.fft.inverse(spectrum, frame);
      for (let lag = 0, at = slot * HOP; lag < HOP; lag++, at++) {
        const part = scale * frame[(lag - HOP / 2) & (SIZE - 1)];
        envelope[at] = turn ? Math.sqrt(envelope[at] ** 2 + part * part) : part;
      }
    }
  }

  private findPeak(): void {
    const { envelope } = this;
    let peak = PERIOD_LAGS + HOP / 2;
    for (let at = peak; at < envelope.length; at++) if (envelope[at] > envelope[peak]) peak = at;
    this.rival = 0;
    for (let at = peak - PERIOD_LAGS; at < Math.min(envelope.length, peak + PERIOD_LAGS); at++)
      if (Math.abs(at - peak) > LOBE_LAGS) this.rival = Math.max(this.rival, envelope[at]);
    const slot = (peak / HOP) | 0;
    this.coherence = envelope[peak];
    this.gain = (this.coherence / BIAS) * Math.sqrt((this.heardTotals[slot] + 1) / (this.playedTotals[slot] + 1));
    this.prominence = this.coherence - RIVAL_WEIGHT * this.rival;
    const delaySeconds = (peak - HOP / 2) / this.rate;
    const stays = Math.abs(delaySeconds - this.delaySeconds) < SAME_DELAY_SECONDS;
    this.leaks = stays && this.prominence > LEAST_PROMINENCE && this.heardSeconds > LEAST_HEARD_SECONDS;
    this.delaySeconds = delaySeconds;
  }
}
