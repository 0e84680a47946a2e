// Carries an input's tags to an output of any format. They are asked for again at the end, since some follow the audio.
import { concat, hasText } from '../bytes/bytes.ts';
import type { FileEncoder } from '../codec/format.ts';
import { type AudioFormat, type RiffChunk, UNCHANGED, unusualChannelMask, type WavMetadata } from '../codec/format.ts';
import type { TagKind } from '../codec/found-tags.ts';
import { MAX_HEADER_BYTES } from '../codec/trailer.ts';
import { CHANNEL_MASK_FIELD } from '../flac/metadata.ts';
import { FRAME_OF_NAME, normalised } from './id3-names.ts';
import { readId3v1, readId3v2 } from './id3-reader.ts';
import { writeId3 } from './id3-writer.ts';
import { readInfo, writeInfo } from './riff-info.ts';
import { type Budget, type Field, fullBudget, looseText, noTags, type Tags } from './tags.ts';
import { updated } from './update.ts';
import { readComments, readPicture, writeFlacBlocks } from './vorbis.ts';

/** On a pipe, room is set aside for a tag that comes after the audio. Its new values may be a little longer. */
const SPARE_BYTES = 1024;

const textAs =
  (name: string) =>
  (data: Uint8Array): Tags => ({ ...noTags(), fields: [[name, looseText(data).split('\0', 1)[0]]] });

/** Where two tags give one field, the richer format is believed, and so comes first here. */
const READERS: Record<TagKind | 'info', (data: Uint8Array, budget: Budget) => Tags> = {
  comments: readComments,
  picture: readPicture,
  id3v2: readId3v2,
  info: readInfo,
  NAME: textAs('TITLE'),
  AUTH: textAs('ARTIST'),
  ANNO: textAs('COMMENT'),
  '(c) ': textAs('COPYRIGHT'),
  id3v1: readId3v1,
};

const chunksOf = ({ metadata }: AudioFormat): RiffChunk[] =>
  metadata ? [...metadata.leadingChunks, ...metadata.trailingChunks] : [];
const isId3 = ({ id }: RiffChunk): boolean => id.toLowerCase() === 'id3 ';
const isInfo = ({ id, data }: RiffChunk): boolean => id === 'LIST' && hasText(data, 0, 'INFO');

function tagsOf(format: AudioFormat): Tags {
  const found = [
    ...(format.tags?.tags ?? []),
    ...chunksOf(format).map((chunk) => ({ ...chunk, kind: isId3(chunk) ? 'id3v2' : isInfo(chunk) && 'info' })),
  ];
  const [merged, names, budget] = [noTags(), new Set<string>(), fullBudget()];
  for (const [kind, read] of Object.entries(READERS)) {
    for (const { data } of found.filter((tag) => tag.kind === kind)) {
      const { fields: given, pictures, frames } = read(data, budget);
      const fields = given.flatMap(normalised).filter(([name]) => !names.has(name.toUpperCase()));
      merged.fields.push(...fields);
      merged.pictures.push(...pictures);
      merged.frames.push(...frames);
      for (const [name] of fields) names.add(name.toUpperCase());
    }
  }
  if (budget.entries < 0) format.tags?.noteFull();
  return updated(merged, format.changes ?? UNCHANGED);
}

export function flacBlocksOf(source: AudioFormat, onTooLarge: () => void, mark?: string) {
  const tags = tagsOf(source);
  const mask = unusualChannelMask(source)?.toString(16).toUpperCase().padStart(4, '0');
  const own: Field[] = mask ? [[CHANNEL_MASK_FIELD, `0x${mask}`]] : [];
  return writeFlacBlocks({ ...tags, fields: [...own, ...tags.fields] }, onTooLarge, mark);
}

export function id3Of(source: AudioFormat, mark?: string): Uint8Array {
  const tags = tagsOf(source);
  const markFrames = mark ? [{ id: 'PRIV', data: concat([`intonate\0${mark}`]) }] : [];
  return writeId3({ ...tags, frames: [...markFrames, ...tags.frames] });
}

/** Puts an ID3 tag in front of an MP3 file. */
export function behindId3(encoder: FileEncoder, source: AudioFormat, mark?: string): FileEncoder {
  return {
    header: () => concat([id3Of(source, mark), encoder.header()]),
    encode: (block) => encoder.encode(block),
    end: () => encoder.end(),
    finalHeader: () => concat([id3Of(source, mark), encoder.finalHeader()]),
  };
}

/** All tags as one chunk. ffmpeg misnames what it finds in ID3's own frame for lyrics, and keeps one value of a name. */
export function metadataForFfmpeg(source: AudioFormat): WavMetadata {
  return {
    leadingChunks: [],
    trailingBytes: 0,
    get trailingChunks() {
      const tags = tagsOf(source);
      const lyrics = tags.fields.flatMap(([name, value]) => (name === 'LYRICS' ? value : [])).join('\n\n');
      const fields = tags.fields.filter(([name]) => name !== 'LYRICS').map(([name, value]): Field => [name, value]);
      if (lyrics) fields.push(['LYRICS', lyrics]);
      const data = writeId3({ ...tags, fields }, new Map([...FRAME_OF_NAME].filter(([, id]) => id !== 'USLT')));
      return data.length > 0 ? [{ id: 'id3 ', data }] : [];
    },
  };
}

/** The source's chunks, with its other tags as chunks too: after the audio in a file, and before it on a pipe. */
export function wavMetadataOf(source: AudioFormat, seekable: boolean, onTooLarge: () => void): WavMetadata {
  const own = source.metadata ?? { leadingChunks: [], trailingChunks: [], trailingBytes: 0 };
  const tagChunks = (): RiffChunk[] => {
    if (!source.tags?.tags.length) return [];
    const tags = tagsOf(source);
    let id3 = writeId3(tags);
    // Intonate itself would not read more than this before the audio.
    if (!seekable && id3.length > MAX_HEADER_BYTES / 2) {
      onTooLarge();
      id3 = writeId3({ ...tags, pictures: [], frames: [] });
    }
    return [
      ...(chunksOf(source).some(isInfo) ? [] : [{ id: 'LIST', data: writeInfo(tags) }]),
      ...(chunksOf(source).some(isId3) ? [] : [{ id: 'id3 ', data: id3 }]),
    ].filter(({ data }) => data.length > 0);
  };
  return {
    leadingChunks: [...withUpdatedId3(own.leadingChunks, source), ...(seekable ? [] : tagChunks())],
    trailingBytes: own.trailingBytes && own.trailingBytes + (source.changes ? SPARE_BYTES : 0),
    get trailingChunks() {
      return [...withUpdatedId3(own.trailingChunks, source), ...(seekable ? tagChunks() : [])];
    },
  };
}

/** A tag that is still true stays byte for byte. */
function withUpdatedId3(chunks: RiffChunk[], { changes = UNCHANGED }: AudioFormat): RiffChunk[] {
  const budget = fullBudget();
  return chunks.map((chunk) => {
    if (!isId3(chunk)) return chunk;
    const tags = readId3v2(chunk.data, budget);
    const now = updated(tags, changes);
    const [before, after] = [tags, now].map(({ fields, frames }) => [...fields, ...frames]);
    return before.every((entry, index) => entry === after[index]) ? chunk : { ...chunk, data: writeId3(now) };
  });
}
