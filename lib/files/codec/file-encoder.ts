import type { Block } from '../../base/pcm.ts';

/** A file is `header()`, any number of `encode()`s, and `end()`. Each returns bytes that the caller owns. */
export interface FileEncoder {
  header(): Uint8Array;
  encode(block: Block): Uint8Array;
  end(): Uint8Array;
  /** Replaces `header()` after `end()`, where the output can seek. Tags that came late make it another length. */
  finalHeader(): Uint8Array;
}
