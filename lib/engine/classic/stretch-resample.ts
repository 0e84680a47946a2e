import { loudest } from './loudest.ts';
import { OverlapAdd } from './overlap-add.ts';
import { PeakDetector } from './peak-detector.ts';
import { PhaseVocoder } from './phase-vocoder.ts';
import { HANN_SQUARED_SUM, scaledFrames } from './spectrum.ts';
import { MAX_RATIO, PIANO_HZ, Targets } from './targets.ts';
import type { ClassicConfig, ClassicSettings, HopMethod } from './types.ts';

const PAPER_RATE = 22_050;
const PAPER_WINDOW_FRAMES = 256;
const PAPER_RANGE_HZ = [60, 1050] as const;
const ZERO_PADDING = 2;
/** With fewer in a window, neighbouring harmonics merge into one peak. */
const MIN_PERIODS = 3;

/**
 * Ravindranath, Rister, Songkakul and Tam, "Auto-Tune". Each window gets one ratio. A phase vocoder stretches it by
 * that ratio, in frames a quarter of its length, and linear interpolation brings it back to its own length.
 * Where the paper is unclear: its 256 samples are at 22.05 kHz, the window is Hann's, and a parabola refines the peak.
 */
export class StretchResample implements HopMethod {
  /** One window. */
  readonly hopFrames: number;
  readonly delayFrames: number;
  private readonly targets = new Targets(PIANO_HZ);
  private readonly literal: boolean;
  private readonly stepFrames: number;
  /** Room either side of the window for half a frame, slowed down as far as it can be. */
  private readonly marginFrames: number;
  private readonly frameLength: number;
  private readonly span: OverlapAdd;
  private readonly detector: PeakDetector;
  private readonly vocoder: PhaseVocoder;

  constructor({ sampleRate, channels, range, literal = false }: ClassicConfig) {
    // The paper leaves the window's length to the caller, who here sets it through the lowest pitch.
    const framesForRange = range ? (MIN_PERIODS * PAPER_RATE) / range[0] : 0;
    const windowFrames = scaledFrames(Math.max(PAPER_WINDOW_FRAMES, framesForRange), PAPER_RATE, sampleRate);
    const fftSize = ZERO_PADDING * windowFrames;
    this.literal = literal;
    this.hopFrames = windowFrames;
    this.frameLength = windowFrames / 4;
    this.stepFrames = this.frameLength / 4;
    this.marginFrames = (MAX_RATIO * this.frameLength) / 2;
    this.delayFrames = 2 * this.marginFrames;
    this.span = new OverlapAdd(channels, windowFrames + this.delayFrames);
    this.detector = new PeakDetector({
      sampleRate,
      windowFrames,
      fftSize,
      range: range ?? PAPER_RANGE_HZ,
      refine: !literal,
    });
    this.vocoder = new PhaseVocoder(channels, this.frameLength, this.stepFrames);
  }

  use(settings: ClassicSettings): void {
    this.targets.use(settings);
  }

  processHop(hops: readonly Float64Array[]): void {
    const { span, vocoder, marginFrames } = this;
    span.push(hops);
    const ratio = this.targets.ratioFor(this.detector.detect(loudest(span.inputs), marginFrames));
    if (this.literal) vocoder.restart();
    for (let centre = marginFrames; centre < marginFrames + this.hopFrames; centre += this.stepFrames) {
      vocoder.advance(span.inputs, centre - this.frameLength / 2, ratio);
      for (let channel = 0; channel < hops.length; channel++) {
        addResampled(vocoder.synthesise(channel), ratio, span.sums[channel], centre);
      }
    }
    span.pull(hops);
  }
}

/**
 * Adds `frame`, played `ratio` times as fast, around `centre`. Resampling each frame gives what spacing the frames out
 * and resampling their sum would, and the spacing need not be a whole number of samples.
 */
function addResampled(frame: Float64Array, ratio: number, sum: Float64Array, centre: number): void {
  const middle = frame.length / 2;
  const reach = Math.floor((middle - 1) / ratio);
  const gain = ratio / HANN_SQUARED_SUM;
  for (let offset = -reach; offset <= reach; offset++) {
    const position = middle + offset * ratio;
    const index = Math.min(Math.floor(position), frame.length - 2);
    sum[centre + offset] += gain * (frame[index] + (position - index) * (frame[index + 1] - frame[index]));
  }
}
