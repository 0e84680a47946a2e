import type { DelayLine } from '../dsp/delay-line.ts';
import type { Command } from '../retuner/retuner.ts';

/** Shifts a voice as the retuner commands. */
export interface VoiceShifter {
  /** Called between hops. */
  prepare(input: readonly DelayLine[], command: Command): void;
  /** Adds to the start of `output` how the shifted input differs from the delayed, for its newest `frames`. */
  addChange(input: readonly DelayLine[], position: number, frames: number, output: readonly Float64Array[]): void;
}
