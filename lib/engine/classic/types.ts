import type { FixedPointAddon } from './fixed-point/types.ts';
import type { Smoothing } from './period-smoother.ts';

export const CLASSIC_METHODS = ['bin-remap', 'stretch-resample', 'wavelet-psola', 'fixed-point'] as const;
export type ClassicMethod = (typeof CLASSIC_METHODS)[number];

/** What can change while a method runs. */
export interface ClassicSettings {
  /** Target pitches in Hz, ascending. Undefined means the paper's own scale, and empty means no correction. */
  notes?: readonly number[];
  /** Share of the error removed, 0 to 1. */
  amount: number;
  /** Semitones on top of the correction, -24 to 24. */
  transpose: number;
}

/** What is fixed at construction. */
export interface ClassicConfig {
  sampleRate: number;
  /** Channels share one pitch decision. */
  channels: number;
  /** Pitches to listen for, in Hz. Undefined means the paper's. */
  range?: readonly [number, number];
  /** What follows the wavelet detector. The default is the median. */
  smoothing?: Smoothing;
  /**
   * Follows the text even where that defeats the correction: every window starts afresh, and `stretch-resample` takes
   * the largest bin's centre for the pitch. `bin-remap` is always literal.
   */
  literal?: boolean;
  /** Without it, `fixed-point` runs on its bit-exact TypeScript twin. */
  addon?: Partial<FixedPointAddon>;
}

export interface ClassicCore {
  readonly latencyFrames: number;
  /** Takes effect at the next window. */
  use(settings: ClassicSettings): void;
  /** Takes blocks of any size, in place or not: n frames in, n frames out, `latencyFrames` late. */
  process(input: readonly Float32Array[], output: readonly Float32Array[]): void;
}

/** A method as its paper describes it: a fixed number of frames at a time. */
export interface HopMethod {
  readonly hopFrames: number;
  /** How far a hop that comes out lies behind the hop that went in. */
  readonly delayFrames: number;
  use(settings: ClassicSettings): void;
  /** Replaces each channel's hop of input with a hop of output. */
  processHop(hops: readonly Float64Array[]): void;
}
