import type { PitchCurve } from '../music/heard/pitch-curve.ts';
import type { MelodyPrior } from '../music/meant/prior.ts';
import type { Interpretation } from '../music/meant/whole-take.ts';
import type { FixedPointAddon } from './classic/fixed-point/types.ts';
import type { Config, Core, Settings } from './core.ts';

/** The C++ engine in either of its forms. What the WebAssembly leaves out is done in TypeScript, with the same result. */
export interface Compiled extends Partial<FixedPointAddon> {
  /** The addon has none. */
  name?: 'wasm';
  /** The vector instructions that it runs on. */
  instructions: string;
  peakOf?(samples: Float32Array): number;
  findNotes?(curve: PitchCurve): Float64Array;
  interpret?(rows: Float64Array, prior: MelodyPrior): Omit<Interpretation, 'notes'> & { notes: Float64Array };
  Engine: new (config: Config, settings: Settings) => Core;
}

/** What binding/ exports of the engine to Node. */
export interface Addon extends Required<Omit<Compiled, 'name'>> {
  Engine: new (config: Config, settings: Settings) => Required<Core>;
}
