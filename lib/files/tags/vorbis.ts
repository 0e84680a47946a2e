// FLAC's comment and picture blocks (RFC 9639, sections 8.6 and 8.8), which Ogg uses too.
import { FLAC_COMMENTS, FLAC_PICTURE } from '../codec/found-tags.ts';
import { type Field, looseText, MAX_FIELDS, noTags, type Picture, type Tags, u32 } from './tags.ts';

const SHAPE_BYTES = 16;
const MAX_BLOCK_BYTES = 2 ** 24 - 1;

/** Reads past the end give empty results, so damage costs only the tags that it touches. */
function cursorOver(bytes: Buffer, order: 'LE' | 'BE') {
  let at = 0;
  const take = (count: number): Buffer => {
    at += count;
    return at <= bytes.length ? bytes.subarray(at - count, at) : Buffer.alloc(0);
  };
  const number = (): number => Buffer.concat([take(4)], 4)[`readUInt32${order}`]();
  return { take, number, sized: () => take(number()) };
}

export function readComments(block: Buffer): Tags {
  const tags = noTags();
  const { number, sized } = cursorOver(block, 'LE');
  sized(); // The encoder's name.
  for (let left = Math.min(number(), MAX_FIELDS); left > 0; left--) {
    const comment = looseText(sized());
    const equalsAt = comment.indexOf('=');
    if (equalsAt < 1) continue;
    const [name, value] = [comment.slice(0, equalsAt), comment.slice(equalsAt + 1)];
    if (/^METADATA_BLOCK_PICTURE$/i.test(name))
      tags.pictures.push(...readPicture(Buffer.from(value, 'base64')).pictures);
    else tags.fields.push([name, value]);
  }
  return tags;
}

export function readPicture(block: Buffer): Tags {
  const { take, number, sized } = cursorOver(block, 'BE');
  const [type, mime, description] = [number(), looseText(sized()), looseText(sized())];
  const [shape, data] = [take(SHAPE_BYTES), sized()];
  return { ...noTags(), pictures: data.length > 0 ? [{ type, mime, description, shape, data }] : [] };
}

const withSize = (bytes: Buffer, order: 'LE' | 'BE'): Buffer[] => [u32(bytes.length, order), bytes];

/** Those too large for a block are left out, and `onTooLarge` is told. */
export function writeFlacBlocks(
  { fields, pictures }: Tags,
  onTooLarge: () => void,
  vendor?: string,
): { type: number; data: Buffer }[] {
  const fits = (data: Buffer): boolean => {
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

function commentBlock(fields: Field[], vendor = 'Intonate'): Buffer {
  return Buffer.concat([
    ...withSize(Buffer.from(vendor), 'LE'),
    u32(fields.length, 'LE'),
    // A name is printable ASCII without an equals sign.
    ...fields.flatMap(([name, value]) => withSize(Buffer.from(`${name.replace(/[^ -<>-}]|^$/g, '_')}=${value}`), 'LE')),
  ]);
}

function pictureBlock({ type, mime, description, shape = Buffer.alloc(SHAPE_BYTES), data }: Picture): Buffer {
  const texts = [mime, description].flatMap((text) => withSize(Buffer.from(text), 'BE'));
  return Buffer.concat([u32(type, 'BE'), ...texts, shape, ...withSize(data, 'BE')]);
}
