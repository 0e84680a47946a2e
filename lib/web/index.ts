// The entry point `intonate/web`.
import type { Audio } from '../base/audio.ts';
import type { AnalysisOptions, ShiftOptions, TuneOptions } from '../job/check.ts';
import { type Analysis, analyse as analyseAudio } from '../pipeline/analysis/analyse.ts';
import { shift as shiftAudio, tune as tuneAudio } from '../pipeline/whole.ts';
import { prepareForRecordings, toAudio } from './decode-audio.ts';

export type { Audio } from '../base/audio.ts';
export { type ErrorCode, IntonateError } from '../base/errors.ts';
export type { AnalysisOptions, ShiftChanges, ShiftOptions, TuneChanges, TuneOptions } from '../job/check.ts';
export type { LivePitch } from '../live/meter.ts';
export type { NoteEntry, NotesFile } from '../music/notes-file.ts';
export type { Analysis } from '../pipeline/analysis/analyse.ts';
export type { KeyReport, PitchReading } from '../pipeline/analysis/findings.ts';
export {
  createShifterNode,
  createTunerNode,
  type ShifterNode,
  type ShifterNodeOptions,
  type TunerNode,
  type TunerNodeOptions,
} from './nodes.ts';

/** What the functions for whole recordings take: Web Audio's own buffer will do. */
export type Recording = Audio | AudioBuffer;

type WithBacking<Options> = Omit<Options, 'backing'> & { backing?: Recording | Uint8Array | undefined };

const withPlainBacking = <Options>(options: WithBacking<Options> | undefined): Options =>
  (options?.backing ? { ...options, backing: toAudio(options.backing as Recording) } : options) as Options;

/** Corrects a whole recording of a voice. The result lines up with it, and it is left as it was. */
export async function tune(recording: Recording, options?: WithBacking<TuneOptions>): Promise<Audio> {
  await prepareForRecordings();
  return tuneAudio(toAudio(recording), withPlainBacking(options));
}

/** Shifts a whole recording of anything. The result lines up with it, and it is left as it was. */
export async function shift(recording: Recording, options?: ShiftOptions): Promise<Audio> {
  await prepareForRecordings();
  return shiftAudio(toAudio(recording), options);
}

/** Finds the pitch, the key and the notes of a recording of one voice. */
export async function analyse(recording: Recording, options?: WithBacking<AnalysisOptions>): Promise<Analysis> {
  await prepareForRecordings();
  return analyseAudio(toAudio(recording), withPlainBacking(options));
}
