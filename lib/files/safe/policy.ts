// The one rule for what an output may replace. Nothing prompts, and a slip in the names destroys no work.
import { constants } from 'node:fs';
import { copyFile, type FileHandle, link, open, realpath, stat } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import { optionError } from '../../base/errors.ts';
import { type Declaration, TUNE_OPTIONS } from '../../job/declarations.ts';
import type { Spell } from '../../job/types.ts';
import { errorCodeOf, fileError } from '../bytes/file-error.ts';
import { isIdentical, isSealed, seal } from './mark.ts';

export interface NamedFile {
  path: string;
  /** Such as "the input". */
  role: string;
  /** What to call it, if not its path. */
  name?: string;
}

/** The files that options name, all of which are read. */
export const filesOfOptions = (values: Record<string, unknown>, spell: Spell): NamedFile[] =>
  Object.entries<Declaration>(TUNE_OPTIONS).flatMap(([option, { value }]) => {
    const path = values[option];
    return value === 'FILE' && typeof path === 'string' ? [{ path, role: `the file for ${spell(option)}` }] : [];
  });

/** The files that one run reads or writes. No output may be one of them, under any name. */
export class FilesInUse {
  readonly #roles = new Map<string, string>();

  static async of(read: readonly NamedFile[], written: readonly NamedFile[] = []): Promise<FilesInUse> {
    const files = new FilesInUse();
    for (const { path, role } of read) files.#roles.set(await identityOf(path), role);
    for (const file of written) await files.claim(file);
    return files;
  }

  async claim({ path, role, name = path }: NamedFile): Promise<void> {
    const identity = await identityOf(path);
    const taken = identity && this.#roles.get(identity);
    if (taken) throw optionError(`${name} is ${taken}, and would be written over. Choose another name.`);
    this.#roles.set(identity, role);
  }
}

/** The same for all the names of one file, made yet or not. It is empty for a pipe or a device, which holds nothing. */
async function identityOf(path: string): Promise<string> {
  const stats = await stat(path, { bigint: true }).catch(() => undefined);
  if (stats) return stats.isFile() ? `${stats.dev}:${stats.ino}` : '';
  return join(await realpath(dirname(path)).catch(() => resolve(dirname(path))), basename(path));
}

export interface OverwritePolicy {
  /** What the output carries. A performance, and what came from a pipe, cannot be made again and so has none. */
  mark?: string | undefined;
  /** Keeps no copy. */
  force?: boolean;
  /** The name of that option, where there is one. */
  forceName?: string;
  onWarning(message: string): void;
}

/** Seals a finished file, and keeps a copy of the one that it is about to replace unless that is an earlier result. */
export async function makeWayFor(finished: FileHandle, path: string, policy: OverwritePolicy): Promise<void> {
  const { mark, force, forceName, onWarning } = policy;
  if (mark) await seal(finished, mark);
  if (force || !(await stat(path).catch(() => undefined))?.size || (await isEarlierResult(path, finished, mark)))
    return;
  const advice = forceName ? ` ${forceName} keeps no copy.` : '';
  onWarning(`${path} held other work, which is kept as ${await keepAsBackup(path)}.${advice}`);
}

async function isEarlierResult(path: string, finished: FileHandle, mark: string | undefined): Promise<boolean> {
  const existing = await open(path).catch(() => undefined);
  if (!existing) return false;
  try {
    return (mark !== undefined && (await isSealed(existing, mark))) || (await isIdentical(existing, finished));
  } finally {
    await existing.close();
  }
}

async function keepAsBackup(path: string): Promise<string> {
  for (let number = 1; ; number++) {
    const backup = number === 1 ? `${path}.bak` : `${path}.${number}.bak`;
    try {
      // Neither call replaces a file. A link is instant, but some file systems have none.
      await link(await realpath(path), backup).catch(() => copyFile(path, backup, constants.COPYFILE_EXCL));
      return backup;
    } catch (error) {
      if (errorCodeOf(error) !== 'EEXIST') throw fileError('write', backup, error);
    }
  }
}
