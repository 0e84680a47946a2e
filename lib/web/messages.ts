// What passes between a node and its worklet.
import type { Format } from '../base/audio.ts';
import type { Job } from '../job/types.ts';
import { settingsFor } from '../pipeline/settings/settings.ts';

export const PROCESSOR_NAME = 'intonate';
/** The parameter that is 1 once someone listens for the pitch. A message could come after an offline render has ended. */
export const TELLS_PITCH = 'tellsPitch';

/** A job without its functions, which cannot be sent to another thread. */
export interface SentJob extends Pick<Job, 'task' | 'options' | 'guide'> {
  /** The answers of `frequencyMap`, to all that it is asked. */
  mapped?: Map<number, number>;
}

export interface Start {
  /** Bytes, because some browsers cannot send a compiled module to a worklet. */
  wasm: ArrayBuffer | undefined;
  job: SentJob;
  format: Format;
  feedbackGuard: boolean;
}

export type Order = { job: SentJob } | 'close';

/** The numbers are one row of readings, and then the reference in Hz. */
export type Notice = Float64Array | { key: string } | { warning: string } | 'applied';

/** Throws whatever the worklet would have thrown. */
export function packJob(job: Job, format: Format): SentJob {
  const { task, options, guide } = job;
  const { frequencyMap } = options;
  const mapped = frequencyMap && new Map<number, number>();
  const record = frequencyMap && ((hz: number) => mapped?.set(hz, frequencyMap(hz)).get(hz) as number);
  settingsFor({ ...job, options: { ...options, frequencyMap: record } }, format);
  return { task, options: { ...options, frequencyMap: undefined }, guide, mapped };
}

export function unpackJob({ mapped, options, ...job }: SentJob): Job {
  const frequencyMap = mapped && ((hz: number) => mapped.get(hz) ?? hz);
  return { ...job, options: { ...options, frequencyMap }, given: [], spell: (name) => name };
}
