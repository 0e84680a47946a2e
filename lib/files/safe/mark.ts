// The mark by which Intonate knows its own results: "Intonate mark", a hash of the take that it was made from, and a
// checksum of the file itself. A result that was edited since, or made from another take, is therefore not known.
import { type FileHandle, open } from 'node:fs/promises';
import { crc32 } from 'node:zlib';
import { pageBytesOf, resealPage } from '../ogg/pages.ts';

const DIGITS = 8;
const READ_BYTES = 2 ** 20;
/** A take is hashed from this many windows, so that a film costs no more than a song. */
const [WINDOWS, WINDOW_BYTES] = [32, 2 ** 15];
const MOST_OGG_PAGE_BYTES = 65_307;

const hex = (value: number): string => value.toString(16).padStart(DIGITS, '0');

/** The mark to write into a result, for `seal` to complete. A take that has no file is given by its name. */
export const markOf = (take: string | number): string =>
  `Intonate mark ${hex(typeof take === 'string' ? crc32(take) : take)} ${hex(0)}`;

export async function markOfFile(path: string): Promise<string> {
  const file = await open(path);
  try {
    const { size } = await file.stat();
    let hash = crc32(`${size}`);
    const step = Math.max(WINDOW_BYTES, Math.ceil(size / WINDOWS));
    for (let at = 0; at < size; at += step) hash = crc32(await read(file, at, WINDOW_BYTES), hash);
    return markOf(hash);
  } finally {
    await file.close();
  }
}

/** Puts the checksum into the mark of a finished file. A format that had no place for the mark is left alone. */
export async function seal(file: FileHandle, mark: string): Promise<void> {
  const at = await findChecksum(file, mark);
  if (at === undefined) return;
  await file.write(await checksumOf(file, at), at);
  if (await isOgg(file)) await mendOggPage(file, at);
}

/** Whether a file has this mark, and is as it was when that was sealed. */
export async function isSealed(file: FileHandle, mark: string): Promise<boolean> {
  const at = await findChecksum(file, mark);
  return at !== undefined && `${await read(file, at, DIGITS)}` === (await checksumOf(file, at));
}

export async function isIdentical(first: FileHandle, second: FileHandle): Promise<boolean> {
  const { size } = await first.stat();
  if (size !== (await second.stat()).size) return false;
  for (let at = 0; at < size; at += READ_BYTES)
    if (!(await read(first, at, READ_BYTES)).equals(await read(second, at, READ_BYTES))) return false;
  return true;
}

async function read(file: FileHandle, at: number, bytes: number, into = Buffer.allocUnsafe(bytes)): Promise<Buffer> {
  return into.subarray(0, (await file.read(into, 0, bytes, at)).bytesRead);
}

async function findChecksum(file: FileHandle, mark: string): Promise<number | undefined> {
  const lead = mark.slice(0, -DIGITS);
  const { size } = await file.stat();
  const buffer = Buffer.allocUnsafe(READ_BYTES + lead.length);
  const starts = Array.from({ length: Math.ceil(size / READ_BYTES) }, (_, index) => index * READ_BYTES);
  // Most formats have it at the end, and the rest near the start.
  for (const start of [Math.max(0, size - WINDOW_BYTES), ...starts]) {
    const found = (await read(file, start, buffer.length, buffer)).indexOf(lead);
    if (found >= 0) return start + found + lead.length;
  }
  return undefined;
}

/** Of all but its own digits. In Ogg it starts after them, since their page's CRC depends on them. */
async function checksumOf(file: FileHandle, digitsAt: number): Promise<string> {
  const buffers = [Buffer.allocUnsafe(READ_BYTES), Buffer.allocUnsafe(READ_BYTES)];
  const before = [0, (await isOgg(file)) ? 0 : digitsAt];
  let sum = 0;
  let last: Buffer = Buffer.alloc(0);
  for (const [start, end] of [before, [digitsAt + DIGITS, (await file.stat()).size]]) {
    for (let at = start; at < end; at += READ_BYTES) {
      // One buffer fills while the other is summed.
      const next = read(file, at, Math.min(READ_BYTES, end - at), buffers.reverse()[0]);
      sum = crc32(last, sum);
      last = await next;
    }
  }
  return hex(crc32(last, sum));
}

const isOgg = async (file: FileHandle): Promise<boolean> => `${await read(file, 0, 4)}` === 'OggS';

async function mendOggPage(file: FileHandle, changedAt: number): Promise<void> {
  for (let start = 0; ; ) {
    const bytes = await read(file, start, MOST_OGG_PAGE_BYTES);
    const page = bytes.subarray(0, pageBytesOf(bytes));
    if (start + page.length > changedAt) {
      resealPage(page);
      return void (await file.write(page, 0, page.length, start));
    }
    start += page.length;
  }
}
