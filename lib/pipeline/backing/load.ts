import { type Audio, type Source, sourceOf } from '../../base/audio.ts';
import { host } from '../../base/host.ts';
import type { Backing, Job } from '../../job/types.ts';
import { Accompaniment } from '../../music/meant/accompaniment.ts';
import { FURTHEST_SECONDS } from './alignment.ts';
import { findBleed, STUDIED_SECONDS, skippedSecondsOf, withoutBleed } from './bleed.ts';
import { Chromagram } from './chromagram.ts';
import { Head, readHead } from './head.ts';

type Warn = (message: string) => void;

/** Listens to the job's backing, if it has one. Given the start of the take, it also looks for the backing there. */
export async function withBacking(job: Job, warn: Warn, take?: Audio): Promise<Job> {
  const { backing: given, backingOffset } = job.options;
  if (!given || job.backing) return job;
  const name = typeof given === 'string' ? given : 'the backing';
  const open = async (onWarning?: Warn): Promise<Source> =>
    typeof given === 'string' || given instanceof Uint8Array ? host.openAudio(given, onWarning) : sourceOf(given);
  const { format, blocks } = await open(warn);
  const chromagram = new Chromagram(format.sampleRate);
  const head = take && new Head(format, STUDIED_SECONDS + FURTHEST_SECONDS, skippedSecondsOf(job));
  for await (const block of blocks) {
    chromagram.add(block);
    head?.add(block);
  }
  const bleed = take && head && (await findBleed(take, head.audio, job));
  const offsetSeconds = backingOffset ?? bleed?.offsetSeconds ?? 0;
  const chords = new Accompaniment(chromagram.finish(), offsetSeconds);
  if (!chords.hasNotes) warn(`${name} has no notes to tune to, so the take is tuned as if there were no backing.`);
  const backing: Backing = {
    name,
    channels: format.channels,
    open,
    chords: chords.hasNotes ? chords : undefined,
    offsetSeconds,
    drift: bleed?.drift ?? 0,
    bleed,
  };
  return { ...job, backing };
}

/** The job with its backing lined up, and the take with the bleed taken out. A job that has been lined up is left as it is. */
export async function cleanTake(asked: Job, take: Source, warn: Warn): Promise<[Job, Source]> {
  if (!asked.options.backing || asked.backing) return [asked, withoutBleed(take, asked)];
  const { head, whole } = await readHead(take, STUDIED_SECONDS);
  const job = await withBacking(asked, warn, head);
  return [job, withoutBleed(whole, job)];
}
