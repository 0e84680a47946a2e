import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { sourceOf } from '../../base/audio.ts';
import { emitWarning } from '../../base/host.ts';
import { type EngineName, loadAddon, nameOfEngine } from '../../engine/factory.ts';
import { writeFileAtomically } from '../../files/bytes/atomic-file.ts';
import { fileError } from '../../files/bytes/file-error.ts';
import { markOf } from '../../files/safe/mark.ts';
import { createAudioSink } from '../../files/sink.ts';
import { createJob } from '../../job/job.ts';
import { asAmateur, ODE_TO_JOY } from '../../music/synth/amateur.ts';
import { sing } from '../../music/synth/singer.ts';
import { compareTakes, hearLead } from '../../page/report/compare.ts';
import { renderReport } from '../../page/report/render.ts';
import type { ReportNote } from '../../page/report/types.ts';
import { study } from '../../pipeline/analysis/analyse.ts';
import { renderAudio } from '../../pipeline/whole.ts';
import { markForPage } from '../paths.ts';

/** Starts a little sharp, and sinks by most of a semitone. */
const HABITS = { from: 0.25, to: -0.65, scatter: 0.15 };
const BREATH = 0.01;

interface Demo {
  engine: EngineName;
  notes: readonly ReportNote[];
  paths: { before: string; nearest: string; after: string; report: string };
}

/** Sings a tune as an amateur would, tunes it to the nearest notes and to the meant ones, and writes a report. */
export async function runDemo(folder: string): Promise<Demo> {
  const paths = {
    before: join(folder, 'before.wav'),
    nearest: join(folder, 'nearest.wav'),
    after: join(folder, 'after.wav'),
    report: join(folder, 'report.html'),
  };
  await mkdir(folder, { recursive: true }).catch((error) => Promise.reject(fileError('write', folder, error)));
  const before = sing(asAmateur(ODE_TO_JOY, HABITS), { breath: BREATH });
  const studied = await study(createJob('tune', {}), sourceOf(before), emitWarning);
  const after = await renderAudio(studied.job, before);
  const nearest = await renderAudio(createJob('tune', { key: 'chromatic' }), before);
  const tuned = await hearLead(studied.job, sourceOf(after));
  const report = compareTakes('Ode to Joy, by a singer who sinks', studied, { before, after, tuned });
  const policy = { mark: markOf('demo'), onWarning: emitWarning };
  for (const [name, audio] of [
    ['before', before],
    ['nearest', nearest],
    ['after', after],
  ] as const) {
    const format = {
      sampleRate: audio.sampleRate,
      channels: 1,
      encoding: 'f32le',
      frames: audio.channelData[0].length,
    } as const;
    const sink = await createAudioSink(paths[name], format, { depth: '16', policy });
    await sink.write(audio.channelData);
    await sink.finish();
  }
  await writeFileAtomically(paths.report, (await renderReport(report)) + markForPage(policy), policy);
  return { engine: nameOfEngine(loadAddon()), notes: report.notes, paths };
}
