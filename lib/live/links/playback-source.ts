import { Readable } from 'node:stream';

/** Turns the bytes that speakers send into a stream, and asks for more as they are read. Live audio does not wait. */
export class PlaybackSource extends Readable {
  readonly #onHunger: () => void;
  #isOwed = false;

  constructor(onHunger: () => void) {
    super({ highWaterMark: 1 });
    this.#onHunger = onHunger;
    this.on('close', () => this._read());
  }

  accept(bytes: Uint8Array | null, isLive: boolean): void {
    this.#isOwed = bytes !== null && !isLive;
    // What follows the end of a file's audio has no reader. The rest is copied, since the writer may refill it.
    if (this.destroyed) this._read();
    else this.push(bytes && Buffer.from(bytes));
  }

  override _read(): void {
    if (!this.#isOwed) return;
    this.#isOwed = false;
    this.#onHunger();
  }
}
