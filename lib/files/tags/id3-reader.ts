// ID3v1, and ID3v2.2 to 2.4. Damage costs only the frames that it touches.

import { inflateSync } from 'node:zlib';
import { bigEndian, concat, latin1 } from '../bytes/bytes.ts';
import { ID3_HEADER_BYTES } from './id3.ts';
import { GENRES, NAME_OF_FRAME, NEWER_ID } from './id3-names.ts';
import { frameBytes } from './id3-writer.ts';
import { type Budget, type Field, fullBudget, looseText, noTags, type Tags } from './tags.ts';

const [UNSYNCHRONISED, HAS_EXTENDED_HEADER] = [0x80, 0x40];
const [UTF_16, UTF_16_BE] = [1, 2];
/** These give lengths and places in the old file. */
const STALE_IDS = ['TLEN', 'TSIZ', 'MLLT', 'SEEK', 'ASPI'];

export function readId3v1(tag: Uint8Array): Tags {
  const text = (start: number, end: number): string => looseText(tag.subarray(start, end)).split('\0')[0].trim();
  const fields: Field[] = [
    ['TITLE', text(3, 33)],
    ['ARTIST', text(33, 63)],
    ['ALBUM', text(63, 93)],
    ['DATE', text(93, 97)],
    ['COMMENT', text(97, 127)],
    ['TRACKNUMBER', tag[125] === 0 && tag[126] > 0 ? String(tag[126]) : ''],
  ];
  // A tag of nothing but zeros does not mean Blues.
  if (fields.some(([, value]) => value)) fields.push(['GENRE', GENRES[tag[127]] ?? '']);
  return { ...noTags(), fields: fields.filter(([, value]) => value) };
}

export function readId3v2(tag: Uint8Array, budget = fullBudget()): Tags {
  const tags = noTags();
  const version = tag[3];
  let dayAndMonth = '';
  for (const [oldId, data] of framesOf(tag, budget)) {
    const id = NEWER_ID.get(oldId) ?? oldId;
    const encoding = data[0];
    if (STALE_IDS.includes(id) || id.length < 4) continue;
    if (id === 'APIC') {
      const oldMime = `image/${latin1(data, 1, 4).toLowerCase().replace('jpg', 'jpeg')}`;
      const [mime, afterMime] = version === 2 ? [oldMime, data.subarray(4)] : splitText(data.subarray(1), 0);
      const [description, picture] = splitText(afterMime.subarray(1), encoding);
      if (picture.length > 0) tags.pictures.push({ type: afterMime[0], mime, description, data: picture });
    } else if (id === 'COMM' || id === 'USLT' || id === 'TXXX') {
      const [description, rest] = splitText(data.subarray(id === 'TXXX' ? 1 : 4), encoding);
      // iTunes keeps the old file's padding and loudness in comments.
      if (description.startsWith('iTun')) continue;
      const name = NAME_OF_FRAME.get(id) ?? description;
      const language = latin1(data, 1, 4);
      for (const value of textsOf(rest, encoding, budget))
        tags.fields.push(id === 'TXXX' ? [name, value] : [name, value, { language, description }]);
    } else if (id === 'TDAT') {
      [dayAndMonth = ''] = textsOf(data.subarray(1), encoding, budget);
    } else if (id.startsWith('T')) {
      for (const value of textsOf(data.subarray(1), encoding, budget))
        tags.fields.push([NAME_OF_FRAME.get(id) ?? id, value]);
    } else
      tags.frames.push({ id, data: id === 'CHAP' || id === 'CTOC' ? asVersion4(id, data, version, budget) : data });
  }
  const year = tags.fields.find(([name, value]) => name === 'DATE' && /^\d{4}$/.test(value));
  if (year && /^\d{4}$/.test(dayAndMonth)) year[1] += `-${dayAndMonth.slice(2)}-${dayAndMonth.slice(0, 2)}`;
  return tags;
}

/** A chapter and a table of chapters end in frames of their own, whose sizes older versions write otherwise. */
function asVersion4(id: string, data: Uint8Array, version: number, budget: Budget): Uint8Array {
  const afterName = data.indexOf(0) + 1;
  let at = afterName + (id === 'CHAP' ? 16 : 2);
  for (let left = id === 'CTOC' ? data[afterName + 1] : 0; left > 0; left--)
    at = data.indexOf(0, at) + 1 || data.length;
  const inner = framesOf(concat(['ID3', Uint8Array.of(version, 0, 0, 0, 0, 0, 0), data.subarray(at)]), budget);
  return concat([data.subarray(0, at), ...Array.from(inner, ([id, content]) => frameBytes(id, content))]);
}

function* framesOf(tag: Uint8Array, budget: Budget): Generator<[string, Uint8Array]> {
  const [version, flags] = [tag[3], tag[5]];
  const [idBytes, headerBytes] = version === 2 ? [3, 6] : [4, 10];
  let body = tag.subarray(ID3_HEADER_BYTES);
  if (flags & UNSYNCHRONISED && version < 4) body = resynchronised(body);
  const isFrameAt = (at: number): boolean => /^[A-Z\d]{3,}$/.test(latin1(body, at, at + idBytes));
  const isBoundary = (at: number): boolean => at === body.length || body[at] === 0 || isFrameAt(at);
  const extendedBytes = version === 4 ? bigEndian(body.subarray(0, 4), 128) : 4 + bigEndian(body.subarray(0, 4), 256);

  for (let at = flags & HAS_EXTENDED_HEADER ? extendedBytes : 0; isFrameAt(at) && budget.entries-- > 0; ) {
    const start = at + headerBytes;
    const digits = body.subarray(at + idBytes, at + 2 * idBytes);
    // Version 2.4 has seven bits to a digit, but some programs went on writing eight.
    const hasSevenBits =
      version === 4 && digits.every((digit) => digit < 128) && isBoundary(start + bigEndian(digits, 128));
    const end = start + bigEndian(digits, hasSevenBits ? 128 : 256);
    if (end > body.length) return;
    const frameFlags = version === 2 ? 0 : body[start - 1] | (version === 4 && flags & UNSYNCHRONISED ? 2 : 0);
    const data = unwrapped(body.subarray(start, end), version, frameFlags, budget);
    if (data?.length) yield [latin1(body, at, at + idBytes), data];
    at = end;
  }
}

/** Undefined for a frame that is encrypted, or does not inflate. */
function unwrapped(frame: Uint8Array, version: number, flags: number, budget: Budget): Uint8Array | undefined {
  const masks = version === 4 ? [0x40, 0x08, 0x04, 0x02, 0x01] : [0x20, 0x80, 0x40, 0, 0x80];
  const [isGrouped, isCompressed, isEncrypted, isUnsynchronised, hasLength] = masks.map((mask) => (flags & mask) > 0);
  if (isEncrypted) return undefined;
  const data = (isUnsynchronised ? resynchronised(frame) : frame).subarray(Number(isGrouped) + 4 * Number(hasLength));
  if (!isCompressed) return data;
  try {
    // Text packs to a tenth at best. The bound keeps memory in step with the file.
    const maxOutputLength = Math.min(budget.inflatedBytes, 16 * frame.length);
    budget.inflatedBytes -= maxOutputLength;
    return inflateSync(data, { maxOutputLength });
  } catch {
    return undefined;
  }
}

/** Takes out the zero that was put after each 0xff, to keep it from looking like an MP3 frame. */
function resynchronised(bytes: Uint8Array): Uint8Array {
  const result = new Uint8Array(bytes.length);
  let length = 0;
  for (let at = 0; at < bytes.length; at++) if (bytes[at] !== 0 || bytes[at - 1] !== 0xff) result[length++] = bytes[at];
  return result.subarray(0, length);
}

/** The text up to its terminator, and the bytes after that. */
function splitText(bytes: Uint8Array, encoding: number): [string, Uint8Array] {
  const width = encoding === UTF_16 || encoding === UTF_16_BE ? 2 : 1;
  let end = 0;
  while (end + width <= bytes.length && (bytes[end] !== 0 || bytes[end + width - 1] !== 0)) end += width;
  const [text, rest] = [bytes.subarray(0, end), bytes.subarray(end + width)];
  if (width === 1) return [looseText(text), rest];
  const isBigEndian = encoding === UTF_16_BE || (text[0] === 0xfe && text[1] === 0xff);
  return [utf16(text, isBigEndian), rest];
}

function utf16(bytes: Uint8Array, isBigEndian: boolean): string {
  const littleEndian = isBigEndian ? bytes.map((_, at) => bytes[at ^ 1]) : bytes;
  return new TextDecoder('utf-16le').decode(littleEndian);
}

function textsOf(bytes: Uint8Array, encoding: number, budget: Budget): string[] {
  const texts: string[] = [];
  for (let rest = bytes; rest.length > 0 && texts.length < 256 && budget.entries-- > 0; )
    [texts[texts.length], rest] = splitText(rest, encoding);
  return texts.filter(Boolean);
}
