import { basename } from 'node:path';
import type { Blocks, Format, Source } from '../../base/audio.ts';
import type { Block } from '../../base/pcm.ts';
import type { Planes } from '../../base/planes.ts';
import { READING_FIELDS, ROW } from '../../engine/core.ts';
import { AtomicFile } from '../../files/bytes/atomic-file.ts';
import type { OverwritePolicy } from '../../files/safe/policy.ts';
import type { Job } from '../../job/types.ts';
import { compareTakes, hearLead } from '../../page/report/compare.ts';
import { renderReport } from '../../page/report/render.ts';
import { type Study, study } from '../../pipeline/analysis/analyse.ts';
import { CurveBuilder } from '../../pipeline/analysis/curve-builder.ts';
import { Renderer } from '../../pipeline/run/renderer.ts';
import { markForPage } from '../paths.ts';
import { SpectrogramWorker } from './spectrogram-worker.ts';
import { readSpool, SpoolFile } from './spool-file.ts';

/** The audio is embedded in the page. */
const LONGEST_MINUTES = 20;
const MOST_SAMPLES = 60 * LONGEST_MINUTES * 48_000 * 2;

const hasHarmony = ({ options }: Job): boolean => Boolean(options.harmony?.length);

/** Keeps a take as it passes, and writes the page about it. */
export class ReportWriter {
  readonly #file: AtomicFile;
  readonly #minutes: number;
  /** Before, after, and the voice alone where a backing is mixed in. */
  readonly #spools: SpoolFile[] = [];
  readonly #workers = [new SpectrogramWorker(), new SpectrogramWorker()];
  readonly #targets = new CurveBuilder();

  /** The file is opened first, so that a bad path is known before the work is done. */
  static async open(path: string, job: Job, before: Format, after: Format): Promise<ReportWriter> {
    const writer = new ReportWriter(await AtomicFile.create(path), before);
    const keepsVoice = job.options.backingLevel !== undefined && !hasHarmony(job);
    try {
      for (const format of keepsVoice ? [before, after, after] : [before, after])
        writer.#spools.push(await SpoolFile.create(path, format, 60 * writer.#minutes * format.sampleRate));
      return writer;
    } catch (error) {
      await writer.close();
      throw error;
    }
  }

  private constructor(file: AtomicFile, { sampleRate, channels }: Format) {
    this.#file = file;
    this.#minutes = Math.min(LONGEST_MINUTES, Math.floor(MOST_SAMPLES / (60 * sampleRate * channels)));
  }

  async *keepBefore(blocks: Blocks): AsyncGenerator<Planes> {
    for await (const block of blocks) {
      await this.#spools[0].add(block);
      yield block;
    }
  }

  keepAfter(block: Block): Promise<void> {
    return this.#spools[1].add(block);
  }

  async keepVoice(block: Block): Promise<void> {
    await this.#spools[2]?.add(block);
  }

  keepReadings(rows: Float64Array, count: number): void {
    this.#targets.add(rows.subarray(0, count * READING_FIELDS), ROW.target);
  }

  /** Takes the first pass, or the job if there was none. */
  async make(first: Study | Job, inputPath: string, warn: (message: string) => void): Promise<void> {
    const [taken, made] = this.#spools;
    if (taken.isCut) warn(`the report covers only the first ${this.#minutes} min.`);
    const [before, after, { studied, tuned }] = await Promise.all([
      this.#workers[0].renderMedia(taken.info),
      this.#workers[1].renderMedia(made.info),
      this.#listen(first),
    ]);
    const targets = this.#targets.finish(before.sampleRate);
    const report = compareTakes(basename(inputPath), studied, { before, after, tuned, targets });
    await this.#file.write(Buffer.from(await renderReport(report)));
  }

  async commit(policy: OverwritePolicy): Promise<void> {
    await this.#file.write(Buffer.from(markForPage(policy)));
    await this.#file.commit(policy);
  }

  /** Leaves nothing behind but a page that was committed. */
  async close(): Promise<void> {
    await Promise.all(this.#workers.map((worker) => worker.close()));
    await Promise.all([this.#file, ...this.#spools].map((file) => file.discard()));
  }

  async #listen(first: Study | Job) {
    const [before, after, voice = after] = this.#spools.map(({ info }) => info);
    const studied =
      'take' in first ? first : await study(asClean(first), await readSpool(before), () => {}, { blocking: true });
    const { job } = studied;
    const lead = hasHarmony(job) ? leadAlone(job, await readSpool(before)) : await readSpool(voice);
    return { studied, tuned: await hearLead(job, lead) };
  }
}

/** What was kept of the take has no bleed left in it. */
const asClean = (job: Job): Job => ({ ...job, options: { ...job.options, keepBleed: true } });

/** Harmonies have no one pitch, and are mixed with the lead before it is sound, so it has to be made without them. */
function leadAlone(job: Job, { format, blocks }: Source): Source {
  const alone = { ...job, options: { ...job.options, harmony: [], backingLevel: undefined } };
  return { format, blocks: new Renderer(alone, format, { blocking: true }).renderAll(blocks) };
}
