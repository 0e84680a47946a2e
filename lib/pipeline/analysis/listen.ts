import type { Source } from '../../base/audio.ts';
import { createPlanes, slicePlanes } from '../../base/planes.ts';
import { KEPT_READINGS, READING_FIELDS, ROW } from '../../engine/core.ts';
import { chooseCompiled, createCore } from '../../engine/factory.ts';
import { Layout } from '../../engine/js/layout.ts';
import { processAsync } from '../../engine/process-async.ts';
import { findNotesOn } from '../../engine/whole-take.ts';
import type { Job } from '../../job/types.ts';
import { gateByWholeTake, type PitchCurve } from '../../music/heard/pitch-curve.ts';
import type { HeardNote } from '../../music/heard/segmentation.ts';
import type { ProcessorOptions } from '../run/processor.ts';
import { trackerConfig } from '../settings/configs.ts';
import { NEUTRAL } from '../settings/settings.ts';
import { CurveBuilder } from './curve-builder.ts';

export interface Take {
  sampleRate: number;
  curve: PitchCurve;
  notes: HeardNote[];
}

export type Listening = Pick<ProcessorOptions, 'onReadings' | 'sharesWork' | 'blocking'>;

/** Yields the tracker's rows, a second or two of them at a time. Each lot is valid until the next is asked for. */
export async function* trackPitch(
  { format, blocks }: Source,
  job: Job,
  { blocking, sharesWork }: Listening = {},
): AsyncGenerator<Float64Array> {
  const config = { ...trackerConfig(job, format), sharesWork };
  const { hopFrames, aheadFrames, noteHops } = new Layout(config);
  const core = createCore(config, NEUTRAL, chooseCompiled(job.options.engine));
  const rows = new Float64Array(KEPT_READINGS * READING_FIELDS);
  const [sliceFrames, tail] = [
    (KEPT_READINGS - 1) * hopFrames,
    createPlanes(format.channels, aheadFrames - noteHops * hopFrames - 1),
  ];
  // The tracker writes nothing, but every engine asks for room.
  const room = new Array<Float32Array>(format.channels).fill(new Float32Array(sliceFrames));
  try {
    for (const part of [blocks, [tail]]) {
      for await (const block of part) {
        for (const slice of slicePlanes(block, sliceFrames)) {
          if (blocking) core.process(slice, room);
          else await processAsync(core, slice, room);
          yield rows.subarray(0, (core.takeReadings?.(rows) ?? 0) * READING_FIELDS);
        }
      }
    }
  } finally {
    core.close?.();
  }
}

/** Finds the pitch and the notes of a whole take. */
export async function hearTake(source: Source, job: Job, listening: Listening = {}): Promise<Take> {
  const { sampleRate } = source.format;
  const curve = new CurveBuilder();
  for await (const rows of trackPitch(source, job, listening)) {
    curve.add(rows, ROW.pitch);
    listening.onReadings?.(rows, rows.length / READING_FIELDS);
  }
  const whole = curve.finish(sampleRate);
  if (job.options.gate === undefined) gateByWholeTake(whole);
  return { sampleRate, curve: whole, notes: findNotesOn(chooseCompiled(job.options.engine), whole) };
}
