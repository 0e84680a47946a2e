import { type Block, bytesPerFrame, bytesPerSample, type Encoding, isFloat, type PcmFormat } from '../../base/pcm.ts';
import type { BufferPool } from '../bytes/buffer-pool.ts';
import { needsSwap, swapBytes } from './byte-order.ts';
import { compressAlaw, compressMulaw } from './g711.ts';
import { kernelsFor } from './kernels.ts';
import { Quantizer } from './quantizer.ts';

export interface PcmEncoderOptions {
  /** Adds triangular noise of ±1 step before rounding, the same noise on every run. */
  dither?: boolean;
  /** Where `encode` gets its buffers, for a caller that knows when each is free again. */
  pool?: Pick<BufferPool, 'borrow'>;
}

/** Turns blocks into headerless samples. Integers are rounded and saturated; floats are stored as they are. */
export class PcmEncoder {
  readonly format: PcmFormat;
  readonly #dither: boolean;
  readonly #swap: boolean;
  readonly #pool: PcmEncoderOptions['pool'];
  readonly #quantizer: Quantizer;

  constructor(format: PcmFormat, { dither = false, pool }: PcmEncoderOptions = {}) {
    const { encoding, channels } = format;
    this.format = format;
    this.#dither = dither;
    this.#pool = pool;
    this.#swap = needsSwap(encoding);
    this.#quantizer = new Quantizer(encoding.endsWith('law') ? 16 : 8 * bytesPerSample(encoding), channels, dither);
  }

  /** Returns a new buffer, which the caller owns. */
  encode(block: Block): Uint8Array {
    const { encoding } = this.format;
    const length = block[0].length * bytesPerFrame(this.format);
    const bytes = this.#pool?.borrow(length) ?? new Uint8Array(length);
    if (isFloat(encoding)) {
      const wide = bytesPerSample(encoding) === 8;
      if (wide) interleaveFloat64(block, new Float64Array(bytes.buffer, 0, length / 8));
      else interleaveFloat32(block, new Float32Array(bytes.buffer, 0, length / 4));
    } else if (this.#dither || !kernelsFor(encoding)?.packPcm(block, bytesPerSample(encoding), bytes)) {
      packIntegers(this.#quantizer.interleave(block), encoding, bytes);
    }
    if (this.#swap) swapBytes(bytes, bytesPerSample(encoding));
    return bytes;
  }
}

function interleaveFloat32(block: Block, output: Float32Array): void {
  const channels = block.length;
  if (channels === 1) {
    output.set(block[0]);
    return;
  }
  for (let channel = 0; channel < channels; channel++) {
    const input = block[channel];
    for (let i = 0, at = channel; i < input.length; i++, at += channels) output[at] = input[i];
  }
}

function interleaveFloat64(block: Block, output: Float64Array): void {
  const channels = block.length;
  for (let channel = 0; channel < channels; channel++) {
    const input = block[channel];
    for (let i = 0, at = channel; i < input.length; i++, at += channels) output[at] = input[i];
  }
}

function packIntegers(integers: Int32Array, encoding: Encoding, bytes: Uint8Array): void {
  const width = bytesPerSample(encoding);
  if (width === 4) new Int32Array(bytes.buffer, 0, integers.length).set(integers);
  else if (width === 3) packInt24(integers, bytes);
  else if (width === 2) new Int16Array(bytes.buffer, 0, integers.length).set(integers);
  else if (encoding === 's8') bytes.set(integers);
  else {
    const toByte = encoding === 'alaw' ? compressAlaw : encoding === 'mulaw' ? compressMulaw : toUnsigned;
    for (let i = 0; i < integers.length; i++) bytes[i] = toByte(integers[i]);
  }
}

function toUnsigned(sample: number): number {
  return sample + 128;
}

function packInt24(integers: Int32Array, bytes: Uint8Array): void {
  for (let i = 0, at = 0; i < integers.length; i++, at += 3) {
    const sample = integers[i];
    bytes[at] = sample;
    bytes[at + 1] = sample >> 8;
    bytes[at + 2] = sample >> 16;
  }
}
