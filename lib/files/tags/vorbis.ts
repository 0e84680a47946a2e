// FLAC's comment and picture blocks (RFC 9639, sections 8.6 and 8.8), which Ogg uses too.

import { concat, NO_BYTES, u32, utf8, viewOf } from '../bytes/bytes.ts';
import { FLAC_COMMENTS, FLAC_PICTURE } from '../codec/found-tags.ts';
import { type Budget, type Field, looseText, noTags, type Picture, type Tags } from './tags.ts';

const SHAPE_BYTES = 16;
const MAX_BLOCK_BYTES = 2 ** 24 - 1;

/** Reads past the end give empty results, so damage costs only the tags that it touches. */
function cursorOver(bytes: Uint8Array, order: 'LE' | 'BE') {
  let at = 0;
  const take = (count: number): Uint8Array => {
    at += count;
    return at <= bytes.length ? bytes.subarray(at - count, at) : NO_BYTES;
  };
  const number = (): number => viewOf(concat([take(4), '\0\0\0\0'])).getUint32(0, order === 'LE');
  return { take, number, sized: () => take(number()) };
}

export function readComments(block: Uint8Array, budget: Budget): Tags {
  const tags = noTags();
  const { number, sized } = cursorOver(block, 'LE');
  sized(); // The encoder's name.
  for (let left = number(); left > 0 && budget.entries-- > 0; left--) {
    const comment = looseText(sized());
    const equalsAt = comment.indexOf('=');
    if (equalsAt < 1) continue;
    const [name, value] = [comment.slice(0, equalsAt), comment.slice(equalsAt + 1)];
    if (/^METADATA_BLOCK_PICTURE$/i.test(name)) tags.pictures.push(...readPicture(fromBase64(value)).pictures);
    else tags.fields.push([name, value]);
  }
  return tags;
}

function fromBase64(text: string): Uint8Array {
  try {
    return concat([atob(text)]);
  } catch {
    return NO_BYTES;
  }
}

export function readPicture(block: Uint8Array): Tags {
  const { take, number, sized } = cursorOver(block, 'BE');
  const [type, mime, description] = [number(), looseText(sized()), looseText(sized())];
  const [shape, data] = [take(SHAPE_BYTES), sized()];
  return { ...noTags(), pictures: data.length > 0 ? [{ type, mime, description, shape, data }] : [] };
}

const withSize = (bytes: Uint8Array, order: 'LE' | 'BE'): Uint8Array[] => [u32(bytes.length, order), bytes];

/** Those too large for a block are left out, and `onTooLarge` is told. */
export function writeFlacBlocks(
  { fields, pictures }: Tags,
  onTooLarge: () => void,
  vendor?: string,
): { type: number; data: Uint8Array }[] {
  const fits = (data: Uint8Array): boolean => {
    if (data.length > MAX_BLOCK_BYTES) onTooLarge();
    return data.length <= MAX_BLOCK_BYTES;
  };
  const comments = commentBlock(fields, vendor);
  return [
    ...(fields.length > 0 || vendor
      ? [{ type: FLAC_COMMENTS, data: fits(comments) ? comments : commentBlock([], vendor) }]
      : []),
    ...pictures
      .map(pictureBlock)
      .filter(fits)
      .map((data) => ({ type: FLAC_PICTURE, data })),
  ];
}

function commentBlock(fields: Field[], vendor = 'Intonate'): Uint8Array {
  return concat([
    ...withSize(utf8(vendor), 'LE'),
    u32(fields.length, 'LE'),
    // A name is printable ASCII without an equals sign.
    ...fields.flatMap(([name, value]) => withSize(utf8(`${name.replace(/[^ -<>-}]|^$/g, '_')}=${value}`), 'LE')),
  ]);
}

function pictureBlock({ type, mime, description, shape = new Uint8Array(SHAPE_BYTES), data }: Picture): Uint8Array {
  const texts = [mime, description].flatMap((text) => withSize(utf8(text), 'BE'));
  return concat([u32(type, 'BE'), ...texts, shape, ...withSize(data, 'BE')]);
}
