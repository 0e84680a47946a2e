// The "fmt " chunk, in both directions.

import { IntonateError } from '../../base/errors.ts';
import { bytesPerFrame, bytesPerSample, ENCODINGS, type Encoding, isFloat } from '../../base/pcm.ts';
import { viewOf } from '../bytes/bytes.ts';
import { type AudioFormat, unusualChannelMask, usualChannelMask } from '../codec/format.ts';
import { ForeignAudioError } from '../codec/identify.ts';

const TAG_PCM = 1;
const TAG_FLOAT = 3;
const TAG_ALAW = 6;
const TAG_MULAW = 7;
const TAG_EXTENSIBLE = 0xfffe;
const EXTENSIBLE_BYTES = 40;
/** What follows the tag in an extensible chunk's sub-format GUID. */
const GUID_TAIL = [0, 0, 0, 0, 0x10, 0, 0x80, 0, 0, 0xaa, 0, 0x38, 0x9b, 0x71];

const CODEC_NAMES: Record<number, string> = {
  2: 'Microsoft ADPCM',
  17: 'IMA ADPCM',
  49: 'GSM 6.10',
  80: 'MPEG Layer II',
  85: 'MP3',
  255: 'AAC',
  8192: 'AC-3',
};

export function parseFmt(name: string, data: Uint8Array, littleEndian: boolean): AudioFormat {
  const view = viewOf(data);
  const extensible = data.length >= 2 && view.getUint16(0, littleEndian) === TAG_EXTENSIBLE;
  if (data.length < (extensible ? EXTENSIBLE_BYTES : 16)) {
    throw new IntonateError('ERR_INTONATE_FORMAT', `${name} is damaged: its format chunk has ${data.length} bytes.`);
  }
  // sox writes the GUID of a big-endian file with the tag in its first two bytes, and others in its first four.
  const tag = extensible
    ? view.getUint16(24, littleEndian) || view.getUint16(26, littleEndian)
    : view.getUint16(0, littleEndian);
  const channels = view.getUint16(2, littleEndian);
  const bits = view.getUint16(14, littleEndian);
  // A sample may sit in a wider slot, such as 24 bits in 4 bytes. Some writers get the frame size wrong instead.
  const slotBytes = view.getUint16(12, littleEndian) / channels;
  const width = bits > 16 && bits < 32 && slotBytes === 4 ? 4 : Math.ceil(bits / 8);

  const format: AudioFormat = {
    sampleRate: view.getUint32(4, littleEndian),
    channels,
    encoding: encodingOf(name, tag, width, littleEndian),
  };
  if (extensible) format.channelMask = view.getUint32(20, littleEndian);
  return format;
}

/** How many bits of a 32-bit integer the header says are in use, if that leaves a byte or more to spare. */
export function shortSampleBits(data: Uint8Array, { encoding }: AudioFormat): number | undefined {
  if (encoding !== 's32le') return undefined;
  const bits =
    (viewOf(data).getUint16(0, true) === TAG_EXTENSIBLE && viewOf(data).getUint16(18, true)) ||
    viewOf(data).getUint16(14, true);
  return bits > 16 && bits <= 24 ? bits : undefined;
}

function encodingOf(name: string, tag: number, width: number, littleEndian: boolean): Encoding {
  if (tag === TAG_ALAW) return 'alaw';
  if (tag === TAG_MULAW) return 'mulaw';
  if (tag !== TAG_PCM && tag !== TAG_FLOAT) {
    throw new ForeignAudioError(`${name} is compressed with ${CODEC_NAMES[tag] ?? `codec 0x${tag.toString(16)}`}`);
  }
  if (tag === TAG_PCM && width === 1) return 'u8';
  const encoding = `${tag === TAG_PCM ? 's' : 'f'}${8 * width}${littleEndian ? 'le' : 'be'}` as Encoding;
  if (ENCODINGS.includes(encoding)) return encoding;
  throw new ForeignAudioError(`${name} has ${8 * width}-bit ${tag === TAG_PCM ? 'integer' : 'float'} samples`);
}

/** The encoding of the same depth that a WAV file can hold. */
export function wavEncoding(encoding: Encoding): Encoding {
  return encoding === 's8' ? 'u8' : (encoding.replace('be', 'le') as Encoding);
}

/** Anything but integer PCM must state its length in a "fact" chunk as well. */
export function needsFactChunk(encoding: Encoding): boolean {
  return tagOf(encoding) !== TAG_PCM;
}

function tagOf(encoding: Encoding): number {
  if (encoding === 'alaw') return TAG_ALAW;
  if (encoding === 'mulaw') return TAG_MULAW;
  return isFloat(encoding) ? TAG_FLOAT : TAG_PCM;
}

export function buildFmt(format: AudioFormat): Uint8Array {
  const { sampleRate, channels, encoding, channelMask = usualChannelMask(channels) } = format;
  const tag = tagOf(encoding);
  const bits = 8 * bytesPerSample(encoding);
  // More programs read the plain form, so the extensible one is used only where it has something to say.
  const extensible = channels > 2 || unusualChannelMask(format) !== undefined;
  const data = new Uint8Array(extensible ? EXTENSIBLE_BYTES : tag === TAG_PCM ? 16 : 18);
  viewOf(data).setUint16(0, extensible ? TAG_EXTENSIBLE : tag, true);
  viewOf(data).setUint16(2, channels, true);
  viewOf(data).setUint32(4, sampleRate, true);
  viewOf(data).setUint32(8, sampleRate * bytesPerFrame(format), true);
  viewOf(data).setUint16(12, bytesPerFrame(format), true);
  viewOf(data).setUint16(14, bits, true);
  if (extensible) {
    viewOf(data).setUint16(16, EXTENSIBLE_BYTES - 18, true);
    viewOf(data).setUint16(18, bits, true);
    viewOf(data).setUint32(20, channelMask, true);
    viewOf(data).setUint16(24, tag, true);
    data.set(GUID_TAIL, 26);
  }
  return data;
}
