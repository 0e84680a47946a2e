import type { Planes } from '../base/planes.ts';
import type { interpolate } from '../base/resampler.ts';
import type { PitchCurve } from '../music/heard/pitch-curve.ts';
import type { MelodyPrior } from '../music/meant/prior.ts';
import type { Interpretation } from '../music/meant/whole-take.ts';
import type { FixedPointAddon } from './classic/fixed-point/types.ts';
import type { Config, Core, Settings } from './core.ts';

export interface CancellerShape {
  /** A power of two. */
  blockFrames: number;
  /** The room's response is this many blocks long. */
  partitions: number;
  references: number;
}

export interface Canceller {
  /** Takes the echo of the references' next block out of `heard`. Learning from what is left is most of the work. */
  cancel(references: Planes, heard: Float32Array, learns: boolean): void;
  /** A copy. For each reference and partition: the real parts of its bins, the imaginary ones, and their variances. */
  state(): Float32Array;
}

/** The C++ engine in either of its forms. What the WebAssembly leaves out is done in TypeScript, with the same result. */
export interface Compiled extends Partial<FixedPointAddon> {
  /** The addon has none. */
  name?: 'wasm';
  /** The vector instructions that it runs on. */
  instructions: string;
  peakOf?(samples: Float32Array): number;
  interpolate?: typeof interpolate;
  EchoCanceller?: new (shape: CancellerShape, state: Float32Array) => Canceller;
  findNotes?(curve: PitchCurve): Float64Array;
  interpret?(rows: Float64Array, prior: MelodyPrior): Omit<Interpretation, 'notes'> & { notes: Float64Array };
  Engine: new (config: Config, settings: Settings) => Core;
}

/** What binding/ exports of the engine to Node. */
export interface Addon extends Required<Omit<Compiled, 'name'>> {
  Engine: new (config: Config, settings: Settings) => Required<Core>;
}
