import { host } from '../base/host.ts';
import type { Planes } from '../base/planes.ts';
import { cutPlanes, slicePlanes } from '../base/planes.ts';
import type { Core } from './core.ts';

const LONGEST_TURN_MS = 2;

/** Shares the event loop, in a loop over slices of work. */
export class TimeSlice {
  /** Slices that take each engine a small part of a turn. */
  static readonly JS_FRAMES = 256;
  static readonly NATIVE_FRAMES = 8192;
  #end = 0;

  get isOver(): boolean {
    return performance.now() > this.#end;
  }

  async next(): Promise<void> {
    await host.nextTurn();
    this.#end = performance.now() + LONGEST_TURN_MS;
  }
}

/** Processes on the thread pool where the core can, and otherwise in short turns of the event loop. */
export async function processAsync(core: Core, input: Planes, output: Planes): Promise<number> {
  if (core.processAsync) return core.processAsync(input, output);
  const turns = new TimeSlice();
  let written = 0;
  for (const slice of slicePlanes(input, TimeSlice.JS_FRAMES)) {
    if (turns.isOver) await turns.next();
    written += core.process(slice, cutPlanes(output, written));
  }
  return written;
}
