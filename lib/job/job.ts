import { type Checked, checkChanges, checkOptions, onlyKnown } from './check.ts';
import { checkCombination } from './combinations.ts';
import { type Declarations, SHIFT_OPTIONS, TUNE_OPTIONS } from './declarations.ts';
import { withGuide } from './guide.ts';
import { optionsFrom, STORED_NAMES } from './stored-options.ts';
import { isClassic, isVoice } from './traits.ts';
import type { Job, Options, Spell, Task } from './types.ts';

const MONITORING_MS = 5;
const SPECTRAL_MONITORING_MS = 40;
const TABLES = { tune: TUNE_OPTIONS, shift: SHIFT_OPTIONS };

const defaults = (): Options => checkOptions({ ...TUNE_OPTIONS, ...SHIFT_OPTIONS }, {});
const namesIn = (values: object): string[] =>
  Object.entries(values).flatMap(([name, value]) => (value === undefined ? [] : name));

export function createJob(task: Task, values: unknown, spell: Spell = (name) => name): Job {
  const options = { ...defaults(), ...checkOptions(TABLES[task], values, spell) };
  const given = namesIn(values ?? {});
  return complete({
    task,
    spell,
    given,
    options: { ...options, ...(options.edits && optionsFrom(options.edits, given)) },
  });
}

/** For callers that have options of their own beside the job's, such as a sample format or a device. */
export function createJobWith<Own extends Declarations>(
  task: Task,
  own: Own,
  given: unknown = {},
  spell?: Spell,
): [Job, Checked<Own>] {
  const entries = Object.entries(onlyKnown({ ...TABLES[task], ...own }, given));
  const part = (isOwn: boolean) => Object.fromEntries(entries.filter(([name]) => name in own === isOwn));
  return [createJob(task, part(false), spell), checkOptions(own, part(true), spell)];
}

/** `own` are the caller's own options, none of which can change. */
export function changeJob(job: Job, changes: unknown, own: Declarations = {}): Job {
  const checked = checkChanges({ ...TABLES[job.task], ...own }, changes);
  // A new key is meant to take the place of a list of notes or a Scala file, and the other way round.
  const isNewKey = 'key' in checked || 'notes' in checked;
  const cleared = {
    ...((isNewKey || 'scale' in checked) && { key: undefined, notes: undefined, scale: undefined }),
    ...(isNewKey && { keymap: undefined }),
    ...('keymap' in checked &&
      checked.keymap !== undefined && { key: undefined, notes: undefined, reference: undefined }),
  };
  const isNewGuide = 'midi' in checked || 'midiTrack' in checked;
  const given = [...job.given.filter((name) => !(name in checked)), ...namesIn(changes as object)];
  const stored = 'edits' in checked && storedChanges(job, checked as Partial<Options>, given);
  const options = { ...job.options, ...cleared, ...checked, ...stored };
  return complete({ ...job, given, options }, isNewGuide ? undefined : job.guide);
}

/** New notes bring their options in place of the last ones', but for those that cannot change while running. */
function storedChanges({ options }: Job, { edits }: Partial<Options>, given: readonly string[]): Partial<Options> {
  const [before, after] = [options.edits, edits].map((file) => (file ? optionsFrom(file, given) : {}));
  const values: Record<string, unknown> = { ...defaults(), ...after };
  const names = STORED_NAMES.filter(
    (name) => (name in before || name in after) && !('fixed' in TUNE_OPTIONS[name as 'key']),
  );
  return Object.fromEntries(names.map((name) => [name, values[name]]));
}

/** The job for audio that someone is listening to as they sing. */
export function forMonitoring(job: Job): Job {
  const { latency, method } = job.options;
  if (latency !== undefined || isClassic(method)) return job;
  const needsSpectrum = method === 'peak' || !isVoice(job);
  return { ...job, options: { ...job.options, latency: needsSpectrum ? SPECTRAL_MONITORING_MS : MONITORING_MS } };
}

/** The doubts that reading the job's files raised, but for files that the job `before` it had too. */
export function fileWarnings({ options }: Job, before?: Job): string[] {
  return (['scale', 'keymap', 'edits'] as const).flatMap((name) =>
    options[name] === before?.options[name] ? [] : (options[name]?.warnings ?? []),
  );
}

function complete(job: Omit<Job, 'guide'>, guide?: Job['guide']): Job {
  checkCombination(job);
  return guide ? { ...job, guide } : withGuide(job);
}
