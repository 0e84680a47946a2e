import { mkdir, stat } from 'node:fs/promises';
import { join, parse } from 'node:path';
import { messageOf, optionError } from '../../base/errors.ts';
import { fileError } from '../../files/bytes/file-error.ts';
import { FFMPEG_EXTENSIONS } from '../../files/ffmpeg/formats.ts';
import { recoverRecordings } from '../../files/safe/recordings.ts';
import type { Conversion } from '../conversion/convert.ts';
import { claimOutputs, STANDARD } from '../paths.ts';
import { warn } from '../terminal.ts';

const WRITABLE_NAME = /\.(wav|flac|mp3)$/i;

export interface BatchFile {
  input: string;
  output: string;
  /** Why it cannot be done. */
  error?: string;
}

/** Makes the folder, and names each output so that it takes the place of no file that is in use. */
export async function planBatch(
  inputs: string[],
  folder: string,
  { format, raw }: Conversion['options'],
  values: Record<string, unknown>,
): Promise<BatchFile[]> {
  if ([...inputs, folder].includes(STANDARD))
    throw optionError('"-" takes one input and one output file, and no folder.');
  const existing = await stat(folder).catch(() => undefined);
  if (
    existing
      ? !existing.isDirectory()
      : WRITABLE_NAME.test(folder) || FFMPEG_EXTENSIONS.has(parse(folder).ext.toLowerCase())
  ) {
    throw optionError(`several inputs need a folder as the last name, but got ${folder}.`);
  }
  await mkdir(folder, { recursive: true }).catch((error) => Promise.reject(fileError('write', folder, error)));

  const inUse = await claimOutputs(inputs, values, []);
  await recoverRecordings([folder], warn);
  // Many file systems take two names that differ only in case for one.
  const claims = new Map<string, string>();
  const files: BatchFile[] = [];
  for (const input of inputs) {
    const { name, base } = parse(input);
    const keepsName = raw || (!format && WRITABLE_NAME.test(base));
    const output = join(folder, keepsName ? base : `${name}.${format ?? 'wav'}`);
    const rival = claims.get(output.toLowerCase());
    const error = rival
      ? `${input} would be written to ${output}, as ${rival} is. Rename one of them.`
      : await inUse.claim({ path: output, role: `the output of ${input}` }).then(() => undefined, messageOf);
    if (!rival) claims.set(output.toLowerCase(), input);
    files.push({ input, output, error });
  }
  return files;
}
