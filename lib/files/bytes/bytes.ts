// What the formats need of Node's Buffer, on Uint8Array, so that a browser can run them too.

export const NO_BYTES: Uint8Array = new Uint8Array(0);

export const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

/** A Buffer's own `slice` makes no copy. */
export const copyOf = (bytes: Uint8Array): Uint8Array => new Uint8Array(bytes);

export const utf8 = (text: string): Uint8Array => new TextEncoder().encode(text);

/** One character for each byte. */
export function latin1(bytes: Uint8Array, start = 0, end = bytes.length): string {
  let text = '';
  for (let at = start; at < end; at += 4096)
    text += String.fromCharCode(...bytes.subarray(at, Math.min(end, at + 4096)));
  return text;
}

export const hasText = (bytes: Uint8Array, at: number, text: string): boolean =>
  latin1(bytes, at, at + text.length) === text;

/** Text is taken as Latin-1. */
export function concat(parts: readonly (Uint8Array | string)[]): Uint8Array<ArrayBuffer> {
  const whole = new Uint8Array(parts.reduce((total, { length }) => total + length, 0));
  let at = 0;
  for (const part of parts) {
    if (typeof part !== 'string') whole.set(part, at);
    else for (let i = 0; i < part.length; i++) whole[at + i] = part.charCodeAt(i);
    at += part.length;
  }
  return whole;
}

/** The number whose digits these are, most significant first. */
export const bigEndian = (digits: Uint8Array, base = 256): number =>
  digits.reduce((value, digit) => value * base + digit, 0);

export function u32(value: number, order: 'LE' | 'BE'): Uint8Array {
  const bytes = new Uint8Array(4);
  viewOf(bytes).setUint32(0, value, order === 'LE');
  return bytes;
}
