import { stat } from 'node:fs/promises';
import { dirname } from 'node:path';
import { optionError } from '../base/errors.ts';
import type { PcmFormat } from '../base/pcm.ts';
import { markOfFile } from '../files/safe/mark.ts';
import { FilesInUse, filesOfOptions, type NamedFile, type OverwritePolicy } from '../files/safe/policy.ts';
import { recoverRecordings } from '../files/safe/recordings.ts';
import { type AudioSource, openAudio } from '../files/source.ts';
import { flagOf } from '../job/declarations.ts';
import { warn } from './terminal.ts';

/** Stands for stdin or stdout. */
export const STANDARD = '-';

export function openInput(
  path: string,
  raw: PcmFormat | undefined,
  onWarning: (message: string) => void,
): Promise<AudioSource> {
  if (path === STANDARD && process.stdin.isTTY) throw optionError('the input is "-", but nothing is piped in.');
  return openAudio(path === STANDARD ? process.stdin : path, { raw, onWarning });
}

/** Whether it can be read twice. */
export const isFile = async (path: string): Promise<boolean> =>
  path !== STANDARD && Boolean((await stat(path).catch(() => undefined))?.isFile());

const inputFile = (path: string): NamedFile => ({
  path: path === STANDARD ? '/dev/stdin' : path,
  role: 'the input',
});

export const outputFile = (path: string, role = 'the output'): NamedFile =>
  path === STANDARD ? { path: '/dev/stdout', name: 'standard output', role } : { path, role };

/** Before any work: refuses outputs that are in use, and tells of recordings that were left in their folders. */
export async function claimOutputs(
  inputs: string[],
  values: Record<string, unknown>,
  outputs: NamedFile[],
): Promise<FilesInUse> {
  const files = await FilesInUse.of([...filesOfOptions(values, flagOf), ...inputs.map(inputFile)], outputs);
  await recoverRecordings(
    outputs.flatMap(({ path, name }) => (name ? [] : dirname(path))),
    warn,
  );
  return files;
}

/** For the results of one input. */
export async function policyFor(input: string, force: boolean, onWarning = warn): Promise<OverwritePolicy> {
  const isFile = input !== STANDARD && (await stat(input).catch(() => undefined))?.isFile();
  const mark = isFile ? await markOfFile(input).catch(() => undefined) : undefined;
  return { mark, force, forceName: flagOf('force'), onWarning };
}

/** What follows the last line of a page. */
export const markForPage = ({ mark }: OverwritePolicy): string => (mark ? `<!-- ${mark} -->\n` : '');
