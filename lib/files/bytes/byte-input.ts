import { concat, copyOf, NO_BYTES } from './bytes.ts';
import { fileError } from './file-error.ts';

/** Where bytes come from. */
export interface ByteSupply {
  /** The next bytes, valid until the next call, or undefined at the end. */
  next(): Promise<Uint8Array | undefined>;
  close(): Promise<void>;
  /** Set for a regular file, which has a size and which another program can open too. */
  file?: { path: string; bytes: number };
}

/** A file or a pipe, read once from start to end, with look-ahead. */
export class ByteInput {
  /** What messages call it. */
  readonly name: string;
  readonly #supply: ByteSupply;
  #pending: Uint8Array = NO_BYTES;
  #position = 0;

  constructor(name: string, supply: ByteSupply) {
    this.name = name;
    this.#supply = supply;
  }

  get file(): ByteSupply['file'] {
    return this.#supply.file;
  }

  /** How many bytes have been read. */
  get position(): number {
    return this.#position;
  }

  /** Whatever is at hand, up to `maxBytes`, or undefined at the end. The bytes are valid until the next call. */
  async read(maxBytes: number): Promise<Uint8Array | undefined> {
    while (this.#pending.length === 0) {
      const next = await this.#next();
      if (!next) return undefined;
      this.#pending = next;
    }
    const bytes = this.#pending.subarray(0, maxBytes);
    this.#pending = this.#pending.subarray(bytes.length);
    this.#position += bytes.length;
    return bytes;
  }

  /**
   * The next bytes, without passing them: it waits for `least`, and gives what is at hand up to `most`. Fewer than
   * `least` mean the end. They are valid until the next call.
   */
  async peek(least: number, most = least): Promise<Uint8Array> {
    const parts: Uint8Array[] = [];
    for (let length = this.#pending.length; length < least; length += this.#pending.length) {
      // A copy, because the supply is about to reuse its buffer.
      if (this.#pending.length > 0) parts.push(copyOf(this.#pending));
      const next = await this.#next();
      this.#pending = next ?? NO_BYTES;
      if (!next) break;
    }
    if (parts.length > 0) this.#pending = concat([...parts, this.#pending]);
    return this.#pending.subarray(0, Math.max(least, most));
  }

  /** A copy of the next `count` bytes, or fewer at the end. */
  async take(count: number): Promise<Uint8Array> {
    const bytes = copyOf(await this.peek(count));
    await this.skip(bytes.length);
    return bytes;
  }

  async skip(count: number): Promise<void> {
    const end = this.#position + count;
    while (this.#position < end) {
      if (!(await this.read(end - this.#position))) return;
    }
  }

  /** Puts bytes back, so that another reader can start from the beginning. */
  unread(chunks: Uint8Array[]): void {
    const pendingBytes = this.#pending.length;
    this.#pending = concat([...chunks, this.#pending]);
    this.#position -= this.#pending.length - pendingBytes;
  }

  close(): Promise<void> {
    return this.#supply.close();
  }

  async #next(): Promise<Uint8Array | undefined> {
    try {
      return await this.#supply.next();
    } catch (error) {
      throw fileError('read', this.name, error);
    }
  }
}
