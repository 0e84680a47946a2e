// Questions that the rest asks of a job.
import type { ClassicMethod } from '../engine/classic/types.ts';
import { CLASSIC_METHODS } from './declarations.ts';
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
