import { concat, NO_BYTES, utf8 } from '../bytes/bytes.ts';
import { FRAME_OF_NAME, UNKNOWN_LANGUAGE } from './id3-names.ts';
import type { Field, Tags } from './tags.ts';

const UTF_8 = '\x03';
/** The text frames that have no name of their own. */
const OTHER_TEXT_FRAME = /^T(D(EN|LY|RL|TG)|FLT|IME|IPL|MCL|O(AL|FN|LY|PE|WN)|PRO|RDA|RS[NO]|SO[2C]|SST)$/;

const sizeField = (size: number): Uint8Array => Uint8Array.from([21, 14, 7, 0], (shift) => (size >> shift) & 0x7f);

export function frameBytes(id: string, ...parts: (string | Uint8Array)[]): Uint8Array {
  const data = concat(parts.map((part) => (typeof part === 'string' ? utf8(part) : part)));
  return concat([id, sizeField(data.length), '\0\0', data]);
}

/** An ID3v2.4 tag, or nothing if there is nothing to say. `idOf` says which frame holds a field. */
export function writeId3({ fields, pictures, frames }: Tags, idOf = FRAME_OF_NAME): Uint8Array {
  const body = concat([
    ...textFrames(fields, idOf),
    ...frames.map(({ id, data }) => frameBytes(id, data)),
    ...pictures.map(({ type, mime, description, data }) =>
      frameBytes('APIC', UTF_8, `${mime}\0`, Uint8Array.of(type), `${description}\0`, data),
    ),
  ]);
  return body.length === 0 ? NO_BYTES : concat(['ID3\x04\0\0', sizeField(body.length), body]);
}

/** No two frames may begin alike. So the values of one name share a frame, and comments and lyrics are told apart. */
function textFrames(fields: Field[], idOf: Map<string, string>): Uint8Array[] {
  const valuesOf = new Map<string, string[]>();
  for (const [index, [name, value, variant]] of fields.entries()) {
    const id = idOf.get(name.toUpperCase()) ?? (OTHER_TEXT_FRAME.test(name) ? name : 'TXXX');
    let start = id === 'TXXX' ? `${id}${name}\0` : id;
    if (id === 'COMM' || id === 'USLT') {
      const language = /^[a-z]{3}$/i.exec(variant?.language ?? '')?.[0] ?? UNKNOWN_LANGUAGE;
      start = `${id}${language}${variant?.description ?? ''}`;
      start += valuesOf.has(`${start}\0`) ? `${index + 1}\0` : '\0';
    }
    if (!valuesOf.get(start)?.push(value)) valuesOf.set(start, [value]);
  }
  return [...valuesOf].map(([start, values]) =>
    frameBytes(start.slice(0, 4), UTF_8, start.slice(4), values.join('\0')),
  );
}
