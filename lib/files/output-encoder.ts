// Chooses what to write from the output's name, the source's format and the user's options.
import { extname } from 'node:path';
import { IntonateError, optionError, wrongValue } from '../base/errors.ts';
import { bytesPerSample, type Encoding, isFloat } from '../base/pcm.ts';
import type { BufferPool } from './bytes/buffer-pool.ts';
import { NO_BYTES } from './bytes/bytes.ts';
import type { AudioFormat, FileEncoder } from './codec/format.ts';
import { obstacleToCodecs } from './codec/library-error.ts';
import { FFMPEG_EXTENSIONS, LOSSLESS_EXTENSIONS, losslessCodecOf, refuseUnwritable } from './ffmpeg/formats.ts';
import { PcmEncoder } from './pcm/encoder.ts';
import { WavEncoder } from './wav/encoder.ts';

const ENCODING_OF_DEPTH = { 8: 'u8', 16: 's16le', 24: 's24le', 32: 's32le', float: 'f32le' } as const;

export type Depth = '8' | '16' | '24' | '32' | 'float';
export const DEPTHS = Object.keys(ENCODING_OF_DEPTH) as readonly Depth[];

export interface SinkOptions {
  /** Write samples with no header, whatever the output's name. */
  raw?: boolean;
  /** The sample format. By default the source's is kept. */
  depth?: Depth;
  /** For lossy formats, in kbit/s. */
  bitrate?: number;
  /**
   * Short ASCII text that starts with "Intonate mark ". It appears once, in one piece, in the bytes of a file, in a
   * place that players do not show. Raw samples, WAV on a pipe and containers with no such place get none.
   */
  mark?: string;
  /** Told about what the output cannot hold. */
  onWarning?(message: string): void;
}

interface Prepared {
  createEncoder(output: { seekable: boolean; pool: BufferPool | undefined }): FileEncoder;
  /** Set if the encoder makes a WAV file of this format, from which ffmpeg is to make the output. */
  forFfmpeg?: AudioFormat;
}

/** Checks the options and loads the codec. The encoder itself is made once the output is open. */
export async function prepareEncoder(path: string, source: AudioFormat, options: SinkOptions): Promise<Prepared> {
  const { raw = false, depth, bitrate, mark } = options;
  const extension = extname(path).toLowerCase();
  const needsFfmpeg = FFMPEG_EXTENSIONS.has(extension);
  if (raw && needsFfmpeg) throw optionError(`raw samples cannot be a ${extension} file. End the name in .pcm or .raw.`);
  refuseUnwritable(path);
  const isLossy = extension === '.mp3' || (needsFfmpeg && !LOSSLESS_EXTENSIONS.has(extension));
  checkQuality(!raw && isLossy && !losslessCodecOf(extension, source, options), extension, options);

  const asked = depth === undefined ? source.encoding : ENCODING_OF_DEPTH[depth];
  const format = { ...source, encoding: extension === '.flac' && !raw ? flacEncoding(asked, depth) : asked };
  const dither = bitsOf(format.encoding) < Math.min(bitsOf(source.encoding), 32) && !isFloat(format.encoding);
  if (raw) return { createEncoder: ({ pool }) => headerless(new PcmEncoder(format, { dither, pool })) };

  let warn = options.onWarning;
  const onTooLarge = (): void => {
    warn?.(`a picture is too large for ${path || 'the output'}, and is left out.`);
    warn = undefined;
  };
  if (extension === '.mp3') {
    const obstacle = obstacleToCodecs();
    if (obstacle) throw new IntonateError('ERR_INTONATE_UNSUPPORTED', `cannot write ${path}: ${obstacle}.`);
    const [{ createMp3Encoder }, { behindId3 }] = await Promise.all([import('./mp3/encoder.ts'), loadTags()]);
    const encoder = behindId3(await createMp3Encoder(source, bitrate), source, mark);
    return { createEncoder: () => encoder };
  }
  if (extension === '.flac') {
    const [{ FlacEncoder }, { flacBlocksOf }] = await Promise.all([import('./flac/encoder.ts'), loadTags()]);
    return {
      createEncoder: () => new FlacEncoder(format, { dither, tagBlocks: () => flacBlocksOf(source, onTooLarge, mark) }),
    };
  }
  if (needsFfmpeg) {
    const metadata = (await loadTags()).metadataForFfmpeg(source);
    return {
      createEncoder: (output) => new WavEncoder({ ...format, metadata }, { dither, ...output }),
      forFfmpeg: format,
    };
  }
  const mayHaveTags =
    source.tags?.tags.length ||
    (source.metadata ? source.metadata.leadingChunks.length + source.metadata.trailingBytes : source.tags);
  const tags = mayHaveTags ? await loadTags() : undefined;
  return {
    createEncoder(output) {
      const metadata = tags ? tags.wavMetadataOf(source, output.seekable, onTooLarge) : source.metadata;
      return new WavEncoder({ ...format, metadata }, { dither, ...output, mark });
    },
  };
}

/** Whether the samples will have a full scale that they cannot pass. */
export function isBounded(path: string, source: AudioFormat, { raw, depth }: SinkOptions): boolean {
  const extension = extname(path).toLowerCase();
  const isCompressed = !raw && (['.mp3', '.flac'].includes(extension) || FFMPEG_EXTENSIONS.has(extension));
  return isCompressed || !isFloat(depth === undefined ? source.encoding : ENCODING_OF_DEPTH[depth]);
}

const loadTags = () => import('./tags/carry.ts');

function checkQuality(isLossy: boolean, extension: string, { depth, bitrate }: SinkOptions): void {
  if (depth !== undefined && !Object.hasOwn(ENCODING_OF_DEPTH, depth)) {
    throw wrongValue('depth', `one of ${DEPTHS.join(', ')}`, depth);
  }
  if (isLossy && depth !== undefined)
    throw optionError(`depth does not apply to ${extension.slice(1).toUpperCase()}. Use bitrate to set its quality.`);
  if (!isLossy && bitrate !== undefined)
    throw optionError("bitrate applies only to MP3 and other lossy formats. End the output's name in .mp3.");
}

function bitsOf(encoding: Encoding): number {
  return encoding.endsWith('law') ? 16 : 8 * bytesPerSample(encoding);
}

function flacEncoding(asked: Encoding, depth: Depth | undefined): Encoding {
  const bits = bitsOf(asked);
  if (bits > 24 && depth !== undefined) throw wrongValue('depth', '8, 16 or 24 for FLAC', depth);
  return bits === 8 ? 's8' : bits === 16 ? 's16le' : 's24le';
}

function headerless(samples: PcmEncoder): FileEncoder {
  const nothing = () => NO_BYTES;
  return {
    header: nothing,
    encode: (block) => samples.encode(block),
    end: nothing,
    finalHeader: nothing,
  };
}
