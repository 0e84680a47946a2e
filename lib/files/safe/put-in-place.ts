import { constants, existsSync } from 'node:fs';
import { copyFile, rename, rm } from 'node:fs/promises';
import { format, parse } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { IntonateError, messageOf } from '../../base/errors.ts';
import { errorCodeOf, fileError } from '../bytes/file-error.ts';

/** What Windows gives while a player or a virus scanner holds either file. */
const PASSING_CODES = ['EPERM', 'EACCES', 'EBUSY'];
const RETRY_AFTER_MS = [20, 50, 100, 200, 400, 600, 600];

/** Renames a finished file. Whatever goes wrong, it is kept under some name, which the error gives. */
export async function putInPlace({ from, to }: { from: string; to: string }, shownName: string): Promise<void> {
  try {
    await renamePatiently(from, to);
  } catch (error) {
    const failure = fileError('write', shownName, error);
    if (!existsSync(from)) throw failure;
    const message = `${messageOf(failure)} It is saved as ${await keepBeside(from, to)} instead.`;
    throw new IntonateError('ERR_INTONATE_FILE', message, { cause: error });
  }
}

async function renamePatiently(from: string, to: string): Promise<void> {
  for (const waitMs of RETRY_AFTER_MS) {
    try {
      return await rename(from, to);
    } catch (error) {
      if (!PASSING_CODES.includes(errorCodeOf(error) ?? '')) throw error;
    }
    await sleep(waitMs);
  }
  await rename(from, to);
}

/** Returns the name that it then has. */
export async function keepBeside(from: string, to: string): Promise<string> {
  const { dir, name, ext } = parse(to);
  let kept = format({ dir, name: `${name}.saved`, ext });
  for (let number = 2; existsSync(kept); number++) kept = format({ dir, name: `${name}.saved-${number}`, ext });
  try {
    // A file that is being scanned cannot be renamed, but can be read.
    await rename(from, kept).catch(() => copyFile(from, kept, constants.COPYFILE_EXCL));
  } catch {
    return from;
  }
  await rm(from, { force: true }).catch(() => {});
  return kept;
}
