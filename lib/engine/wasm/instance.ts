import { IntonateError } from '../../base/errors.ts';
import { MAX_CHANNELS } from '../../base/limits.ts';

/** The little that is used of the global, which Node's types leave out. */
declare const WebAssembly: {
  Instance: new (module: object, imports: object) => { exports: unknown };
};

/** What binding/wasm/exports.cpp exports. Handles and pointers are byte offsets, and 0 means a fault. */
interface Exports {
  memory: { buffer: ArrayBuffer };
  _initialize(): void;
  allocate(bytes: number): number;
  release(pointer: number): void;
  fault(): number;
  create(config: number): number;
  destroy(handle: number): void;
  use(handle: number, settings: number): number;
  setTempo(handle: number, tempo: number): void;
  process(handle: number, input: number, frames: number, output: number, stride: number): number;
  takeReadings(handle: number, rows: number, most: number): number;
}

/** Samples cross over in slices of this many frames, which the slowest tempo makes four times as long. */
export const SLICE_FRAMES = 2048;
export const STRIDE = 4 * SLICE_FRAMES + 16;
const PLANES_BYTES = 4 * MAX_CHANNELS * STRIDE;

/** See binding/wasm/runtime.cpp. Some versions of the C++ library also call on the system, to print their last words. */
const IMPORTS = { Math, wasi_snapshot_preview1: new Proxy({}, { get: () => () => 0 }) };

/** One memory, with the engines that live in it. They run one at a time, so they share the room for crossing over. */
export class Instance {
  readonly exports: Exports;
  readonly input: number;
  readonly output: number;
  engines = 0;
  #floats = new Float32Array();
  #doubles = new Float64Array();

  constructor(module: object) {
    this.exports = new WebAssembly.Instance(module, IMPORTS).exports as Exports;
    this.exports._initialize();
    this.input = this.#allocate(PLANES_BYTES);
    this.output = this.#allocate(PLANES_BYTES);
  }

  /** Growing the memory empties every view of it. */
  get floats(): Float32Array {
    if (this.#floats.length === 0) this.#floats = new Float32Array(this.exports.memory.buffer);
    return this.#floats;
  }

  get doubles(): Float64Array {
    if (this.#doubles.length === 0) this.#doubles = new Float64Array(this.exports.memory.buffer);
    return this.#doubles;
  }

  /** Makes a call with a copy of the numbers, and throws its fault if it has one. */
  callWith(numbers: ArrayLike<number>, call: (pointer: number) => number): number {
    const pointer = this.#allocate(8 * numbers.length);
    try {
      this.doubles.set(numbers, pointer >>> 3);
      return call(pointer) || this.throwFault();
    } finally {
      this.exports.release(pointer);
    }
  }

  throwFault(): never {
    const text = new Uint8Array(this.exports.memory.buffer, this.exports.fault());
    throw new RangeError(String.fromCharCode(...text.subarray(0, text.indexOf(0))));
  }

  #allocate(bytes: number): number {
    const pointer = this.exports.allocate(bytes);
    if (!pointer) throw new IntonateError('ERR_INTONATE_LIMIT', 'the WebAssembly engine is out of memory.');
    return pointer;
  }
}
