import { IntonateError } from '../base/errors.ts';
import { type Block, bytesPerFrame, type PcmFormat } from '../base/pcm.ts';
import type { ByteInput } from './bytes/byte-input.ts';
import { hasText } from './bytes/bytes.ts';
import { type Input, openInput } from './bytes/open-input.ts';
import { type Decoding, decodeContainer, decodeRaw, type Warn } from './codec/decoding.ts';
import type { AudioFormat } from './codec/format.ts';
import { FoundTags, MAX_TAGS } from './codec/found-tags.ts';
import {
  ForeignAudioError,
  type Identity,
  identify,
  SHORT_SIGNATURE_BYTES,
  SIGNATURE_BYTES,
} from './codec/identify.ts';
import { importCodec, obstacleToCodecs } from './codec/library-error.ts';
import type { Foreign } from './ffmpeg/reader.ts';
import { PcmDecoder } from './pcm/decoder.ts';
import { ID3_HEADER_BYTES, id3TagBytes } from './tags/id3.ts';
import { WavDecoder } from './wav/decoder.ts';

export interface AudioSource {
  format: AudioFormat;
  /** Each block holds at least one frame, and is valid until the next is asked for. They can be read once. */
  blocks: AsyncIterable<Block>;
  /** The share that has been read, from 0 to 1, if the length is known. */
  progress(): number | undefined;
  /** Releases the file, or destroys the stream. It happens by itself when a loop over `blocks` ends. */
  close(): Promise<void>;
}

export interface SourceOptions {
  /** The input has no header, and this is its format. */
  raw?: PcmFormat;
  /** Told about damage that did not stop the reading. */
  onWarning?(message: string): void;
  /** Called if ffmpeg is to decode it, which goes on working after it has taken its input. */
  onFfmpeg?: Foreign['onStart'];
}

/** Opens a file or a stream of any format, which it recognises by content. */
export async function openAudio(pathOrStream: Input, options: SourceOptions = {}): Promise<AudioSource> {
  const { raw, onWarning = () => {} } = options;
  const input = await openInput(pathOrStream);
  try {
    return toSource(
      input,
      raw ? openRaw(input, raw, onWarning) : await openByContent(input, onWarning, options.onFfmpeg),
    );
  } catch (error) {
    await input.close();
    throw error;
  }
}

function openRaw(input: ByteInput, raw: PcmFormat, warn: Warn): Decoding {
  const format: AudioFormat = { ...raw };
  if (input.file) format.frames = Math.floor(input.file.bytes / bytesPerFrame(raw));
  return decodeRaw(input, new PcmDecoder(raw, { name: input.name }), format, warn);
}

async function openByContent(input: ByteInput, warn: Warn, onStart: Foreign['onStart']): Promise<Decoding> {
  if ((await input.peek(1)).length === 0) throw new IntonateError('ERR_INTONATE_FORMAT', `${input.name} is empty.`);
  const tags = new FoundTags(() => warn(`${input.name} has more tags than are kept, so some are left out.`));
  await takeId3Tags(input, tags);
  const decoding = await openAfterTags(input, tags, warn, onStart);
  // Those of a compressed file may be still to come.
  decoding.format.tags = tags;
  return decoding;
}

async function openAfterTags(
  input: ByteInput,
  tags: FoundTags,
  warn: Warn,
  onStart: Foreign['onStart'],
): Promise<Decoding> {
  const start = await input.peek(SHORT_SIGNATURE_BYTES);
  const identity = (!hasText(start, 0, 'OggS') && identify(start)) || identify(await input.peek(SIGNATURE_BYTES));
  const foreign: Foreign = { onStart };
  try {
    if (identity) return await openIdentified(input, identity, tags, warn);
  } catch (error) {
    if (!(error instanceof ForeignAudioError)) throw error;
    Object.assign(foreign, { finding: error.finding, demuxer: identity?.demuxer });
  }
  return (await import('./ffmpeg/reader.ts')).openWithFfmpeg(input, foreign, warn);
}

/** Taggers put these in front of any format, and some follow them with zeros that the tag's size leaves out. */
async function takeId3Tags(input: ByteInput, tags: FoundTags): Promise<void> {
  for (let count = 0; ; count++) {
    const tagBytes = id3TagBytes(await input.peek(ID3_HEADER_BYTES));
    if (tagBytes === undefined) return;
    if (count === MAX_TAGS)
      throw new IntonateError(
        'ERR_INTONATE_LIMIT',
        `${input.name} begins with more than ${MAX_TAGS} ID3 tags. Remove them first.`,
      );
    if (tags.hasRoomFor(tagBytes)) tags.add('id3v2', await input.take(tagBytes));
    else await input.skip(tagBytes);
    for (let ahead = await input.peek(1, 2 ** 16); ahead[0] === 0; ahead = await input.peek(1, 2 ** 16)) {
      const zeroBytes = ahead.findIndex(Boolean);
      await input.skip(zeroBytes < 0 ? ahead.length : zeroBytes);
    }
  }
}

/** Everything but WAV is imported here, when it is needed, because start-up time counts. */
async function openIdentified(
  input: ByteInput,
  { reader, description }: Identity,
  tags: FoundTags,
  warn: Warn,
): Promise<Decoding> {
  const options = { name: input.name, totalBytes: input.file && input.file.bytes - input.position, tags };
  const obstacle = /^(mp3|vorbis|opus)$/.test(reader) && obstacleToCodecs();
  if (obstacle) throw new ForeignAudioError(`${input.name} is ${description}, and ${obstacle}`);
  switch (reader) {
    case 'wav':
      return decodeContainer(input, new WavDecoder(options), warn);
    case 'aiff':
      return decodeContainer(input, new (await import('./aiff/decoder.ts')).AiffDecoder(options), warn);
    case 'flac':
      return (await import('./flac/reader.ts')).openFlac(input, tags, warn);
    case 'mp3':
      return (await importCodec(() => import('./mp3/reader.ts'))).openMp3(input, tags, warn);
    case 'vorbis':
    case 'opus':
      return (await import('./ogg/reader.ts')).openOgg(input, reader, tags, warn);
    case 'ffmpeg':
      throw new ForeignAudioError(`${input.name} is ${description}`);
    case 'none':
      throw new IntonateError('ERR_INTONATE_FORMAT', `${input.name} is ${description}, not audio.`);
  }
}

function toSource(input: ByteInput, decoding: Decoding): AudioSource {
  const { format } = decoding;
  let framesRead = 0;
  let closing: Promise<void> | undefined;

  function close(): Promise<void> {
    if (!closing) decoding.close?.();
    closing ??= input.close();
    return closing;
  }

  async function* blocks(): AsyncGenerator<Block> {
    try {
      if (closing) return;
      for await (const block of decoding.blocks) {
        framesRead += block[0].length;
        if (block[0].length > 0) yield block;
        if (closing) return;
      }
    } catch (error) {
      if (!closing) throw error; // Closing cuts a pending read short, which is no failure.
    } finally {
      await close();
    }
  }

  function progress(): number | undefined {
    if (format.frames) return Math.min(1, framesRead / format.frames);
    if (decoding.progress) return decoding.progress();
    return input.file?.bytes ? Math.min(1, input.position / input.file.bytes) : undefined;
  }

  return { format, blocks: blocks(), progress, close };
}
