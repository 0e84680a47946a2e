import { readFile, stat } from 'node:fs/promises';
import { basename, extname } from 'node:path';
import { type Audio, readWhole, sourceOf } from '../../base/audio.ts';
import { optionError } from '../../base/errors.ts';
import type { PcmFormat } from '../../base/pcm.ts';
import { loadWasm, UNBUILT_WASM_REMEDY } from '../../engine/factory.ts';
import { AtomicFile } from '../../files/bytes/atomic-file.ts';
import type { AudioSource } from '../../files/source.ts';
import { BACKING_OPTIONS } from '../../job/declarations.ts';
import { loadDocument } from '../../job/documents.ts';
import { fileWarnings } from '../../job/job.ts';
import { STORED_NAMES, type StoredOptions } from '../../job/stored-options.ts';
import { isClassic } from '../../job/traits.ts';
import type { Job } from '../../job/types.ts';
import { decodeText } from '../../music/text.ts';
import { counted } from '../../page/common/labels.ts';
import { studyTake } from '../../page/editor/backend/study.ts';
import { checkLength, factsOf, hashOf } from '../../page/editor/model/payload.ts';
import { preparePayload, renderEditor } from '../../page/editor/render.ts';
import { bandWarning } from '../../pipeline/analysis/band-check.ts';
import { claimOutputs, markForPage, openInput, outputFile, policyFor, STANDARD } from '../paths.ts';
import { withProgress } from '../progress.ts';
import { cleanUpOnSignals } from '../signals.ts';
import { say, warn } from '../terminal.ts';
import { openPage } from './open-page.ts';

interface EditRequest {
  job: Job;
  input: string;
  page: string | undefined;
  /** The options as they were typed. */
  values: Record<string, unknown>;
  raw: PcmFormat | undefined;
  opens: boolean;
  quiet: boolean;
  force: boolean;
}

/** Only a film is larger. */
const MOST_HASHED_BYTES = 2 ** 29;

export async function runEdit({ job, input, values, raw, opens, quiet, force, ...given }: EditRequest): Promise<void> {
  const page =
    given.page ?? `${input === STANDARD ? 'take' : input.slice(0, input.length - extname(input).length)}.edit.html`;
  if (!/\.html?$/i.test(page)) {
    throw optionError(
      `the editor is a web page, so its name must end in .html, but got ${page}. The page exports the audio.`,
    );
  }
  const { method, backing: backingPath } = job.options;
  if (isClassic(method)) throw optionError(`the classic method ${method} takes no edits. Use another --method.`);
  await claimOutputs([input], values, [outputFile(page)]);
  fileWarnings(job).forEach(warn);
  if (!loadWasm())
    warn(`the page has no WebAssembly engine, so changes take longer to be heard. ${UNBUILT_WASM_REMEDY}`);
  cleanUpOnSignals();

  const name = input === STANDARD ? 'Standard input' : basename(input);
  const source = await openInput(input, raw, warn);
  const file = await AtomicFile.create(page);
  try {
    const { proposal, take, audio, fault } = await withProgress(!quiet, async (onProgress) => {
      const original = await readWithinLimit(source, name, onProgress);
      const facts = factsOf(name, original, await idOf(input));
      const backing =
        typeof backingPath === 'string'
          ? await readWithinLimit(await openInput(backingPath, undefined, warn), backingPath)
          : undefined;
      const studied = await studyTake({ ...job, options: { ...job.options, backing } }, original, warn, {
        blocking: true,
      });
      const payload = preparePayload(studied, { facts, flags: flagsOf(values, job), backing }, warn);
      for (const part of renderEditor(payload, { take: studied.audio, backing })) await file.write(Buffer.from(part));
      return { ...studied, ...payload };
    });
    const policy = await policyFor(input, force);
    await file.write(Buffer.from(markForPage(policy)));
    await file.commit(policy);
    const band = !fault && (await bandWarning(job, take.curve, async () => sourceOf(audio)));
    if (band) warn(`${name}: ${band}`);
    if (fault === 'mixed')
      warn(`${name} sounds like a full mix or a noisy room, and only a voice on its own can be tuned.`);
    else if (proposal.notes.length === 0) warn(`${name} has no sung notes to edit.`);
    else proposal.doubts.forEach(warn);
    const unsure = proposal.notes.filter(({ isUnsure }) => isUnsure).length;
    if (!quiet)
      say(`${page}: ${counted(proposal.notes.length, 'note')}, ${unsure} marked to check (${proposal.grid.name}).`);
  } finally {
    await file.discard();
  }
  if (opens && !(await openPage(page))) warn(`no browser could be started. Open ${page} in one yourself.`);
}

/** The flags as a notes file would hold them. A notes file's options for the backing count as flags. */
function flagsOf(values: StoredOptions, { options }: Job): StoredOptions {
  const givenAs = (name: string): unknown => {
    const value =
      values[name] ?? (options.backing && name in BACKING_OPTIONS ? options.edits?.options[name] : undefined);
    const isPath = (name === 'scale' || name === 'keymap') && typeof value === 'string' && !value.includes('\n');
    return isPath ? `${decodeText(loadDocument(value, name).bytes).trimEnd()}\n` : value;
  };
  return Object.fromEntries(
    STORED_NAMES.map((name) => [name, givenAs(name)]).filter(([, value]) => value !== undefined),
  );
}

async function readWithinLimit(
  source: AudioSource,
  name: string,
  onProgress?: (share: number) => void,
): Promise<Audio> {
  try {
    checkLength(name, source.format.frames ?? 0, source.format);
    return await readWhole(source, (frames) => {
      checkLength(name, frames, source.format);
      onProgress?.(source.progress() ?? 0);
    });
  } finally {
    await source.close();
  }
}

/** Decoders differ, so a page knows a file that is dropped on it by its bytes. */
async function idOf(input: string): Promise<string | undefined> {
  const file = input === STANDARD ? undefined : await stat(input);
  return file?.isFile() && file.size <= MOST_HASHED_BYTES ? hashOf(await readFile(input)) : undefined;
}
