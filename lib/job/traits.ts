// Questions that the rest asks of a job.
import { type IntonateError, optionError } from '../base/errors.ts';
import { CLASSIC_METHODS, type ClassicMethod } from '../engine/classic/types.ts';
import type { Job, Options } from './types.ts';

export const isClassic = (method: string): method is ClassicMethod =>
  (CLASSIC_METHODS as readonly string[]).includes(method);

/** Whether the audio is taken for one voice, with a pitch to track. */
export const isVoice = ({ task, options }: Pick<Job, 'task' | 'options'>): boolean =>
  task === 'tune' || options.voice || !(options.method === 'auto' || options.method === 'peak');

export const asksForAuto = ({ key, reference }: Options): boolean => key === 'auto' || reference === 'auto';

/** Whether the notes are chosen by the model of the meant note. If not, each is the nearest. */
export function choosesMeantNotes({ task, options }: Job): boolean {
  const { preset, method, key, notes, scale, keymap, heldNotes = [] } = options;
  const isChromatic = key !== 'auto' && key?.mode === 'chromatic';
  return (
    task === 'tune' &&
    preset === 'natural' &&
    !(isClassic(method) || isChromatic || notes || scale || keymap || heldNotes.length)
  );
}

/** Whether a take that can be read twice should be heard whole before it is tuned. */
export const wantsWholeTake = (job: Job): boolean =>
  asksForAuto(job.options) ||
  Boolean(job.options.backing) ||
  ((choosesMeantNotes(job) || hasPartsToChoose(job) || Boolean(job.options.edits)) &&
    job.options.latency === undefined);

const hasPartsToChoose = ({ options: { midi = [], midiTrack } }: Job): boolean =>
  midi.length > 1 && midiTrack === undefined;

export function tooLittleLatency(
  { options, spell }: Pick<Job, 'options' | 'spell'>,
  what: string,
  neededMs: number,
): IntonateError {
  return optionError(
    `${what} needs a ${spell('latency')} of ${Math.ceil(neededMs)} ms or more, but got ${options.latency}.`,
  );
}

/** A classic method gives no readings to find a key by. */
export function checkStreamable({ options, decision }: Job): void {
  if (!isClassic(options.method) || !asksForAuto(options) || decision) return;
  throw optionError(`the classic method ${options.method} takes auto only for a whole file.`);
}
