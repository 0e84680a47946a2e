import type { Audio } from '../../../base/audio.ts';
import { createPlanes, cutPlanes } from '../../../base/planes.ts';
import { type Config, KEPT_READINGS, READING_FIELDS, ROW, type Settings } from '../../../engine/core.ts';
import { chooseCompiled, createCore } from '../../../engine/factory.ts';
import { Layout } from '../../../engine/js/layout.ts';
import type { Options } from '../../../job/types.ts';
import { pitchOfHz } from '../../../music/pitch.ts';

/** An engine that starts this early has settled on each note as one that ran from the beginning would. */
const LEAD_SECONDS = 0.5;
const SLICE_FRAMES = 16_384;

const rows = new Float64Array(KEPT_READINGS * READING_FIELDS);

/** How the whole take would be rendered. */
export interface Plan {
  config: Config;
  settings: Settings;
  engine: Options['engine'];
}

export interface Excerpt {
  planes: Float32Array[];
  /** The corrected pitch at each hop from `firstHop`, at A4 = 440 Hz, or 0. */
  pitches: Float32Array;
  firstHop: number;
}

/** The first frame that an engine needs for these, and the one after the last. It starts on a hop, as the pitches do. */
function reachOf(config: Config, start: number, end: number): [number, number] {
  const { hopFrames } = new Layout(config);
  const hop = Math.floor(Math.max(0, start - LEAD_SECONDS * config.sampleRate) / hopFrames);
  return [hop * hopFrames, end + config.latencyFrames];
}

/** All that decides how these frames sound. */
export function settingsBetween({ config, settings }: Plan, start: number, end: number): Settings {
  const [from, to] = reachOf(config, start, end);
  const spans = settings.spans
    .filter(({ startFrame, endFrame }) => endFrame > from && startFrame < to)
    .map((span) => ({ ...span, startFrame: span.startFrame - from, endFrame: span.endFrame - from }));
  return { ...settings, spans };
}

/** Renders some frames of a take. It yields between slices, where the caller may give it up. */
export function* renderExcerpt(
  { channelData }: Audio,
  plan: Plan,
  start: number,
  end: number,
): Generator<void, Excerpt> {
  const { config } = plan;
  const { hopFrames } = new Layout(config);
  const [from, to] = reachOf(config, start, end);
  const planes = createPlanes(config.channels, to - from);
  for (const [channel, plane] of planes.entries())
    plane.set((channelData[channel] ?? channelData[0]).subarray(from, to));
  const firstHop = Math.ceil(start / hopFrames);
  const pitches = new Float32Array(Math.ceil(end / hopFrames) - firstHop);
  const tracked = config.pitches?.slice(from / hopFrames, Math.ceil(to / hopFrames) + 1);
  const core = createCore(
    { ...config, pitches: tracked },
    settingsBetween(plan, start, end),
    chooseCompiled(plan.engine),
  );
  const sliceFrames = Math.min(SLICE_FRAMES, (KEPT_READINGS - 1) * hopFrames);
  try {
    for (let done = 0; done < to - from; done += sliceFrames) {
      core.process(planes, planes, done, Math.min(to - from, done + sliceFrames));
      const count = core.takeReadings?.(rows) ?? 0;
      for (let at = 0; at < count * READING_FIELDS; at += READING_FIELDS) {
        const [hop, hz] = [Math.round((from + rows[at + ROW.frame]) / hopFrames) - firstHop, rows[at + ROW.hz]];
        if (hz > 0 && hop in pitches) pitches[hop] = pitchOfHz(hz) + rows[at + ROW.correction];
      }
      yield;
    }
  } finally {
    core.close?.();
  }
  return {
    planes: cutPlanes(planes, start - from + config.latencyFrames).map((plane) => plane.slice()),
    pitches,
    firstHop,
  };
}
