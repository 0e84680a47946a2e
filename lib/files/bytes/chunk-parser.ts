import { NO_BYTES } from './bytes.ts';

/** What a parser asks for next: bytes to look at, or bytes to pass over. */
export type ByteRequest = { read: number } | { skip: number };

/** A parser written as straight-line code that yields whenever it needs input. */
export type Parser<Result> = Generator<ByteRequest, Result, Uint8Array>;

/** Feeds a parser from chunks that are split anywhere. It holds only bytes that have really arrived. */
export class ChunkParser<Result> {
  readonly #parser: Parser<Result>;
  #step: IteratorResult<ByteRequest, Result>;
  #held = NO_BYTES;
  #receivedBytes = 0;

  constructor(parser: Parser<Result>) {
    this.#parser = parser;
    this.#step = parser.next();
  }

  /** What the parser returned, once it has. */
  get result(): Result | undefined {
    return this.#step.done ? this.#step.value : undefined;
  }

  /** Returns the bytes left over after the parser has finished. */
  push(bytes: Uint8Array): Uint8Array {
    let rest = bytes;
    while (!this.#step.done) {
      const request = this.#step.value;
      const wantedBytes = 'read' in request ? request.read : request.skip;
      const taken = rest.subarray(0, wantedBytes - this.#receivedBytes);
      rest = rest.subarray(taken.length);
      if ('read' in request) this.#hold(taken, wantedBytes);
      this.#receivedBytes += taken.length;
      if (this.#receivedBytes < wantedBytes) break;

      const answer = this.#held;
      this.#held = NO_BYTES;
      this.#receivedBytes = 0;
      this.#step = this.#parser.next(answer);
    }
    return rest;
  }

  #hold(bytes: Uint8Array, wantedBytes: number): void {
    const length = this.#receivedBytes + bytes.length;
    if (length > this.#held.length) {
      const held = this.#held;
      this.#held = new Uint8Array(Math.min(wantedBytes, 2 * length));
      this.#held.set(held);
    }
    this.#held.set(bytes, this.#receivedBytes);
  }
}
