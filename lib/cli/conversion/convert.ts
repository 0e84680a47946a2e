import type { Source } from '../../base/audio.ts';
import type { EngineName } from '../../engine/factory.ts';
import { retimed } from '../../files/codec/format.ts';
import { isBounded } from '../../files/output-encoder.ts';
import { createAudioSink } from '../../files/sink.ts';
import type { Checked } from '../../job/check.ts';
import { flagOf } from '../../job/declarations.ts';
import { describePart } from '../../job/guide.ts';
import { createJobWith } from '../../job/job.ts';
import { wantsWholeTake } from '../../job/traits.ts';
import type { Job, Task } from '../../job/types.ts';
import { type Study, study } from '../../pipeline/analysis/analyse.ts';
import { bandWarning } from '../../pipeline/analysis/band-check.ts';
import { type KeyReport, rounded, toKeyReport } from '../../pipeline/analysis/findings.ts';
import { VoiceCheck } from '../../pipeline/analysis/voice-check.ts';
import { cleanTake, withBacking } from '../../pipeline/backing/load.ts';
import type { Processor } from '../../pipeline/run/processor.ts';
import { channelsAfter, Renderer } from '../../pipeline/run/renderer.ts';
import { TargetCheck } from '../../pipeline/run/target-check.ts';
import { tuningOf } from '../../pipeline/settings/tuning.ts';
import { FILE_OPTIONS } from '../file-options.ts';
import { isFile, openInput, policyFor, STANDARD } from '../paths.ts';
import type { ReportWriter } from './report-writer.ts';

/** Listening to the whole take takes about this share of the time. */
const FIRST_PASS_SHARE = 0.3;

const VOICE_FAULTS = {
  silent: 'is silent, so there was nothing to tune. Was the right microphone recorded?',
  unpitched: 'has no sung pitch, so there was nothing to tune. To move any sound, use "intonate shift".',
  mixed:
    'sounds like a full mix or a noisy room, and only a voice on its own can be tuned. Tune the bare voice with ' +
    '--backing for the accompaniment, or move the whole mix with "intonate shift".',
};

export interface Conversion {
  job: Job;
  options: Checked<typeof FILE_OPTIONS>;
  /** There is a core to spare. */
  sharesWork?: boolean;
}

export interface Outcome {
  input: string;
  output: string;
  seconds: number;
  engine: EngineName;
  /** What it was tuned to, by the end. */
  key?: string;
  /** The pitch of A4 that it was tuned to, in Hz. */
  reference?: number;
  /** Which part of a MIDI file was followed, where there was a choice. */
  guide?: string;
  /** The backing's sound in it: its level against the voice, when it starts, and how far the two clocks differ. */
  bleed?: { db: number; offsetSeconds: number; ppm: number; removed: boolean };
  /** What was heard in it. `cents` is how far the singer sat above the notes, and `driftCents` how far they rose. */
  heard?: KeyReport & { cents: number; driftCents: number };
}

interface ConversionListener {
  onWarning(message: string): void;
  onProgress?(share: number): void;
}

export function checkConversion(task: Task, values: unknown): Conversion {
  const [job, options] = createJobWith(task, FILE_OPTIONS, values, flagOf);
  return { job, options };
}

/** One input to one output, which appears only if all goes well. */
export async function convert(
  { job: asked, options, sharesWork }: Conversion,
  input: string,
  output: string,
  listener: ConversionListener,
): Promise<Outcome> {
  const { raw, depth, bitrate } = options;
  const { onWarning } = listener;
  const voice = new VoiceCheck();
  const canRewind = await isFile(input);
  const whole =
    canRewind && wantsWholeTake(asked)
      ? await studyFile({ job: asked, options, sharesWork }, input, voice, listener)
      : undefined;
  const firstShare = whole ? FIRST_PASS_SHARE : 0;

  const source = await openInput(input, raw, listener.onWarning);
  let report: ReportWriter | undefined;
  try {
    // Finding bleed takes a long look ahead, which a pipe that someone is waiting on cannot give.
    const [job, take]: [Job, Source] =
      whole || asked.options.latency === undefined
        ? await cleanTake(whole?.job ?? asked, source, onWarning)
        : [await withBacking(asked, onWarning), source];
    // Nothing could tell the reader of headerless samples about another channel.
    const channels = raw ? raw.channels : channelsAfter(job, source.format.channels);
    const format = retimed(source.format, { ...job.options, channels });
    const targets = TargetCheck.for(job, format.sampleRate);
    const onReadings = (rows: Float64Array, count: number): void => {
      if (!whole) voice.add(rows, count);
      targets?.add(rows, count);
      report?.keepReadings(rows, count);
    };
    const isWatched = job.task === 'tune' && (!whole || options.report || targets);
    const limits = isBounded(output, format, { raw: Boolean(raw), depth });
    const renderer = new Renderer(job, format, {
      onWarning,
      limits,
      blocking: true,
      summarises: job.task === 'tune',
      sharesWork,
      onVoice: (block) => report?.keepVoice(block),
      ...(isWatched && { onReadings }),
    });
    if (options.report)
      report = await (await import('./report-writer.ts')).ReportWriter.open(options.report, job, source.format, format);
    const policy = await policyFor(input, options.force, onWarning);
    const sinkOptions = { raw: Boolean(raw), depth, bitrate, onWarning };
    const sink = await (output === STANDARD
      ? createAudioSink(process.stdout, format, sinkOptions)
      : createAudioSink(output, format, { ...sinkOptions, policy }));
    let frames = 0;
    try {
      for await (const block of renderer.renderAll(report?.keepBefore(take.blocks) ?? take.blocks)) {
        if (block[0].length === 0) continue;
        frames += block[0].length;
        await report?.keepAfter(block);
        await sink.write(block);
        const share = source.progress();
        if (share !== undefined) listener.onProgress?.(firstShare + (1 - firstShare) * share);
      }
      await sink.finish();
    } finally {
      await sink.abort();
    }
    const limiting = renderer.limiter?.warning(output === STANDARD ? 'the output' : output, flagOf('gain'));
    if (limiting) onWarning(limiting);
    await report?.make(whole ?? job, input === STANDARD ? 'Standard input' : input, onWarning);
    await report?.commit(policy);
    const fault = voice.fault();
    const reopen = (): Promise<Source> => openInput(input, raw, () => {});
    const band = !fault && canRewind && (await bandWarning(job, voice.curve(format.sampleRate), reopen));
    if (band) onWarning(`${input}: ${band}`);
    if (fault) onWarning(`${input === STANDARD ? 'standard input' : input} ${VOICE_FAULTS[fault]}`);
    else job.decision?.doubts.forEach(onWarning);
    for (const warning of targets?.warnings() ?? []) onWarning(warning);
    const { processor } = renderer;
    const outcome = { input, output, seconds: frames / format.sampleRate, engine: processor.engine };
    return job.task === 'tune' ? { ...outcome, ...findingsOf(job, processor, Boolean(fault)) } : outcome;
  } finally {
    await source.close();
    await report?.close();
  }
}

async function studyFile(
  { job, options, sharesWork }: Conversion,
  input: string,
  voice: VoiceCheck,
  listener: ConversionListener,
): Promise<Study> {
  // Damage is told of in the second pass.
  const source = await openInput(input, options.raw, () => {});
  const onReadings = (rows: Float64Array, count: number): void => {
    voice.add(rows, count);
    listener.onProgress?.(FIRST_PASS_SHARE * (source.progress() ?? 0));
  };
  try {
    return await study(job, source, listener.onWarning, { blocking: true, sharesWork, onReadings });
  } finally {
    await source.close();
  }
}

function findingsOf(job: Job, { heard, summary }: Processor, isFaulty: boolean): Partial<Outcome> {
  const { name: key, referenceHz } = tuningOf(job.options, heard);
  const found = { key, reference: rounded(referenceHz, 1), guide: describePart(job), bleed: bleedOf(job) };
  if (!summary || isFaulty) return found;
  const cents = rounded(1200 * Math.log2(summary.referenceHz / referenceHz), 0);
  return { ...found, heard: { ...toKeyReport(summary), cents, driftCents: rounded(100 * summary.driftSemitones, 0) } };
}

function bleedOf({ backing, options }: Job): Outcome['bleed'] {
  const bleed = backing?.bleed;
  return (
    bleed && {
      db: rounded(bleed.levelDb, 1),
      offsetSeconds: rounded(bleed.offsetSeconds, 4),
      ppm: rounded(1e6 * bleed.drift, 0),
      removed: !options.keepBleed,
    }
  );
}
