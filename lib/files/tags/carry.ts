// Carries an input's tags to an output of any format. They are asked for again at the end, since some follow the audio.
import { MAX_HEADER_BYTES } from '../codec/container-decoder.ts';
import type { FileEncoder } from '../codec/file-encoder.ts';
import type { AudioFormat, RiffChunk, WavMetadata } from '../codec/format.ts';
import type { TagKind } from '../codec/found-tags.ts';
import { readId3v1, readId3v2 } from './id3-reader.ts';
import { writeId3 } from './id3-writer.ts';
import { readInfo, writeInfo } from './riff-info.ts';
import { noTags, type Tags } from './tags.ts';
import { readComments, readPicture, writeFlacBlocks } from './vorbis.ts';

const READERS: Record<TagKind, (data: Buffer) => Tags> = {
  id3v2: readId3v2,
  id3v1: readId3v1,
  comments: readComments,
  picture: readPicture,
};

/** A mark vouches for one file's bytes, so an input's is never passed on. */
const MARK_START = 'Intonate mark ';

const chunksOf = ({ metadata }: AudioFormat): RiffChunk[] =>
  metadata ? [...metadata.leadingChunks, ...metadata.trailingChunks] : [];
const isId3 = ({ id }: RiffChunk): boolean => id.toLowerCase() === 'id3 ';
const isInfo = ({ id, data }: RiffChunk): boolean =>
  id === 'LIST' && String.fromCharCode(...data.subarray(0, 4)) === 'INFO';

/** Where two tags give one field, the richer format is believed. */
function tagsOf(format: AudioFormat): Tags {
  const found = (...kinds: TagKind[]): Tags[] =>
    (format.tags?.tags ?? []).filter(({ kind }) => kinds.includes(kind)).map(({ kind, data }) => READERS[kind](data));
  const inChunks = (isTag: (chunk: RiffChunk) => boolean, read: (data: Buffer) => Tags): Tags[] =>
    chunksOf(format)
      .filter(isTag)
      .map(({ data }) => read(Buffer.from(data)));
  const all = [...found('comments', 'picture', 'id3v2'), ...inChunks(isId3, readId3v2), ...inChunks(isInfo, readInfo)];
  const merged = noTags();
  const names = new Set<string>();
  for (const { fields, pictures, frames } of [...all, ...found('id3v1')]) {
    merged.fields.push(...fields.filter(([name]) => !names.has(name.toUpperCase())));
    merged.pictures.push(...pictures);
    merged.frames.push(...frames);
    for (const [name] of fields) names.add(name.toUpperCase());
  }
  return {
    fields: merged.fields.filter(([, value]) => !value.includes(MARK_START)),
    pictures: merged.pictures,
    frames: merged.frames.filter(({ data }) => !data.includes(MARK_START)),
  };
}

export const flacBlocksOf = (source: AudioFormat, onTooLarge: () => void, mark?: string) =>
  writeFlacBlocks(tagsOf(source), onTooLarge, mark);

/** Puts an ID3 tag in front of an MP3 file. */
export function behindId3(encoder: FileEncoder, source: AudioFormat, mark?: string): FileEncoder {
  const markFrames = mark ? [{ id: 'PRIV', data: Buffer.from(`intonate\0${mark}`) }] : [];
  function id3(): Buffer {
    const tags = tagsOf(source);
    return writeId3({ ...tags, frames: [...markFrames, ...tags.frames] });
  }
  return {
    header: () => Buffer.concat([id3(), encoder.header()]),
    encode: (block) => encoder.encode(block),
    end: () => encoder.end(),
    finalHeader: () => Buffer.concat([id3(), encoder.finalHeader()]),
  };
}

/** The source's chunks, with its other tags as chunks too: after the audio in a file, and before it on a pipe. */
export function wavMetadataOf(source: AudioFormat, seekable: boolean, onTooLarge: () => void): WavMetadata {
  const own = source.metadata ?? { leadingChunks: [], trailingChunks: [], trailingBytes: 0, tempo: 1 };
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
  if (!seekable) return { ...own, leadingChunks: [...own.leadingChunks, ...tagChunks()] };
  return {
    ...own,
    get trailingChunks() {
      return [...own.trailingChunks, ...tagChunks()];
    },
  };
}
