import { clamp } from '../../../base/math.ts';
import { fadeFramesAt, type Tile } from '../backend/tiles.ts';

export type Order =
  | { tile: Tile }
  /** Frames. At `to` it stops, or goes back to `loopFrom`. Without `from` it goes on from where it is. */
  | { play: { from?: number; to: number; loopFrom?: number | undefined } }
  | { mix: { after: number; backing: number } }
  | 'stop';

type Held = Tile & { old: Float32Array[]; renewed: number };

const sampleOf = (planes: Float32Array[] | undefined, channel: number, at: number): number => {
  const plane = planes?.[channel < planes.length ? channel : 0];
  return plane !== undefined && at < plane.length ? plane[at] : 0;
};

const toward = (value: number, goal: number, step: number): number => value + clamp(goal - value, -step, step);

/** Plays tiles as one recording. Every start, stop, jump and new rendering is faded, and playing allocates nothing. */
export class TilePlayer {
  frame = 0;
  isPlaying = false;
  readonly #tiles: (Held | undefined)[] = [];
  readonly #fadeFrames: number;
  #tile: Held | undefined;
  #to = 0;
  #loopFrom = -1;
  /** Where to go once the sound has faded, or -1. */
  #jump = -1;
  #level = 0;
  readonly #mix = { after: 1, backing: 1 };
  #goal = { after: 1, backing: 1 };

  constructor(sampleRate: number) {
    this.#fadeFrames = fadeFramesAt(sampleRate);
  }

  /** The frame that is sounding, or is about to. */
  get place(): number {
    return this.#jump >= 0 ? this.#jump : this.frame;
  }

  apply(order: Order): void {
    if (order === 'stop') this.isPlaying = false;
    else if ('mix' in order) this.#goal = order.mix;
    else if ('play' in order) {
      const { from = this.#jump, to, loopFrom = -1 } = order.play;
      [this.#jump, this.#to, this.#loopFrom, this.isPlaying] = [from, to, loopFrom, true];
    } else {
      const { tile } = order;
      const held = this.#tiles[tile.index];
      if (held && tile.backing) held.backing = tile.backing;
      const isSounding = held === this.#tile && this.#level > 0;
      if (!held) this.#tiles[tile.index] = { ...tile, old: tile.after, renewed: 1 };
      else
        Object.assign(
          held,
          isSounding ? { old: held.after, after: tile.after, renewed: 0 } : { old: tile.after, after: tile.after },
        );
    }
  }

  fill(output: Float32Array[]): void {
    if (!this.isPlaying && this.#level === 0) {
      for (let channel = 0; channel < output.length; channel++) output[channel].fill(0);
      return;
    }
    // Half a fade each way, so that a jump takes one.
    const step = 2 / this.#fadeFrames;
    for (let at = 0; at < output[0].length; at++) {
      if (this.#level === 0) this.#cue();
      const tile = this.#tileNow();
      const isEnding = this.frame + this.#level / step >= this.#to || (tile !== undefined && this.#runsOut(tile, step));
      const isOn = this.isPlaying && tile !== undefined && this.#jump < 0 && !isEnding;
      this.#level = tile ? toward(this.#level, isOn ? 1 : 0, step) : 0;
      this.#mix.after = toward(this.#mix.after, this.#goal.after, step);
      this.#mix.backing = toward(this.#mix.backing, this.#goal.backing, step / 2);
      if (tile) tile.renewed = Math.min(1, tile.renewed + step / 2);
      for (let channel = 0; channel < output.length; channel++)
        output[channel][at] = tile && this.#level > 0 ? this.#level * this.#sample(tile, channel) : 0;
      if (this.#level > 0 || (this.isPlaying && tile && this.#jump < 0)) this.frame++;
    }
  }

  #cue(): void {
    if (this.#jump < 0 && this.isPlaying && this.frame >= this.#to) {
      this.#jump = this.#loopFrom;
      this.isPlaying = this.#jump >= 0;
    }
    if (this.#jump >= 0) this.frame = this.#jump;
    this.#jump = -1;
  }

  /** Whether the next tile is near, and has not come yet. The playback then waits for it. */
  #runsOut({ index, end }: Held, step: number): boolean {
    return this.frame + this.#level / step >= end && this.#tiles[index + 1] === undefined;
  }

  #tileNow(): Held | undefined {
    const { frame } = this;
    if (this.#tile && frame >= this.#tile.start && frame < this.#tile.end) return this.#tile;
    if (this.#tile) this.#tile.renewed = 1;
    this.#tile = undefined;
    for (let index = 0; index < this.#tiles.length; index++) {
      const tile = this.#tiles[index];
      if (tile && frame >= tile.start && frame < tile.end) this.#tile = tile;
    }
    return this.#tile;
  }

  #sample(tile: Held, channel: number): number {
    const at = this.frame - tile.start;
    let after = tile.renewed * sampleOf(tile.after, channel, at) + (1 - tile.renewed) * sampleOf(tile.old, channel, at);
    const last = at < this.#fadeFrames && tile.index > 0 ? this.#tiles[tile.index - 1] : undefined;
    if (last) after += (1 - at / this.#fadeFrames) * (sampleOf(last.after, channel, this.frame - last.start) - after);
    const voice = this.#mix.after * after + (1 - this.#mix.after) * sampleOf(tile.before, channel, at);
    return voice + this.#mix.backing * sampleOf(tile.backing, channel, at);
  }
}
