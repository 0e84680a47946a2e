import { type Audio, readWhole, sourceOf } from '../../../base/audio.ts';
import type { Job } from '../../../job/types.ts';
import { hearTake, type Listening, type Take } from '../../../pipeline/analysis/listen.ts';
import { VoiceCheck } from '../../../pipeline/analysis/voice-check.ts';
import { cleanTake } from '../../../pipeline/backing/load.ts';

export interface Studied {
  /** With its backing lined up. */
  job: Job;
  /** Without the backing's bleed. */
  audio: Audio;
  take: Take;
  fault: ReturnType<VoiceCheck['fault']>;
}

/** Hears a take as `tune` would. */
export async function studyTake(
  asked: Job,
  original: Audio,
  warn: (message: string) => void,
  listening: Listening,
): Promise<Studied> {
  const [job, cleaned] = await cleanTake(asked, sourceOf(original), warn);
  const audio = job.backing?.bleed ? await readWhole(cleaned) : original;
  const voice = new VoiceCheck();
  const onReadings = (rows: Float64Array, count: number): void => {
    voice.add(rows, count);
    listening.onReadings?.(rows, count);
  };
  const take = await hearTake(sourceOf(audio), job, { ...listening, onReadings });
  return { job, audio, take, fault: voice.fault() };
}
