import { Readable } from 'node:stream';

/** Hands chunks to a decoder one at a time, and so knows when it has used all that it was given. */
export class ChunkFeed extends Readable {
  #offer: { chunk: Buffer | null; onTaken(): void } | undefined;
  #onOffer: (() => void) | undefined;
  #onHungry: (() => void) | undefined;

  /** `null` ends the input. What follows the end of the audio has no reader, and is dropped. */
  offer(chunk: Buffer | null, onTaken: () => void): void {
    if (this.destroyed) onTaken();
    else this.#offer = { chunk, onTaken };
    this.#onOffer?.();
  }

  /** Resolves when the decoder is waiting for more, or has finished. */
  hungry(): Promise<void> {
    if (this.destroyed || (this.#onOffer && !this.#offer)) return Promise.resolve();
    return new Promise((resolve) => {
      this.#onHungry = resolve;
    });
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    for (const wake of [this.#offer?.onTaken, this.#onOffer, this.#onHungry]) wake?.();
    done(error);
  }

  override async *[Symbol.asyncIterator](): AsyncGenerator<Buffer, undefined> {
    while (!this.destroyed) {
      if (!this.#offer) {
        await new Promise<void>((resolve) => {
          this.#onOffer = resolve;
          this.#onHungry?.();
        });
        this.#onOffer = undefined;
        continue;
      }
      const { chunk, onTaken } = this.#offer;
      this.#offer = undefined;
      onTaken();
      if (chunk === null) return;
      yield chunk;
    }
  }
}
