import type { Format } from '../../base/audio.ts';
import type { Config } from '../../engine/core.ts';
import { mixLatencyFrames } from '../../engine/js/mix/mix-sizes.ts';
import { isVoice, tooLittleLatency } from '../../job/traits.ts';
import type { Job } from '../../job/types.ts';

const USUAL_RANGE = [60, 1400];
/** Enough for the natural preset to see the whole of its window ahead, from the first moment of a note. */
const LONGEST_VOICE_MS = 500;
const LONGEST_MIX_MS = 2000;
/** It works from a little less, but there psola sounds better. */
const PEAK_FROM_MS = 20;

/** The engines that do a job, in the order that the sound passes through them. The last takes the job's settings. */
export function configsFor(job: Job, format: Format): Config[] {
  const { tempo, latency } = job.options;
  if (!isVoice(job)) return [mixConfig(job, format, latency)];
  if (tempo === 1) return [voiceConfig(job, format, latency)];
  const half = latency && latency / 2;
  return [mixConfig(job, format, half), voiceConfig(job, format, half)];
}

function voiceConfig(job: Job, format: Format, budgetMs = LONGEST_VOICE_MS): Config {
  const { method } = job.options;
  const isPeak = method === 'auto' ? budgetMs >= PEAK_FROM_MS : method === 'peak';
  const config = configOf(
    job,
    format,
    isPeak ? 'peak' : 'psola',
    framesOf(Math.min(budgetMs, LONGEST_VOICE_MS), format),
  );
  const table = job.decision?.notes ? undefined : job.backing?.chords?.table;
  if (table) Object.assign(config, { chords: table.fits, chordSeconds: table.rowSeconds });
  // The first pass tracked just as this engine would.
  return isPeak && budgetMs >= LONGEST_VOICE_MS ? { ...config, pitches: job.decision?.curve.pitches } : config;
}

export const trackerConfig = (job: Job, format: Format): Config =>
  configOf(job, format, 'track', framesOf(LONGEST_VOICE_MS, format));

function mixConfig(job: Job, format: Format, budgetMs = LONGEST_MIX_MS): Config {
  const { tempo, latency = budgetMs } = job.options;
  const latencyFrames = mixLatencyFrames({ ...format, tempo }, framesOf(budgetMs, format));
  if (latencyFrames > framesOf(budgetMs, format)) {
    const what = tempo === 1 ? `shifting without ${job.spell('voice')}` : `this ${job.spell('tempo')}`;
    throw tooLittleLatency(job, what, (((1000 * latencyFrames) / format.sampleRate) * latency) / budgetMs);
  }
  return { ...configOf(job, format, 'mix', latencyFrames), tempo };
}

function configOf(job: Job, { sampleRate, channels }: Format, method: Config['method'], latencyFrames: number): Config {
  const [lowestHz, highestHz] = job.options.range ?? USUAL_RANGE;
  const gateLevel = 10 ** ((job.options.gate ?? -Infinity) / 20);
  return { sampleRate, channels, method, latencyFrames, lowestHz, highestHz, tempo: 1, gateLevel };
}

const framesOf = (ms: number, { sampleRate }: Format): number => Math.floor((ms * sampleRate) / 1000 + 1e-9);
