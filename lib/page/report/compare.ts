import type { Source } from '../../base/audio.ts';
import { isClassic } from '../../job/traits.ts';
import type { Job } from '../../job/types.ts';
import { type PitchCurve, pitchBetween } from '../../music/heard/pitch-curve.ts';
import { nameOfKey } from '../../music/key.ts';
import { hzOfPitch, pitchAtReference } from '../../music/pitch.ts';
import { pitchesOf } from '../../music/scale.ts';
import type { Study } from '../../pipeline/analysis/analyse.ts';
import { placeNotes } from '../../pipeline/analysis/decide.ts';
import { hearTake } from '../../pipeline/analysis/listen.ts';
import { tuningOf } from '../../pipeline/settings/tuning.ts';
import { secondsOf } from './samples.ts';
import type { Report, ReportNote, ReportSide } from './types.ts';

interface Run {
  before: ReportSide['audio'];
  after: ReportSide['audio'];
  /** What `hearLead` found. */
  tuned: PitchCurve;
  /** The notes that the engine pulled to, where it was watched. */
  targets?: PitchCurve;
}

/** The pitch after is tracked afresh from the sound of the lead alone, not taken on trust. */
export async function hearLead(job: Job, lead: Source): Promise<PitchCurve> {
  const { options } = job;
  const range: typeof options.range = options.transpose === 0 ? options.range : [30, 2000];
  return (await hearTake(lead, { ...job, options: { ...options, range } }, { blocking: true })).curve;
}

/** Measures what a job did to a take. */
export function compareTakes(title: string, { job, take }: Study, { before, after, tuned, targets }: Run): Report {
  const { options } = job;
  const { transpose, preset, method } = options;
  const { summary, heard } = job.decision;
  const tuning = tuningOf(options, heard);
  // With no key given, the model's is named, and its lanes are lit.
  const found = job.decision.notes && tuning.name === 'chromatic' ? summary : undefined;

  const seconds = secondsOf(before);
  const placed = placeNotes(job, take, targets).filter(
    ({ endSeconds }) => endSeconds <= seconds + take.curve.stepSeconds,
  );
  const notes = placed.map((note): ReportNote => {
    const { startSeconds: start, endSeconds: end, pitch, target } = note;
    const landed = pitchBetween(tuned, note);
    const centsAfter = landed && 100 * (pitchAtReference(landed, tuning.referenceHz) - transpose - target);
    return { start, length: end - start, target, centsBefore: 100 * (pitch - target), centsAfter };
  });
  return {
    title,
    summary: `${found ? nameOfKey(found.key) : tuning.name}, ${isClassic(method) ? method : `${preset} preset`}`,
    doubts: job.decision.doubts,
    referenceHz: tuning.referenceHz,
    scale: options.notes ? tuning.pitches : pitchesOf(found?.scale ?? tuning.scale),
    transpose,
    before: { audio: before, pitch: readingsOf(take.curve, seconds) },
    after: { audio: after, pitch: readingsOf(tuned) },
    notes,
  };
}

/** They are made as they are read, since a long take has hundreds of thousands. */
const readingsOf = (
  { firstSeconds, stepSeconds, pitches }: PitchCurve,
  endSeconds = Infinity,
): ReportSide['pitch'] => ({
  *[Symbol.iterator]() {
    for (let at = 0; at < pitches.length; at++) {
      const seconds = firstSeconds + at * stepSeconds;
      if (seconds >= 0 && seconds < endSeconds) yield { seconds, hz: pitches[at] && hzOfPitch(pitches[at]) };
    }
  },
});
