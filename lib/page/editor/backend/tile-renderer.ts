import type { Audio } from '../../../base/audio.ts';
import { host } from '../../../base/host.ts';
import type { Planes } from '../../../base/planes.ts';
import type { Take } from '../../../pipeline/analysis/listen.ts';
import { type Excerpt, type Plan, renderExcerpt, settingsBetween } from './excerpt.ts';
import { fadeFramesAt, seamsOf, type Tile } from './tiles.ts';

/** A tile with its corrected pitch, or the share of the take that is up to date. */
export type Rendered = (Omit<Excerpt, 'planes'> & { tile: Tile }) | { share: number };

/** Keeps every tile up to date with the last plan, starting from where the listener is. */
export class TileRenderer {
  readonly #audio: Audio;
  readonly #seams: number[];
  readonly #deliver: (rendered: Rendered) => void;
  /** For each tile, what it was rendered from, and the plan that it was last found to agree with. */
  readonly #tiles: { mark?: string; plan?: Plan; hasBacking?: boolean }[];
  #loadedFrames = 0;
  #backing: Planes | undefined;
  #plan: Plan | undefined;
  #focus = 0;
  #waiting: (() => void)[] = [];
  #work: Promise<void> | undefined;

  constructor(audio: Audio, take: Take, deliver: (rendered: Rendered) => void) {
    this.#audio = audio;
    this.#deliver = deliver;
    this.#seams = seamsOf(take, audio.channelData[0].length);
    this.#tiles = this.#seams.slice(1).map(() => ({}));
  }

  /** The take can be heard while it still arrives. A backing is as long as the take, and at its rate. */
  load(frames: number, backing?: Planes): void {
    this.#loadedFrames = frames < this.#audio.channelData[0].length ? frames : Infinity;
    this.#backing = backing;
    this.#work ??= this.#renderAll();
  }

  /** Resolves when the tile at `seconds` is up to date. Without a plan, nothing more is rendered. */
  use(plan: Plan | undefined, seconds = 0): Promise<void> {
    this.#plan = plan;
    return this.attendTo(seconds);
  }

  async attendTo(seconds: number): Promise<void> {
    const frame = seconds * this.#audio.sampleRate;
    this.#focus = Math.max(
      0,
      this.#seams.slice(0, -1).findLastIndex((seam) => seam <= frame),
    );
    const isFresh = new Promise<void>((resolve) => this.#waiting.push(resolve));
    this.#work ??= this.#renderAll();
    await Promise.race([isFresh, this.#work.then(() => isFresh)]);
  }

  async #renderAll(): Promise<void> {
    try {
      await null;
      for (let index = this.#next(); index !== undefined && this.#plan; index = this.#next())
        await this.#render(index, this.#plan);
    } finally {
      this.#work = undefined;
    }
  }

  /** The first stale tile from the focus on, and round again. */
  #next(): number | undefined {
    const count = this.#tiles.length;
    if (!this.#isStale(this.#focus)) for (const resolve of this.#waiting.splice(0)) resolve();
    // A loop or a long note reaches back into the tile before.
    const order = [0, 1, count - 1, ...this.#tiles.keys()].map((step) => (this.#focus + step) % count);
    const reach = this.#loadedFrames - this.#audio.sampleRate;
    const next = order.find((index) => this.#seams[index + 1] <= reach && this.#isStale(index));
    const fresh = this.#tiles.filter(
      (tile) => tile.plan === this.#plan && Boolean(tile.hasBacking) === Boolean(this.#backing),
    );
    if (this.#plan) this.#deliver({ share: fresh.length / count });
    return next;
  }

  #isStale(index: number): boolean {
    const [tile, plan] = [this.#tiles[index], this.#plan];
    if (!plan) return false;
    if (tile.mark && tile.plan !== plan && tile.mark === this.#markOf(index, plan)) tile.plan = plan;
    return tile.plan !== plan || Boolean(this.#backing && !tile.hasBacking);
  }

  #markOf(index: number, plan: Plan): string {
    const { method, latencyFrames, channels } = plan.config;
    return JSON.stringify([method, latencyFrames, channels, settingsBetween(plan, ...this.#framesOf(index))]);
  }

  #framesOf(index: number): [number, number] {
    return [this.#seams[index], this.#seams[index + 1] + fadeFramesAt(this.#audio.sampleRate)];
  }

  async #render(index: number, plan: Plan): Promise<void> {
    const [start, end] = this.#framesOf(index);
    const [slices, focus] = [renderExcerpt(this.#audio, plan, start, end), this.#focus];
    let step = slices.next();
    for (; !step.done; step = slices.next()) {
      // The tile in focus is finished at a stretch, or a drag that never rests would never be heard.
      if (index === focus) continue;
      await host.nextTurn();
      if (plan !== this.#plan || focus !== this.#focus) return void slices.return(undefined as never);
    }
    const { planes: after, ...curve } = step.value;
    const copy = (planes: Planes): Float32Array[] => planes.slice(0, 2).map((plane) => plane.slice(start, end));
    const { mark, hasBacking } = this.#tiles[index];
    const before = mark ? undefined : copy(this.#audio.channelData);
    const backing = hasBacking ? undefined : this.#backing && copy(this.#backing);
    this.#deliver({
      ...curve,
      tile: { index, start, end: this.#seams[index + 1], after: after.slice(0, 2), before, backing },
    });
    this.#tiles[index] = { mark: this.#markOf(index, plan), plan, hasBacking: Boolean(this.#backing) };
  }
}
