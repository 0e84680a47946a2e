import { type Block, bytesPerFrame, bytesPerSample, type PcmFormat } from '../../base/pcm.ts';
import { createPlanes, cutPlanes } from '../../base/planes.ts';
import { needsSwap, swapBytes } from './byte-order.ts';
import { kernelsFor } from './kernels.ts';
import { type Unpack, unpackerFor } from './unpack.ts';

/** Turns headerless samples into blocks. The bytes may be split anywhere, even inside a sample. */
export class PcmDecoder {
  readonly format: PcmFormat;
  readonly #name: string;
  readonly #frameBytes: number;
  readonly #alignment: number;
  readonly #swap: boolean;
  readonly #isPlanarAlready: boolean;
  readonly #unpack: Unpack;
  /** The start of a frame whose end has not arrived. */
  readonly #partial: Uint8Array;
  #partialBytes = 0;
  #staging = new Uint8Array(0);
  #planes: Block;
  #block: Block;

  /** `name` is what messages call the input. */
  constructor(format: PcmFormat, { name = 'the input' }: { name?: string } = {}) {
    const width = bytesPerSample(format.encoding);
    this.format = format;
    this.#name = name;
    this.#frameBytes = bytesPerFrame(format);
    this.#alignment = width === 3 ? 1 : width;
    this.#swap = needsSwap(format.encoding);
    this.#isPlanarAlready = format.channels === 1 && format.encoding.startsWith('f32');
    this.#unpack = unpackerFor(format.encoding);
    this.#partial = new Uint8Array(this.#frameBytes);
    this.#block = this.#planes = createPlanes(format.channels, 0);
  }

  /**
   * The frames that these bytes complete, which may be none. The block is valid until the next push. Mono floats come
   * back as a view of `bytes` itself, so write to a block only if the bytes are yours too.
   */
  push(bytes: Uint8Array): Block {
    const whole = this.#takeWholeFrames(bytes);
    const frames = whole.length / this.#frameBytes;
    if (this.#isPlanarAlready) return [new Float32Array(whole.buffer, whole.byteOffset, frames)];

    if (this.#planes[0].length < frames) this.#planes = this.#planes.map(() => new Float32Array(frames));
    // Packets are mostly of one size, and new views of them would cost as much as unpacking does.
    if (this.#block[0].length !== frames) this.#block = cutPlanes(this.#planes, 0, frames);
    const block = this.#block;
    const kernels = kernelsFor(this.format.encoding);
    if (kernels) kernels.unpackPcm(whole, bytesPerSample(this.format.encoding), block);
    else for (const [channel, plane] of block.entries()) this.#unpack(whole, channel, block.length, plane);
    return block;
  }

  /** Returns a warning if the input stopped inside a frame. */
  end(): string | undefined {
    if (this.#partialBytes === 0) return undefined;
    return (
      `${this.#name} ends inside a frame (${this.#partialBytes} of ${this.#frameBytes} bytes), which was dropped. ` +
      'It is cut off, or its format is not the one given.'
    );
  }

  #takeWholeFrames(bytes: Uint8Array): Uint8Array {
    const usableInPlace = this.#partialBytes === 0 && !this.#swap && bytes.byteOffset % this.#alignment === 0;
    const joined = usableInPlace ? bytes : this.#stage(bytes);
    this.#partialBytes = joined.length % this.#frameBytes;
    const wholeBytes = joined.length - this.#partialBytes;
    if (this.#partialBytes > 0) this.#partial.set(joined.subarray(wholeBytes));
    if (this.#swap) swapBytes(this.#staging.subarray(0, wholeBytes), bytesPerSample(this.format.encoding));
    return this.#partialBytes > 0 ? joined.subarray(0, wholeBytes) : joined;
  }

  #stage(bytes: Uint8Array): Uint8Array {
    const length = this.#partialBytes + bytes.length;
    if (this.#staging.length < length) this.#staging = new Uint8Array(bytes.length + this.#frameBytes);
    this.#staging.set(this.#partial.subarray(0, this.#partialBytes));
    this.#staging.set(bytes, this.#partialBytes);
    return this.#staging.subarray(0, length);
  }
}
