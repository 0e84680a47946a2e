/** A reader that takes this share of a slice's own length to make room for it is playing it, not storing it. */
const PLAYING_SHARE = 0.1;
/** All that has been rendered is past changing, so a player gets short slices. Long ones are quicker to make. */
const [SHORTEST_SECONDS, LONGEST_SECONDS] = [0.08, 0.75];

/** Waits for a stream's reader, and sizes the slices of work by its pace. A Transform waits only between chunks, which may be huge. */
export class Backpressure {
  /** While a flush waits, there is always room. */
  flushes = 0;
  #sliceSeconds = SHORTEST_SECONDS;
  #room: Promise<void> | undefined;
  #onRoom: (() => void) | undefined;
  #fullSinceMs = 0;

  get sliceSeconds(): number {
    return this.#sliceSeconds;
  }

  /** Whether the reader has kept the stream waiting as a player would, and still does. */
  get isPlaying(): boolean {
    return (
      this.#room !== undefined && performance.now() - this.#fullSinceMs > 1000 * PLAYING_SHARE * this.#sliceSeconds
    );
  }

  /** Undefined if there is room now. */
  get room(): Promise<void> | undefined {
    return this.#room;
  }

  /** Pushes a slice, by a function that returns whether there is room for more. The reader may make room during it. */
  give(push: () => boolean): void {
    this.#room ??= new Promise((resolve) => {
      this.#onRoom = resolve;
    });
    this.#fullSinceMs = performance.now();
    if (push() || this.flushes > 0) this.release();
  }

  release(): void {
    if (!this.#room) return;
    this.#sliceSeconds = this.isPlaying ? SHORTEST_SECONDS : Math.min(LONGEST_SECONDS, 2 * this.#sliceSeconds);
    this.#room = undefined;
    this.#onRoom?.();
  }
}
