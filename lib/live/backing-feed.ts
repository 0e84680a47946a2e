import { createPlanes, interleave } from '../base/planes.ts';
import type { Backing } from '../job/types.ts';
import { BackingPlayer } from '../pipeline/backing/player.ts';
import type { OpenDuplex } from './open-duplex.ts';

const PIECE_FRAMES = 8192;

/** Keeps the audio callback some seconds ahead with the backing that it plays. */
export class BackingFeed {
  readonly #player: BackingPlayer;
  readonly #open: OpenDuplex;
  readonly #levelDb: number;
  #waiting: Float32Array | undefined;
  #filling: Promise<void> | undefined;

  constructor(backing: Backing, levelDb: number, open: OpenDuplex) {
    this.#player = new BackingPlayer(backing, open.config);
    this.#open = open;
    this.#levelDb = levelDb;
  }

  /** Resolves when the callback has all that it can hold. */
  fill(): Promise<void> {
    this.#filling ??= this.#fill().finally(() => {
      this.#filling = undefined;
    });
    return this.#filling;
  }

  close(): Promise<void> {
    return this.#player.close();
  }

  async #fill(): Promise<void> {
    while (!this.#waiting || this.#open.duplex.addBacking(this.#waiting)) {
      this.#waiting = undefined;
      if (this.#player.hasEnded) return;
      const channels = this.#open.outputChannels;
      const planes = createPlanes(channels, PIECE_FRAMES);
      await this.#player.addTo(planes, this.#levelDb);
      this.#waiting = interleave(planes, channels);
    }
  }
}
