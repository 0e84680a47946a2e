import { constants, rmSync, type Stats, writeFileSync } from 'node:fs';
import { access, type FileHandle, open, readlink, realpath, rm, stat } from 'node:fs/promises';
import { basename, dirname, join, resolve, sep } from 'node:path';
import { makeWayFor, type OverwritePolicy } from '../safe/policy.ts';
import { putInPlace } from '../safe/put-in-place.ts';
import { hiddenRecordingName, salvage } from '../safe/recordings.ts';
import { errorCodeOf, fileError, systemError } from './file-error.ts';

/** Names for a descriptor that is already open. Replacing the file behind one would cut it off from the shell. */
const DESCRIPTOR_PATH = /^\/(dev\/(stdout|stderr|fd\/\d+)|proc\/self\/fd\/\d+)$/;

/** The names of this process's temporary files begin so. */
export const UNFINISHED_PREFIX = `.intonate-${process.pid}-`;

const MOVE_BYTES = 2 ** 20;

const unfinishedPaths = new Set<string>();

/** A file that appears under its name only when it is whole. A device or a FIFO is written directly. */
export class AtomicFile {
  readonly #path: string;
  readonly #handle: FileHandle;
  readonly #move: { from: string; to: string } | undefined;

  private constructor(path: string, handle: FileHandle, move?: { from: string; to: string }) {
    this.#path = path;
    this.#handle = handle;
    this.#move = move;
  }

  /** `extension` ends the temporary name, for a program that goes by that. A recording's is one that can be found again. */
  static async create(path: string, extension = '', isRecording = false): Promise<AtomicFile> {
    try {
      if (DESCRIPTOR_PATH.test(path)) return new AtomicFile(path, await open(path, 'a'));
      const existing = await statIfThere(path);
      if (existing?.isDirectory() || path.endsWith(sep)) throw systemError('EISDIR');
      if (existing && !existing.isFile()) return new AtomicFile(path, await open(path, 'w'));
      // A rename would succeed on a file that its owner has made read-only.
      if (existing) await access(path, constants.W_OK);

      const to = await followLinks(path);
      const from = (isRecording ? hiddenRecordingName(to, salt()) : unfinishedBeside(to)) + extension;
      return new AtomicFile(path, await openUnfinished(from, existing), { from, to });
    } catch (error) {
      throw fileError('write', path, error);
    }
  }

  /** A file that is only ever discarded. It lies beside `path`, which its errors name. */
  static async createScratch(path: string): Promise<AtomicFile> {
    try {
      const from = unfinishedBeside(path);
      return new AtomicFile(path, await openUnfinished(from, undefined), { from, to: from });
    } catch (error) {
      throw fileError('write', path, error);
    }
  }

  /** Whether `write` takes a position. */
  get seekable(): boolean {
    return this.#move !== undefined;
  }

  /** Where it is being written, for another program to read or fill. */
  get unfinishedPath(): string | undefined {
    return this.#move?.from;
  }

  /** Appends, or overwrites at `position`. */
  async write(bytes: Uint8Array, position?: number): Promise<void> {
    try {
      for (let done = 0; done < bytes.length; ) {
        const at = position === undefined ? null : position + done;
        done += (await this.#handle.write(bytes, done, bytes.length - done, at)).bytesWritten;
      }
    } catch (error) {
      throw fileError('write', this.#path, error);
    }
  }

  /** Moves all that follows byte `from`, so that it follows byte `to`. */
  async moveBody(from: number, to: number): Promise<void> {
    try {
      const bodyBytes = (await this.#handle.stat()).size - from;
      const buffer = Buffer.alloc(MOVE_BYTES);
      const starts = Array.from({ length: Math.ceil(bodyBytes / MOVE_BYTES) }, (_, index) => index * MOVE_BYTES);
      for (const start of to > from ? starts.reverse() : starts) {
        const { bytesRead } = await this.#handle.read(buffer, 0, Math.min(MOVE_BYTES, bodyBytes - start), from + start);
        await this.write(buffer.subarray(0, bytesRead), to + start);
      }
      await this.#handle.truncate(to + bodyBytes);
    } catch (error) {
      throw fileError('write', this.#path, error);
    }
  }

  /** Without a policy it replaces any file. If only the rename fails, the error says what other name the file has. */
  async commit(policy?: OverwritePolicy): Promise<void> {
    try {
      if (this.#move && policy) await makeWayFor(this.#handle, this.#path, policy);
      // A power cut soon after the rename could otherwise leave neither file.
      if (this.#move && (await statIfThere(this.#move.to))) await this.#handle.datasync().catch(ignoreUnsupported);
      await this.#handle.close();
      if (!this.#move) return;
      // It is whole, so from here on nothing removes it.
      unfinishedPaths.delete(this.#move.from);
      await putInPlace(this.#move, this.#path);
    } catch (error) {
      throw fileError('write', this.#path, error);
    }
  }

  /** Keeps a recording that cannot be finished, and returns its name. */
  async salvage(): Promise<string | undefined> {
    await this.#handle.close().catch(() => {});
    return this.#move && unfinishedPaths.delete(this.#move.from) ? salvage(this.#move.from) : undefined;
  }

  /** Never throws, because it runs while another error is on its way to the user. */
  async discard(): Promise<void> {
    await this.#handle.close().catch(() => {});
    if (this.#move && unfinishedPaths.has(this.#move.from)) await removeUnfinished(this.#move.from);
  }
}

export async function writeFileAtomically(
  path: string,
  data: string | Uint8Array,
  policy?: OverwritePolicy,
): Promise<void> {
  const file = await AtomicFile.create(path);
  try {
    await file.write(typeof data === 'string' ? Buffer.from(data) : data);
    await file.commit(policy);
  } catch (error) {
    await file.discard();
    throw error;
  }
}

/** Removes the temporary files that this thread is writing. It is synchronous, for a signal handler. */
export function removeUnfinishedFiles(): void {
  for (const path of unfinishedPaths) {
    try {
      rmSync(path, { force: true });
    } catch {
      // The process is on its way out, and the other files still need removing.
    }
  }
  unfinishedPaths.clear();
}

const salt = (): string => Math.random().toString(36).slice(2, 10);

const unfinishedBeside = (path: string): string => join(dirname(path), `${UNFINISHED_PREFIX}${salt()}.part`);

function ignoreUnsupported(error: unknown): void {
  if (!['EINVAL', 'ENOTSUP', 'ENOSYS'].includes(errorCodeOf(error) ?? '')) throw error;
}

async function openUnfinished(path: string, replaced: Stats | undefined): Promise<FileHandle> {
  // Made and recorded in one turn of the event loop, so that a signal handler cannot run between the two.
  writeFileSync(path, '', { flag: 'wx', mode: replaced ? 0o600 : 0o666 });
  unfinishedPaths.add(path);
  try {
    const handle = await open(path, 'r+');
    if (replaced) {
      // Only root may give a file away, and some file systems have no permissions at all.
      await handle.chown(replaced.uid, replaced.gid).catch(() => {});
      await handle.chmod(replaced.mode & 0o777).catch(() => {});
    }
    return handle;
  } catch (error) {
    await removeUnfinished(path);
    throw error;
  }
}

async function removeUnfinished(path: string): Promise<void> {
  await rm(path, { force: true }).catch(() => {});
  unfinishedPaths.delete(path);
}

async function statIfThere(path: string): Promise<Stats | undefined> {
  try {
    return await stat(path);
  } catch (error) {
    if (errorCodeOf(error) === 'ENOENT') return undefined;
    throw error;
  }
}

/** Unlike `realpath`, this follows a link whose target does not exist yet. `stat` has already refused a loop. */
async function followLinks(path: string): Promise<string> {
  const folder = await realpath(dirname(path));
  const target = await readlink(path).catch(() => undefined);
  return target === undefined ? join(folder, basename(path)) : followLinks(resolve(folder, target));
}
