// The little of an MP4 file's boxes (ISO/IEC 14496-12) that has to be known before another decoder gets it.
import type { ByteInput } from '../bytes/byte-input.ts';
import { hasText, latin1, viewOf } from '../bytes/bytes.ts';
import { MAX_HEADER_BYTES } from '../codec/trailer.ts';

/** The content of each box that lies at the end of this path. */
function* boxesAt(boxes: Uint8Array, [type, ...deeper]: string[]): Generator<Uint8Array> {
  for (let at = 0; at + 8 <= boxes.length; ) {
    const isLong = viewOf(boxes).getUint32(at) === 1 && at + 16 <= boxes.length;
    const size = isLong ? Number(viewOf(boxes).getBigUint64(at + 8)) : viewOf(boxes).getUint32(at);
    if (size < 8) return;
    const content = boxes.subarray(at + (isLong ? 16 : 8), at + size);
    if (hasText(boxes, at + 4, type)) yield* deeper.length > 0 ? boxesAt(content, deeper) : [content];
    at += size;
  }
}

export function mp4SampleRate(file: Uint8Array): number | undefined {
  for (const description of boxesAt(file, ['moov', 'trak', 'mdia', 'minf', 'stbl', 'stsd']))
    if (hasText(description, 12, 'mp4a') && description.length >= 44)
      return viewOf(description).getUint16(40) || undefined;
  return undefined;
}

/** Whether it can be read from start to end: its index comes first, and it is in fragments or has only one track. */
export async function isStreamableMp4(input: ByteInput): Promise<boolean> {
  for (let at = 0, count = 0; count < 16; count++) {
    const header = (await input.peek(at + 8)).subarray(at);
    const size = header.length < 8 ? 0 : viewOf(header).getUint32(0);
    const type = latin1(header, 4, 8);
    at += size;
    if (size < 8 || at > MAX_HEADER_BYTES || type === 'mdat') break;
    if (type !== 'moov') continue;
    const start = await input.peek(at);
    return [...boxesAt(start, ['moov', 'mvex'])].length > 0 || [...boxesAt(start, ['moov', 'trak'])].length === 1;
  }
  return false;
}
