import { IntonateError } from '../../base/errors.ts';
import { bytesPerFrame, ENCODINGS, type Encoding, type PcmFormat } from '../../base/pcm.ts';
import { latin1, viewOf } from '../bytes/bytes.ts';
import type { Parser } from '../bytes/chunk-parser.ts';
import { ContainerDecoder, checkHeaderSize, type DataLayout, type DecoderOptions } from '../codec/container-decoder.ts';
import type { FoundTags, TagKind } from '../codec/found-tags.ts';
import { ForeignAudioError } from '../codec/identify.ts';
import { type ChunkSyntax, readChunkHeader } from '../codec/trailer.ts';

/** Decodes AIFF and uncompressed AIFC files from chunks that may be split anywhere. */
export class AiffDecoder extends ContainerDecoder {
  constructor(options: DecoderOptions = {}) {
    super({ signature: 'FORM....AIF', parseHeader }, options);
  }
}

/** The AIFC types whose sample size does not depend on the header's bit count. */
const ENCODING_OF_TYPE = new Map<string, Encoding>([
  ['fl32', 'f32be'],
  ['fl64', 'f64be'],
  ['in24', 's24be'],
  ['in32', 's32be'],
  ['alaw', 'alaw'],
  ['ulaw', 'mulaw'],
  ['raw ', 'u8'],
]);

/** sox puts down about this size when it writes to a pipe. */
const SOX_PLACEHOLDER_BYTES = 0x7f000000;

/** Some writers fill the sound chunk up to a whole block, with bytes that are no samples. */
const MOST_FILLER_BYTES = 2 ** 12;

const TAG_OF_CHUNK = new Map<string, TagKind>([
  ['ID3 ', 'id3v2'],
  ['id3 ', 'id3v2'],
  ...(['NAME', 'AUTH', 'ANNO', '(c) '] as const).map((id): [string, TagKind] => [id, id]),
]);

function* parseHeader(name: string, tags: FoundTags | undefined): Parser<DataLayout> {
  const form = yield { read: 12 };
  const syntax: ChunkSyntax = {
    littleEndian: false,
    familiarIds: ['COMM', 'SSND', ...TAG_OF_CHUNK.keys()],
    *take(id, size) {
      const kind = TAG_OF_CHUNK.get(id);
      if (kind && tags?.hasRoomFor(size)) tags.add(kind, yield { read: size });
      else yield { skip: size };
    },
  };
  let common: { format: PcmFormat; frames: number } | undefined;
  for (let offset = 12, previousSize = 0; ; ) {
    const { id, size, bytes } = yield* readChunkHeader(previousSize, syntax);
    offset += bytes.length;
    if (id === 'SSND') {
      if (!common) throw new ForeignAudioError(`${name} is an AIFF file with no format chunk before its audio`);
      const gapBytes = viewOf(yield { read: 8 }).getUint32(0);
      const headerBytes = offset + 8 + gapBytes;
      checkHeaderSize(name, headerBytes);
      yield { skip: gapBytes };
      const chunkBytes = size - 8 - gapBytes;
      const spareBytes = chunkBytes - common.frames * bytesPerFrame(common.format);
      const fillerBytes = common.frames > 0 && spareBytes > 0 && spareBytes <= MOST_FILLER_BYTES ? spareBytes : 0;
      const isPlaceholder = chunkBytes < 0 || Math.abs(chunkBytes - SOX_PLACEHOLDER_BYTES) < 64;
      const dataBytes = isPlaceholder ? undefined : chunkBytes - fillerBytes;
      const restBytes = viewOf(form).getUint32(4) + 8 - headerBytes - (dataBytes ?? 0);
      return { format: common.format, headerBytes, dataBytes, fillerBytes, restBytes, syntax };
    }

    offset += size;
    previousSize = size;
    checkHeaderSize(name, offset);
    if (id === 'COMM') common = parseCommon(name, yield { read: size }, latin1(form, 8) === 'AIFC');
    else yield* syntax.take(id, size);
  }
}

function parseCommon(name: string, data: Uint8Array, isAifc: boolean): { format: PcmFormat; frames: number } {
  if (data.length < 18) {
    throw new IntonateError('ERR_INTONATE_FORMAT', `${name} is damaged: its format chunk has ${data.length} bytes.`);
  }
  const type = isAifc && data.length >= 22 ? latin1(data, 18, 22).toLowerCase() : 'none';
  const view = viewOf(data);
  // The rate is an 80-bit float: an exponent biased by 16383, then a mantissa whose top bit counts 1.
  const sampleRate = Math.round(view.getUint32(10) * 2 ** (view.getUint16(8) - 16383 - 31));
  return {
    format: { sampleRate, channels: view.getUint16(0), encoding: encodingOf(name, type, view.getUint16(6)) },
    frames: view.getUint32(2),
  };
}

function encodingOf(name: string, type: string, bits: number): Encoding {
  const fixed = ENCODING_OF_TYPE.get(type);
  if (fixed) return fixed;
  if (!['none', 'twos', 'sowt'].includes(type)) {
    throw new ForeignAudioError(`${name} is an AIFF file compressed as ${JSON.stringify(type)}`);
  }
  const width = Math.ceil(bits / 8);
  const encoding = (width === 1 ? 's8' : `s${8 * width}${type === 'sowt' ? 'le' : 'be'}`) as Encoding;
  if (ENCODINGS.includes(encoding)) return encoding;
  throw new ForeignAudioError(`${name} is an AIFF file with ${bits}-bit samples`);
}
