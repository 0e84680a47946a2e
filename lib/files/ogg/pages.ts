import { IntonateError } from '../../base/errors.ts';
import type { ByteInput } from '../bytes/byte-input.ts';
import { concat, copyOf, latin1, viewOf } from '../bytes/bytes.ts';
import { makeCrc } from '../bytes/crc.ts';
import { MAX_DAMAGED_PARTS, tooDamagedError } from '../codec/format.ts';
import { MAX_HEADER_BYTES } from '../codec/trailer.ts';

const FIXED_HEADER_BYTES = 27;
const CRC_AT = 22;
const FULL_SEGMENT_BYTES = 255;
const CONTINUES_PACKET = 1;
const BEGINS_STREAM = 2;
const ENDS_STREAM = 4;

const crc32 = makeCrc(32, 0x04c11db7);

export interface OggPage {
  /** The packets that end on this page. */
  packets: Uint8Array[];
  /** The codec's count of frames at the end of the last of them. */
  granule: number;
  isFirst: boolean;
  isLast: boolean;
  /** Pages before this one were damaged or missing. */
  followsGap: boolean;
}

/** The pages of the first stream, and of each stream that is chained after it. */
export async function* readOggPages(input: ByteInput): AsyncGenerator<OggPage> {
  let serial: number | undefined;
  let nextSequence = 0;
  /** The start of a packet that runs on, or undefined if that start was lost. */
  let parts: Uint8Array[] | undefined = [];
  let partBytes = 0;
  let hasBody = false;

  for await (const page of intactPages(input)) {
    const flags = page[5];
    const begins = (flags & BEGINS_STREAM) !== 0;
    // Streams that play together all begin at once, so one that begins later follows one that was cut off.
    const isFirst = begins && (serial === undefined || hasBody);
    hasBody = !begins;
    if (isFirst) serial = viewOf(page).getUint32(14, true);
    if (viewOf(page).getUint32(14, true) !== serial) continue;
    const followsGap = !isFirst && viewOf(page).getUint32(18, true) !== nextSequence;
    nextSequence = viewOf(page).getUint32(18, true) + 1;
    if (!(flags & CONTINUES_PACKET)) parts = [];
    else if (followsGap) parts = undefined;

    const packets: Uint8Array[] = [];
    let at = FIXED_HEADER_BYTES + page[26];
    for (const segmentBytes of page.subarray(FIXED_HEADER_BYTES, at)) {
      parts?.push(page.subarray(at, at + segmentBytes));
      at += segmentBytes;
      partBytes += segmentBytes;
      if (segmentBytes === FULL_SEGMENT_BYTES) continue;
      if (parts) packets.push(concat(parts));
      parts = [];
      partBytes = 0;
    }
    if (partBytes > MAX_HEADER_BYTES) {
      throw new IntonateError(
        'ERR_INTONATE_LIMIT',
        `${input.name} has a packet of more than ${MAX_HEADER_BYTES / 2 ** 20} MB. It is damaged, or needs its tags removed.`,
      );
    }

    const isLast = (flags & ENDS_STREAM) !== 0;
    if (isLast) serial = undefined;
    yield { packets, granule: Number(viewOf(page).getBigInt64(6, true)), isFirst, isLast, followsGap };
  }
}

/** Copies of the pages whose checksums are right. */
async function* intactPages(input: ByteInput): AsyncGenerator<Uint8Array> {
  for (let damagedCount = 0; ; ) {
    const head = await input.peek(FIXED_HEADER_BYTES, 4096);
    if (head.length < FIXED_HEADER_BYTES) return;
    if (latin1(head, 0, 4) !== 'OggS') {
      const captureAt = latin1(head).indexOf('OggS');
      await input.skip(captureAt < 0 ? head.length - 3 : captureAt);
      continue;
    }
    const headerBytes = FIXED_HEADER_BYTES + head[26];
    const pageBytes = pageBytesOf(await input.peek(headerBytes));
    const page = copyOf(await input.peek(pageBytes));
    const isIntact = page.length === pageBytes && viewOf(page).getUint32(CRC_AT, true) === checksumOf(page);
    await input.skip(isIntact ? pageBytes : 1);
    if (isIntact) yield page;
    else if (++damagedCount > MAX_DAMAGED_PARTS) throw tooDamagedError(input.name, 'pages');
  }
}

export function pageBytesOf(start: Uint8Array): number {
  const headerBytes = FIXED_HEADER_BYTES + start[26];
  return start.subarray(FIXED_HEADER_BYTES, headerBytes).reduce((sum, size) => sum + size, headerBytes);
}

const checksumOf = (page: Uint8Array): number => crc32(page.fill(0, CRC_AT, CRC_AT + 4));

/** Makes the checksum of a page right after its content has changed. */
export const resealPage = (page: Uint8Array): void => viewOf(page).setUint32(CRC_AT, checksumOf(page), true);
