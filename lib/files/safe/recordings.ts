// A performance cannot be done again, so a recording that was never finished is made playable and given a name.
import { open, readdir, stat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { errorCodeOf } from '../bytes/file-error.ts';
import { keepBeside } from './put-in-place.ts';

const HIDDEN_NAME = /^\.intonate-recording-(\d+)-\w+\.(.+)$/s;
/** So that the hidden name is not too long, whatever its script. */
const NAME_LETTERS = 50;
/** A recording is written many times a second. */
const ABANDONED_MS = 60_000;
const WAV_HEADER_BYTES = 256;

export const hiddenRecordingName = (path: string, salt: string): string =>
  join(
    dirname(path),
    `.intonate-recording-${process.pid}-${salt}.${[...basename(path)].slice(-NAME_LETTERS).join('')}`,
  );

/** Returns the name that it then has. */
export async function salvage(hidden: string): Promise<string> {
  // Players read to the end of a WAV file that states no length, so it is worth keeping even if this fails.
  await stateWavLength(hidden).catch(() => {});
  return keepBeside(hidden, join(dirname(hidden), HIDDEN_NAME.exec(basename(hidden))?.[2] ?? ''));
}

/** Salvages what a process that was killed has left in these folders, and tells of each. */
export async function recoverRecordings(folders: readonly string[], warn: (message: string) => void): Promise<void> {
  for (const folder of new Set(folders)) {
    for (const name of await readdir(folder).catch(() => [])) {
      const pid = HIDDEN_NAME.exec(name)?.[1];
      const hidden = join(folder, name);
      const stats = pid && (await stat(hidden).catch(() => undefined));
      if (!stats || stats.size === 0) continue;
      // A number may have gone to another process since, or its owner may only be paused.
      const isOwned = isRunning(Number(pid));
      if (isOwned && Date.now() - stats.mtimeMs < ABANDONED_MS) continue;
      warn(`an earlier recording was cut short. It is saved as ${isOwned ? hidden : await salvage(hidden)}.`);
    }
  }
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return errorCodeOf(error) === 'EPERM';
  }
}

async function stateWavLength(path: string): Promise<void> {
  const file = await open(path, 'r+');
  try {
    const header = Buffer.alloc(WAV_HEADER_BYTES);
    await file.read(header, 0, header.length, 0);
    const audioAt = header.indexOf('data') + 8;
    if (header.toString('latin1', 0, 4) !== 'RIFF' || header.readUInt32LE(audioAt - 4) !== 0xffffffff) return;
    const frameBytes = header.readUInt16LE(header.indexOf('fmt ') + 20);
    const audioBytes = Math.floor(((await file.stat()).size - audioAt) / frameBytes) * frameBytes;
    header.writeUInt32LE(audioAt + audioBytes - 8, 4);
    header.writeUInt32LE(audioBytes, audioAt - 4);
    await file.truncate(audioAt + audioBytes);
    await file.write(header, 0, audioAt, 0);
  } finally {
    await file.close();
  }
}
