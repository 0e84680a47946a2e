/** Lends out buffers. Touching fresh memory for the first time costs several times as much as encoding into it. */
export class BufferPool {
  readonly #idle: ArrayBufferLike[] = [];
  readonly #lent = new WeakSet<ArrayBufferLike>();

  /** The buffer starts at the beginning of its ArrayBuffer, and holds anything. */
  borrow(bytes: number): Uint8Array {
    let memory = this.#idle.pop();
    if (!memory || memory.byteLength < bytes) memory = new ArrayBuffer(bytes);
    this.#lent.add(memory);
    return new Uint8Array(memory, 0, bytes);
  }

  /** A buffer from anywhere else is ignored. */
  giveBack({ buffer }: Uint8Array): void {
    if (this.#lent.delete(buffer)) this.#idle.push(buffer);
  }
}
