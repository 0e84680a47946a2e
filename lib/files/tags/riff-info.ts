// A WAV file's LIST INFO chunk, which more programs read than its ID3 chunk, but which holds less.
import { concat, latin1, NO_BYTES, u32, utf8, viewOf } from '../bytes/bytes.ts';
import { type Budget, looseText, noTags, type Tags } from './tags.ts';

const NAME_OF_ID = new Map(
  Object.entries({
    INAM: 'TITLE',
    IART: 'ARTIST',
    IPRD: 'ALBUM',
    ICRD: 'DATE',
    IGNR: 'GENRE',
    ICMT: 'COMMENT',
    ICOP: 'COPYRIGHT',
    ITRK: 'TRACKNUMBER',
    IPRT: 'TRACKNUMBER',
    IENG: 'ENGINEER',
    ITCH: 'ENCODEDBY',
    ISFT: 'ENCODER',
    ISBJ: 'SUBJECT',
    IKEY: 'KEYWORDS',
    ILNG: 'LANGUAGE',
    ISRC: 'SOURCE',
  }),
);

export function readInfo(list: Uint8Array, budget: Budget): Tags {
  const tags = noTags();
  if (latin1(list, 0, 4) !== 'INFO') return tags;
  for (let at = 4; at + 8 <= list.length && budget.entries-- > 0; ) {
    const id = latin1(list, at, at + 4);
    const end = at + 8 + viewOf(list).getUint32(at + 4, true);
    const [value] = looseText(list.subarray(at + 8, end)).split('\0', 1);
    if (value) tags.fields.push([NAME_OF_ID.get(id) ?? id, value]);
    // Some writers leave out the byte that makes a size even.
    at = end + (end % 2 === 1 && list[end] === 0 ? 1 : 0);
  }
  return tags;
}

const plainName = (name: string): string => name.toUpperCase().replace('DESCRIPTION', 'COMMENT');

/** Empty unless every field has a place in it, because ffmpeg ignores the ID3 chunk of a file that has this one. */
export function writeInfo({ fields }: Tags): Uint8Array {
  const names = new Set(NAME_OF_ID.values());
  if (!fields.every(([name]) => names.has(plainName(name)))) return NO_BYTES;
  const entries = [...NAME_OF_ID].flatMap(([id, name]) => {
    const values = fields.filter(([other]) => plainName(other) === name);
    if (values.length === 0 || id === 'IPRT') return [];
    const text = utf8(`${values.map(([, value]) => value).join('; ')}\0`);
    return [id, u32(text.length, 'LE'), text, new Uint8Array(text.length % 2)];
  });
  return concat(entries.length > 0 ? ['INFO', ...entries] : []);
}
