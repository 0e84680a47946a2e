import type { Planes } from '../../base/planes.ts';
import { type Config, type Core, KEPT_READINGS, READING_FIELDS, type Settings } from '../core.ts';
import { type Instance, SLICE_FRAMES, STRIDE } from './instance.ts';
import { numbersOfConfig, numbersOfSettings } from './numbers.ts';

/** Frees an engine that was dropped without being closed. */
const finalizers = new FinalizationRegistry<() => void>((free) => free());

/** One engine in a WebAssembly memory. Samples are copied by loops, because a view of a part would be garbage. */
export class WasmCore implements Core {
  readonly #instance: Instance;
  readonly #channels: number;
  readonly #writes: boolean;
  readonly #free: () => void;
  #handle: number;
  #stretches: boolean;

  /** `onFreed` is called when its memory has been given back. */
  constructor(instance: Instance, config: Config, settings: Settings, onFreed: () => void) {
    this.#instance = instance;
    this.#channels = config.channels;
    this.#writes = config.method !== 'track';
    this.#stretches = config.tempo !== 1;
    this.#handle = instance.callWith(numbersOfConfig(config), instance.exports.create);
    this.#free = freeing(instance, this.#handle, onFreed);
    instance.engines++;
    finalizers.register(this, this.#free, this);
    this.use(settings);
  }

  use(settings: Settings): void {
    const handle = this.#open();
    this.#instance.callWith(numbersOfSettings(settings), (pointer) => this.#instance.exports.use(handle, pointer));
  }

  setTempo(tempo: number): void {
    if (!(tempo >= 0.25 && tempo <= 4)) throw new RangeError('the tempo is out of range');
    this.#stretches = true;
    this.#instance.exports.setTempo(this.#open(), tempo);
  }

  process(input: Planes, output: Planes, start = 0, end = input[0].length): number {
    const { exports, floats, input: inputAt, output: outputAt } = this.#instance;
    const handle = this.#open();
    const first = this.#stretches ? 0 : start;
    let next = first;
    for (let from = start; from < end; from += SLICE_FRAMES) {
      const frames = Math.min(SLICE_FRAMES, end - from);
      for (let channel = 0; channel < this.#channels; channel++)
        copy(input[channel], from, floats, (inputAt >>> 2) + channel * STRIDE, frames);
      const written = exports.process(handle, inputAt, frames, outputAt, STRIDE);
      for (let channel = 0; this.#writes && channel < this.#channels; channel++)
        copy(floats, (outputAt >>> 2) + channel * STRIDE, output[channel], next, written);
      next += written;
    }
    return next - first;
  }

  takeReadings(rows: Float64Array): number {
    const { exports, doubles, output } = this.#instance;
    const most = Math.min(KEPT_READINGS, Math.floor(rows.length / READING_FIELDS));
    const count = exports.takeReadings(this.#open(), output, most);
    for (let at = 0; at < count * READING_FIELDS; at++) rows[at] = doubles[(output >>> 3) + at];
    return count;
  }

  close(): void {
    if (finalizers.unregister(this)) this.#free();
    this.#handle = 0;
  }

  #open(): number {
    if (!this.#handle) throw new Error('the engine is closed');
    return this.#handle;
  }
}

/** Made outside the class, so that it does not keep the core alive. */
const freeing = (instance: Instance, handle: number, onFreed: () => void) => (): void => {
  instance.exports.destroy(handle);
  instance.engines--;
  onFreed();
};

function copy(source: Float32Array, from: number, target: Float32Array, to: number, count: number): void {
  for (let at = 0; at < count; at++) target[to + at] = source[from + at];
}
