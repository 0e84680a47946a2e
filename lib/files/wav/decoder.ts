import { IntonateError } from '../../base/errors.ts';
import { latin1, viewOf } from '../bytes/bytes.ts';
import type { Parser } from '../bytes/chunk-parser.ts';
import { ContainerDecoder, checkHeaderSize, type DataLayout, type DecoderOptions } from '../codec/container-decoder.ts';
import type { AudioFormat, RiffChunk } from '../codec/format.ts';
import { ForeignAudioError, identify } from '../codec/identify.ts';
import { type ChunkSyntax, MAX_HEADER_BYTES, readChunkHeader } from '../codec/trailer.ts';
import { parseFmt, shortSampleBits } from './fmt.ts';
import { isKept, KEPT_IDS } from './metadata.ts';

/** Decodes RIFF, RIFX, RF64 and BW64 files from chunks that may be split anywhere. */
export class WavDecoder extends ContainerDecoder {
  constructor(options: DecoderOptions = {}) {
    super({ signature: 'RIFF....WAVE', parseHeader }, options);
  }
}

const UNKNOWN_SIZE = 0xffffffff;
/** Far more than a real file has. It bounds the memory that a run of empty chunks can take. */
const MAX_KEPT_CHUNKS = 1024;
const FAMILIAR_IDS = ['fmt ', 'data', 'fact', 'JUNK', ...KEPT_IDS];

function* parseHeader(name: string): Parser<DataLayout> {
  const signature = yield { read: 12 };
  checkSignature(name, signature);
  const littleEndian = latin1(signature, 0, 4) !== 'RIFX';
  let riffBytes = viewOf(signature).getUint32(4, littleEndian);
  let longDataBytes: number | undefined;
  let format: AudioFormat | undefined;
  let shortBits: number | undefined;
  const leadingChunks: RiffChunk[] = [];
  const leading = keeping(leadingChunks, littleEndian);

  for (let offset = 12, previousSize = 0; ; ) {
    const { id, size, bytes } = yield* readChunkHeader(previousSize, leading);
    offset += bytes.length;
    if (id === 'data') {
      if (!format) throw new ForeignAudioError(`${name} has no format chunk before its audio`);
      const bytesToRiffEnd = riffBytes === UNKNOWN_SIZE ? 0 : riffBytes + 8 - offset;
      const dataBytes = trustedSize(size === UNKNOWN_SIZE ? (longDataBytes ?? size) : size, bytesToRiffEnd);
      const trailingBytes = dataBytes === undefined ? 0 : bytesToRiffEnd - dataBytes - (dataBytes % 2);
      const trailingChunks: RiffChunk[] = [];
      format.metadata = {
        leadingChunks,
        trailingChunks,
        trailingBytes: trailingBytes >= 8 && trailingBytes <= MAX_HEADER_BYTES ? trailingBytes : 0,
      };
      const syntax = keeping(trailingChunks, littleEndian);
      return {
        format,
        headerBytes: offset,
        dataBytes,
        restBytes: bytesToRiffEnd - (dataBytes ?? 0),
        syntax,
        shortBits,
      };
    }

    offset += size;
    previousSize = size;
    checkHeaderSize(name, offset);
    if (id === 'fmt ') {
      const data = yield { read: size };
      format = parseFmt(name, data, littleEndian);
      shortBits = shortSampleBits(data, format);
    } else if (id === 'ds64' && size >= 16) {
      const sizes = viewOf(yield { read: size });
      riffBytes = Number(sizes.getBigUint64(0, true));
      longDataBytes = Number(sizes.getBigUint64(8, true));
    } else yield* leading.take(id, size);
  }
}

function checkSignature(name: string, signature: Uint8Array): void {
  const identity = identify(signature);
  if (identity?.reader === 'wav') return;
  if (identity && identity.reader !== 'none') throw new ForeignAudioError(`${name} is ${identity.description}`);
  throw new IntonateError(
    'ERR_INTONATE_FORMAT',
    identity
      ? `${name} is ${identity.description}, not audio.`
      : `${name} is not a WAV file. If it is headerless samples, give their format with the pcm option.`,
  );
}

/**
 * The audio's size, unless it is what a writer puts down before it knows: 0, about 2 GB (sox and arecord) or the
 * largest number. Those are believed only if the file's own size leaves room for a chunk after them.
 */
function trustedSize(dataBytes: number, bytesToRiffEnd: number): number | undefined {
  if (!Number.isSafeInteger(dataBytes)) return undefined;
  const isPlaceholder =
    dataBytes === 0 ||
    (dataBytes >= 0x7fffef00 && dataBytes <= 0x80000000) ||
    (dataBytes >= 0xffffff00 && dataBytes <= UNKNOWN_SIZE);
  const bytesAfter = bytesToRiffEnd - dataBytes;
  return isPlaceholder && (bytesAfter < 8 || bytesAfter > MAX_HEADER_BYTES) ? undefined : dataBytes;
}

function keeping(chunks: RiffChunk[], littleEndian: boolean): ChunkSyntax {
  let keptBytes = 0;
  return {
    littleEndian,
    familiarIds: FAMILIAR_IDS,
    *take(id, size) {
      if (isKept(id, littleEndian) && keptBytes + size <= MAX_HEADER_BYTES && chunks.length < MAX_KEPT_CHUNKS) {
        keptBytes += size;
        chunks.push({ id, data: yield { read: size } });
      } else yield { skip: size };
    },
  };
}
