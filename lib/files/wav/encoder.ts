import { type Block, bytesPerFrame } from '../../base/pcm.ts';
import type { AudioFormat, RiffChunk } from '../codec/format.ts';
import { PcmEncoder, type PcmEncoderOptions } from '../pcm/encoder.ts';
import { buildFmt, needsFactChunk, wavEncoding } from './fmt.ts';
import { chunksAtPitch, chunksAtTempo } from './metadata.ts';

/** In a size field this means "to the end of the stream", or in RF64 "see the ds64 chunk". */
const UNKNOWN_SIZE = 0xffffffff;
const DS64_BYTES = 28;
const MARK_ID = 'itnt';
/** Below this much audio, no amount of metadata can take the file to 4 GB. */
const SURELY_SHORT_BYTES = 2 ** 32 - 2 ** 26;

export interface WavEncoderOptions extends PcmEncoderOptions {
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
  readonly #markChunks: Buffer[];
  #frames = 0;
  #endBytes = 0;

  constructor(format: AudioFormat, { seekable = false, mark, ...sampleOptions }: WavEncoderOptions = {}) {
    this.format = { ...format, encoding: wavEncoding(format.encoding) };
    this.#samples = new PcmEncoder(this.format, sampleOptions);
    this.#seekable = seekable;
    this.#markChunks = mark ? [serialise({ id: MARK_ID, data: new TextEncoder().encode(mark) })] : [];
    this.#mayNeedRf64 = (format.frames ?? Infinity) * bytesPerFrame(format) > SURELY_SHORT_BYTES;
  }

  /** Has exact sizes if `format.frames` is known, and otherwise the placeholders that ffmpeg and sox read. */
  header(): Buffer {
    const { frames } = this.format;
    return this.#buildHeader(frames, this.#padBytes(frames ?? 0) + this.#promisedTrailingBytes());
  }

  encode(block: Block): Buffer {
    this.#frames += block[0].length;
    return this.#samples.encode(block);
  }

  /** The pad byte and the chunks that follow the audio. */
  end(): Buffer {
    // Unless the header says where the audio stops, a reader would play these bytes.
    if (!this.#seekable && this.#frames !== this.format.frames) return Buffer.alloc(0);
    const chunks = this.#metadataChunks('trailingChunks');
    const bytes = Buffer.concat([
      Buffer.alloc(this.#padBytes(this.#frames)),
      ...(this.#seekable ? [...chunks, ...this.#markChunks] : fitInto(this.#promisedTrailingBytes(), chunks)),
    ]);
    this.#endBytes = bytes.length;
    return bytes;
  }

  /** To be called after `end()`. It is as long as `header()` and has the true sizes, as RF64 past 4 GB. */
  finalHeader(): Buffer {
    return this.#buildHeader(this.#frames, this.#endBytes);
  }

  #buildHeader(frames: number | undefined, endBytes: number): Buffer {
    const dataBytes = (frames ?? Infinity) * bytesPerFrame(this.format);
    const header = Buffer.concat([
      Buffer.from('RIFF----WAVE', 'latin1'),
      ...(this.#mayNeedRf64 ? [serialise({ id: 'JUNK', data: Buffer.alloc(DS64_BYTES) })] : []),
      serialise({ id: 'fmt ', data: buildFmt(this.format) }),
      ...(needsFactChunk(this.format.encoding) ? [serialise({ id: 'fact', data: sizeField(frames ?? 0) })] : []),
      ...this.#metadataChunks('leadingChunks'),
      Buffer.from('data', 'latin1'),
      sizeField(dataBytes),
    ]);
    const riffBytes = header.length - 8 + dataBytes + endBytes;
    header.set(sizeField(riffBytes), 4);
    if (frames !== undefined && riffBytes >= UNKNOWN_SIZE && this.#mayNeedRf64) {
      header.write('RF64', 0, 'latin1');
      header.write('ds64', 12, 'latin1');
      header.writeBigUInt64LE(BigInt(riffBytes), 20);
      header.writeBigUInt64LE(BigInt(dataBytes), 28);
      header.writeBigUInt64LE(BigInt(frames), 36);
      header.writeUInt32LE(UNKNOWN_SIZE, header.length - 4);
    }
    return header;
  }

  #metadataChunks(place: 'leadingChunks' | 'trailingChunks'): Buffer[] {
    const { metadata } = this.format;
    if (!metadata) return [];
    return chunksAtPitch(chunksAtTempo(metadata[place], metadata.tempo), metadata.semitones ?? 0).map(serialise);
  }

  #promisedTrailingBytes(): number {
    const bytes = this.format.metadata?.trailingBytes ?? 0;
    return bytes + (bytes % 2);
  }

  #padBytes(frames: number): number {
    return (frames * bytesPerFrame(this.format)) % 2;
  }
}

function sizeField(size: number): Buffer {
  const field = Buffer.alloc(4);
  field.writeUInt32LE(Math.min(size, UNKNOWN_SIZE));
  return field;
}

function serialise({ id, data }: RiffChunk): Buffer {
  return Buffer.concat([Buffer.from(id, 'latin1'), sizeField(data.length), data, Buffer.alloc(data.length % 2)]);
}

/** The chunks that fit in the room, then filler for the rest of it. */
function fitInto(roomBytes: number, chunks: Buffer[]): Buffer[] {
  const fitting: Buffer[] = [];
  let freeBytes = roomBytes;
  for (const chunk of chunks) {
    if (chunk.length > freeBytes) continue;
    fitting.push(chunk);
    freeBytes -= chunk.length;
  }
  const filler = freeBytes < 8 ? Buffer.alloc(freeBytes) : serialise({ id: 'JUNK', data: Buffer.alloc(freeBytes - 8) });
  return [...fitting, filler];
}
