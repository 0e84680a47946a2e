/** Kernels that work in fours may read this far past the present. */
const OVERRUN_FRAMES = 4;

/** The recent past of a signal, always in one piece. Its methods return indices into `samples`. */
export class DelayLine {
  readonly samples: Float64Array;
  private readonly keptFrames: number;
  private end: number;

  /** Keeps `keptFrames`, and takes up to that many at a time. */
  constructor(keptFrames: number) {
    this.keptFrames = keptFrames | 0;
    this.end = this.keptFrames;
    this.samples = new Float64Array(2 * this.keptFrames + OVERRUN_FRAMES);
  }

  /** Moves the present on by `frames`, and returns where the caller must put them. */
  extend(frames: number): number {
    if (this.end + frames > 2 * this.keptFrames) {
      this.samples.copyWithin(0, this.end - this.keptFrames, this.end);
      this.end = this.keptFrames;
    }
    this.end += frames;
    return this.end - frames;
  }

  /** The newest sample is 1 ago. */
  ago(frames: number): number {
    return this.end - frames;
  }
}
