import { bytesPerSample, type Encoding } from '../../base/pcm.ts';

export const HOST_IS_BIG_ENDIAN = new Uint8Array(Uint16Array.of(1).buffer)[0] === 0;

/**
 * Whether the samples' bytes must be reversed on the way to or from the conversion loops. Those work in the host's
 * order through typed arrays, except for 24 bits, which they always treat as little-endian.
 */
export function needsSwap(encoding: Encoding): boolean {
  const width = bytesPerSample(encoding);
  return width > 1 && encoding.endsWith('be') !== (HOST_IS_BIG_ENDIAN && width !== 3);
}

/** Reverses the bytes of each sample in place. */
export function swapBytes(bytes: Uint8Array, width: number): void {
  for (let low = 0, high = width - 1; low < high; low++, high--) {
    for (let at = 0; at < bytes.length; at += width) {
      const byte = bytes[at + low];
      bytes[at + low] = bytes[at + high];
      bytes[at + high] = byte;
    }
  }
}
