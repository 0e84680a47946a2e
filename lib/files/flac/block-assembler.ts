import { createHash } from 'node:crypto';
import type { Block } from '../../base/pcm.ts';
import { createPlanes, cutPlanes } from '../../base/planes.ts';
import { type Frame, MAX_BLOCK_FRAMES, type StreamShape } from './frame-decoder.ts';
import type { Samples } from './subframe-decoder.ts';

/** Frames may be as short as 16 samples, so they are handed on in batches. */
const BATCH_FRAMES = 2 ** 14;

/** Gathers decoded frames into blocks of floats, and signs their integers as the encoder did. */
export class BlockAssembler {
  readonly #planes: Block;
  readonly #width: number;
  readonly #packed: DataView;
  readonly #md5 = createHash('md5');
  #frames = 0;

  constructor({ channels, bits }: StreamShape) {
    const capacity = BATCH_FRAMES + MAX_BLOCK_FRAMES;
    this.#planes = createPlanes(channels, capacity);
    this.#width = Math.ceil(bits / 8);
    this.#packed = new DataView(new ArrayBuffer(capacity * channels * this.#width));
  }

  get isFull(): boolean {
    return this.#frames >= BATCH_FRAMES;
  }

  add(samples: Samples[], { length, bits, channels }: Frame): void {
    const stride = channels * this.#width;
    for (const [channel, plane] of this.#planes.entries()) {
      toFloats(samples[channel], plane.subarray(this.#frames, this.#frames + length), 2 ** (1 - bits));
      pack(samples[channel], length, this.#packed, this.#frames * stride + channel * this.#width, stride, this.#width);
    }
    this.#frames += length;
  }

  /** What was added since the last call. It is valid until the next `add`. */
  take(): Block {
    const frames = this.#frames;
    this.#frames = 0;
    this.#md5.update(new Uint8Array(this.#packed.buffer, 0, frames * this.#planes.length * this.#width));
    return cutPlanes(this.#planes, 0, frames);
  }

  signature(): Uint8Array {
    return this.#md5.digest();
  }
}

function toFloats(samples: Samples, output: Float32Array, step: number): void {
  for (let i = 0; i < output.length; i++) output[i] = samples[i] * step;
}

function pack(samples: Samples, length: number, view: DataView, start: number, stride: number, width: number): void {
  if (width === 2) for (let i = 0, at = start; i < length; i++, at += stride) view.setInt16(at, samples[i], true);
  else if (width === 4) for (let i = 0, at = start; i < length; i++, at += stride) view.setInt32(at, samples[i], true);
  else {
    for (let i = 0, at = start; i < length; i++, at += stride) {
      view.setInt8(at, samples[i]);
      if (width === 3) view.setInt16(at + 1, samples[i] >> 8, true);
    }
  }
}
