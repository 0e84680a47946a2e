import { type Audio, checkAudio, type Source, sourceOf } from '../../base/audio.ts';
import { emitWarning } from '../../base/host.ts';
import { type AnalysisOptions, onlyKnown } from '../../job/check.ts';
import { ANALYSIS_OPTIONS } from '../../job/declarations.ts';
import { withGuide } from '../../job/guide.ts';
import { createJob, fileWarnings } from '../../job/job.ts';
import type { Job } from '../../job/types.ts';
import type { NotesFile } from '../../music/notes-file.ts';
import { cleanTake } from '../backing/load.ts';
import { tuningOf } from '../settings/tuning.ts';
import { bandWarning } from './band-check.ts';
import { type DecidedJob, decide, placeNotes } from './decide.ts';
import { type KeyReport, type PitchReading, toKeyReport, toNotesFile, toPitchReadings } from './findings.ts';
import { hearTake, type Listening, type Take } from './listen.ts';

export interface Analysis {
  /** One reading every few milliseconds. */
  pitch: PitchReading[];
  /** Undefined if nothing was sung. */
  key: KeyReport | undefined;
  /** Change it and give it to `tune` as `edits`. */
  notes: NotesFile;
}

/** Finds the pitch, the key and the notes of a recording of one voice. */
export async function analyse(audio: Audio, options?: AnalysisOptions): Promise<Analysis> {
  const asked = createJob('tune', onlyKnown(ANALYSIS_OPTIONS, options === undefined ? {} : options));
  fileWarnings(asked).forEach(emitWarning);
  const { job, take } = await studyAudio(asked, checkAudio(audio));
  const { summary, heard } = job.decision;
  return {
    pitch: toPitchReadings(take.curve),
    key: summary && toKeyReport(summary),
    notes: toNotesFile(placeNotes(job, take), tuningOf(job.options, heard).referenceHz),
  };
}

export interface Study {
  job: DecidedJob;
  take: Take;
}

/** As `study`, for the library, whose warnings are the process's. */
export async function studyAudio(asked: Job, audio: Audio): Promise<Study> {
  const studied = await study(asked, sourceOf(audio), emitWarning);
  const warning = await bandWarning(asked, studied.take.curve, async () => sourceOf(audio));
  if (warning) emitWarning(warning);
  return studied;
}

/** Hears a whole take and its backing, and decides. The take is heard without the backing's bleed. */
export async function study(
  asked: Job,
  source: Source,
  warn: (message: string) => void,
  listening?: Listening,
): Promise<Study> {
  const [job, cleaned] = await cleanTake(asked, source, warn);
  const take = await hearTake(cleaned, job, listening);
  return { job: decide(withGuide(job, take.notes), take, warn), take };
}
