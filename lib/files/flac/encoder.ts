import { createHash } from 'node:crypto';
import { type Block, bytesPerFrame, bytesPerSample } from '../../base/pcm.ts';
import { concat, copyOf, NO_BYTES, u32, viewOf } from '../bytes/bytes.ts';
import type { AudioFormat, FileEncoder } from '../codec/format.ts';
import { PcmDecoder } from '../pcm/decoder.ts';
import { PcmEncoder } from '../pcm/encoder.ts';
import { BitWriter } from './bit-writer.ts';
import { writeFrame } from './frame.ts';
import { LAST_BLOCK, STREAMINFO_BYTES } from './metadata.ts';

const BLOCK_FRAMES = 4096;

type TagBlocks = () => { type: number; data: Uint8Array }[];

/** Writes FLAC of 8, 16 or 24 bits. The encoding must be s8, s16le or s24le. */
export class FlacEncoder implements FileEncoder {
  readonly #format: AudioFormat;
  readonly #tagBlocks: TagBlocks;
  readonly #bits: number;
  /** FLAC's signature is the MD5 of exactly these encodings, so the samples are rounded by way of them. */
  readonly #toPcm: PcmEncoder;
  readonly #fromPcm: PcmDecoder;
  readonly #md5 = createHash('md5');
  readonly #writer: BitWriter;
  readonly #pending: Int32Array[];
  #pendingFrames = 0;
  #writtenFrames = 0;

  constructor(format: AudioFormat, { tagBlocks, ...options }: { dither: boolean; tagBlocks: TagBlocks }) {
    this.#tagBlocks = tagBlocks;
    this.#format = format;
    this.#bits = 8 * bytesPerSample(format.encoding);
    this.#toPcm = new PcmEncoder(format, options);
    this.#fromPcm = new PcmDecoder(format);
    this.#writer = new BitWriter(2 * BLOCK_FRAMES * bytesPerFrame(format));
    this.#pending = Array.from({ length: format.channels }, () => new Int32Array(BLOCK_FRAMES));
  }

  /** Zeros say that the length and the signature are not known. */
  header(): Uint8Array {
    return this.#buildHeader(0, new Uint8Array(16));
  }

  encode(block: Block): Uint8Array {
    const pcm = this.#toPcm.encode(block);
    this.#md5.update(pcm);
    const rounded = this.#fromPcm.push(pcm);
    const fullScale = 2 ** (this.#bits - 1);
    const output: Uint8Array[] = [];
    for (let start = 0; start < rounded[0].length; ) {
      const offset = this.#pendingFrames;
      const frames = Math.min(rounded[0].length - start, BLOCK_FRAMES - offset);
      this.#pending.forEach((integers, channel) => {
        const samples = rounded[channel];
        for (let i = 0; i < frames; i++) integers[offset + i] = samples[start + i] * fullScale;
      });
      start += frames;
      this.#pendingFrames += frames;
      if (this.#pendingFrames === BLOCK_FRAMES) output.push(this.#flush());
    }
    return concat(output);
  }

  end(): Uint8Array {
    return this.#pendingFrames > 0 ? this.#flush() : NO_BYTES;
  }

  finalHeader(): Uint8Array {
    return this.#buildHeader(this.#writtenFrames, this.#md5.copy().digest());
  }

  #flush(): Uint8Array {
    const channels = this.#pending.map((samples) => samples.subarray(0, this.#pendingFrames));
    const index = this.#writtenFrames / BLOCK_FRAMES;
    writeFrame(this.#writer, channels, { index, sampleRate: this.#format.sampleRate, bits: this.#bits });
    this.#writtenFrames += this.#pendingFrames;
    this.#pendingFrames = 0;
    return copyOf(this.#writer.bytes);
  }

  #buildHeader(frames: number, md5: Uint8Array): Uint8Array {
    const { sampleRate, channels } = this.#format;
    const info = new Uint8Array(STREAMINFO_BYTES);
    viewOf(info).setUint16(0, BLOCK_FRAMES);
    viewOf(info).setUint16(2, BLOCK_FRAMES);
    const shape = (sampleRate << 8) | ((channels - 1) << 5) | (this.#bits - 1);
    viewOf(info).setBigUint64(10, (BigInt(shape) << 36n) | BigInt(frames));
    info.set(md5, 18);
    const blocks = [{ type: 0, data: info }, ...this.#tagBlocks()].flatMap(({ type, data }, index, all) => {
      const header = u32(data.length, 'BE').fill(index === all.length - 1 ? type | LAST_BLOCK : type, 0, 1);
      return [header, data];
    });
    return concat(['fLaC', ...blocks]);
  }
}
