import type { Block, Encoding } from '../../base/pcm.ts';
import { HOST_IS_BIG_ENDIAN } from './byte-order.ts';

/** The addon's loops for the two commonest encodings. They give the same bits as the TypeScript ones, and sooner. */
interface PcmKernels {
  unpackPcm(bytes: Uint8Array, bytesPerSample: number, block: Block): void;
  /** Returns false, with `bytes` in no useful state, if a sample would have to be saturated. */
  packPcm(block: Block, bytesPerSample: number, bytes: Uint8Array): boolean;
}

/** Filled in when the addon loads. This layer works without it, and so never loads it. */
export const pcmKernels: { native?: PcmKernels } = {};

export const kernelsFor = (encoding: Encoding): PcmKernels | undefined =>
  !HOST_IS_BIG_ENDIAN && (encoding === 's16le' || encoding === 's24le') ? pcmKernels.native : undefined;
