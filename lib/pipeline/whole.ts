import { type Audio, checkAudio, sourceOf } from '../base/audio.ts';
import { emitWarning } from '../base/host.ts';
import { createPlanes, pastePlanes } from '../base/planes.ts';
import type { ShiftOptions, TuneOptions } from '../job/check.ts';
import { createJob, fileWarnings } from '../job/job.ts';
import { wantsWholeTake } from '../job/traits.ts';
import type { Job } from '../job/types.ts';
import { studyAudio } from './analysis/analyse.ts';
import { withoutBleed } from './backing/bleed.ts';
import type { ProcessorOptions } from './run/processor.ts';
import { channelsAfter, Renderer } from './run/renderer.ts';
import { TargetCheck } from './run/target-check.ts';

/** Corrects a whole recording of a voice. The result lines up with it, and it is left as it was. */
export async function tune(audio: Audio, options?: TuneOptions): Promise<Audio> {
  const job = createJob('tune', options);
  const check = TargetCheck.for(job, checkAudio(audio).sampleRate);
  fileWarnings(job).forEach(emitWarning);
  const tuned = await renderAudio(job, audio, { onReadings: check?.add });
  check?.warnings().forEach(emitWarning);
  return tuned;
}

/** Shifts a whole recording of anything. The result lines up with it, and it is left as it was. */
export async function shift(audio: Audio, options?: ShiftOptions): Promise<Audio> {
  return renderAudio(createJob('shift', options), checkAudio(audio));
}

export async function renderAudio(asked: Job, audio: Audio, options?: ProcessorOptions): Promise<Audio> {
  const { sampleRate, channelData } = audio;
  const job = !asked.decision && wantsWholeTake(asked) ? (await studyAudio(asked, audio)).job : asked;
  if (job !== asked) job.decision?.doubts.forEach(emitWarning);
  const channels = channelsAfter(job, channelData.length);
  const renderer = new Renderer(job, { sampleRate, channels }, options);
  const output = createPlanes(channels, Math.round(channelData[0].length / job.options.tempo));
  let written = 0;
  for await (const block of renderer.renderAll(withoutBleed(sourceOf(audio), job).blocks))
    written = pastePlanes(block, output, written);
  return { sampleRate, channelData: output };
}
