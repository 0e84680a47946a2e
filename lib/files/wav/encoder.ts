import { type Block, bytesPerFrame } from '../../base/pcm.ts';
import { concat, NO_BYTES, u32, viewOf } from '../bytes/bytes.ts';
import { type AudioFormat, type RiffChunk, UNCHANGED } from '../codec/format.ts';
import { PcmEncoder, type PcmEncoderOptions } from '../pcm/encoder.ts';
import { buildFmt, needsFactChunk, wavEncoding } from './fmt.ts';
import { chunksAtPitch, chunksAtTempo } from './metadata.ts';

/** In a size field this means "to the end of the stream", or in RF64 "see the ds64 chunk". */
const UNKNOWN_SIZE = 0xffffffff;
const DS64_BYTES = 28;
const MARK_ID = 'itnt';
/** Below this much audio, no amount of metadata can take the file to 4 GB. */
const SURELY_SHORT_BYTES = 2 ** 32 - 2 ** 26;

interface WavEncoderOptions extends PcmEncoderOptions {
  /** Set this if `finalHeader()` will replace `header()`, so that `end()` need not keep to what `header()` said. */
  seekable?: boolean;
  /** Goes in a private chunk at the very end, if the output can seek. */
  mark?: string | undefined;
}

/** Writes a WAV file as `header()`, any number of `encode()`s, and `end()`. */
export class WavEncoder {
  /** What is written: WAV has no signed bytes and no big-endian samples. */
  readonly format: AudioFormat;
  readonly #samples: PcmEncoder;
  readonly #seekable: boolean;
  readonly #mayNeedRf64: boolean;
  readonly #markChunks: Uint8Array[];
  #frames = 0;
  #endBytes = 0;

  constructor(format: AudioFormat, { seekable = false, mark, ...sampleOptions }: WavEncoderOptions = {}) {
    this.format = { ...format, encoding: wavEncoding(format.encoding) };
    this.#samples = new PcmEncoder(this.format, sampleOptions);
    this.#seekable = seekable;
    this.#markChunks = mark ? [serialise({ id: MARK_ID, data: concat([mark]) })] : [];
    this.#mayNeedRf64 = (format.frames ?? Infinity) * bytesPerFrame(format) > SURELY_SHORT_BYTES;
  }

  /** Has exact sizes if `format.frames` is known, and otherwise the placeholders that ffmpeg and sox read. */
  header(): Uint8Array {
    const { frames } = this.format;
    return this.#buildHeader(frames, this.#padBytes(frames ?? 0) + this.#promisedTrailingBytes());
  }

  encode(block: Block): Uint8Array {
    this.#frames += block[0].length;
    return this.#samples.encode(block);
  }

  /** The pad byte and the chunks that follow the audio. */
  end(): Uint8Array {
    // Unless the header says where the audio stops, a reader would play these bytes.
    if (!this.#seekable && this.#frames !== this.format.frames) return NO_BYTES;
    const chunks = this.#metadataChunks('trailingChunks');
    const bytes = concat([
      new Uint8Array(this.#padBytes(this.#frames)),
      ...(this.#seekable ? [...chunks, ...this.#markChunks] : fitInto(this.#promisedTrailingBytes(), chunks)),
    ]);
    this.#endBytes = bytes.length;
    return bytes;
  }

  /** To be called after `end()`. It is as long as `header()` and has the true sizes, as RF64 past 4 GB. */
  finalHeader(): Uint8Array {
    return this.#buildHeader(this.#frames, this.#endBytes);
  }

  #buildHeader(frames: number | undefined, endBytes: number): Uint8Array {
    const dataBytes = (frames ?? Infinity) * bytesPerFrame(this.format);
    const header = concat([
      'RIFF----WAVE',
      ...(this.#mayNeedRf64 ? [serialise({ id: 'JUNK', data: new Uint8Array(DS64_BYTES) })] : []),
      serialise({ id: 'fmt ', data: buildFmt(this.format) }),
      ...(needsFactChunk(this.format.encoding) ? [serialise({ id: 'fact', data: sizeField(frames ?? 0) })] : []),
      ...this.#metadataChunks('leadingChunks'),
      'data',
      sizeField(dataBytes),
    ]);
    const riffBytes = header.length - 8 + dataBytes + endBytes;
    header.set(sizeField(riffBytes), 4);
    if (frames !== undefined && riffBytes >= UNKNOWN_SIZE && this.#mayNeedRf64) {
      header.set(concat(['RF64']), 0);
      header.set(concat(['ds64']), 12);
      viewOf(header).setBigUint64(20, BigInt(riffBytes), true);
      viewOf(header).setBigUint64(28, BigInt(dataBytes), true);
      viewOf(header).setBigUint64(36, BigInt(frames), true);
      viewOf(header).setUint32(header.length - 4, UNKNOWN_SIZE, true);
    }
    return header;
  }

  #metadataChunks(place: 'leadingChunks' | 'trailingChunks'): Uint8Array[] {
    const { metadata, changes: { tempo, semitones } = UNCHANGED } = this.format;
    if (!metadata) return [];
    return chunksAtPitch(chunksAtTempo(metadata[place], tempo), semitones).map(serialise);
  }

  #promisedTrailingBytes(): number {
    const bytes = this.format.metadata?.trailingBytes ?? 0;
    return bytes + (bytes % 2);
  }

  #padBytes(frames: number): number {
    return (frames * bytesPerFrame(this.format)) % 2;
  }
}

const sizeField = (size: number): Uint8Array => u32(Math.min(size, UNKNOWN_SIZE), 'LE');

function serialise({ id, data }: RiffChunk): Uint8Array {
  return concat([id, sizeField(data.length), data, new Uint8Array(data.length % 2)]);
}

/** The chunks that fit in the room, then filler for the rest of it. */
function fitInto(roomBytes: number, chunks: Uint8Array[]): Uint8Array[] {
  const fitting: Uint8Array[] = [];
  let freeBytes = roomBytes;
  for (const chunk of chunks) {
    if (chunk.length > freeBytes) continue;
    fitting.push(chunk);
    freeBytes -= chunk.length;
  }
  const filler =
    freeBytes < 8 ? new Uint8Array(freeBytes) : serialise({ id: 'JUNK', data: new Uint8Array(freeBytes - 8) });
  return [...fitting, filler];
}
