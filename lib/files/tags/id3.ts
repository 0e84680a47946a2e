import { bigEndian, hasText } from '../bytes/bytes.ts';

export const ID3_HEADER_BYTES = 10;
export const ID3V1_BYTES = 128;
const HAS_FOOTER = 0x10;

/** The whole size of the ID3v2 tag that these bytes begin, if they begin one. */
export function id3TagBytes(head: Uint8Array): number | undefined {
  if (head.length < ID3_HEADER_BYTES || !hasText(head, 0, 'ID3')) return undefined;
  const sizeDigits = head.subarray(6, ID3_HEADER_BYTES);
  if (sizeDigits.some((digit) => digit >= 128)) return undefined;
  return bigEndian(sizeDigits, 128) + (head[5] & HAS_FOOTER ? 2 : 1) * ID3_HEADER_BYTES;
}
