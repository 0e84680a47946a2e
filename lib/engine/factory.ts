// The one place that knows which engines there are.
import { IntonateError, messageOf } from '../base/errors.ts';
import { emitWarning } from '../base/host.ts';
import type { Addon, Compiled } from './addon.ts';
import type { Config, Core, Settings } from './core.ts';
import { createTwin } from './js/engine.ts';
import { fromModule } from './wasm/wasm.ts';

export type EngineName = 'native' | 'wasm' | 'js';

/** How the host gets at a form of the C++ engine. `load` throws the reason why it cannot. */
export interface Loader<Loaded> {
  load(): Loaded;
  remedy: string;
}

export const UNBUILT_WASM_REMEDY =
  "A release's tarball has it. From a clone or a git URL it is built only where Clang has WASI's libraries: see docs/install.md.";

/** Loads once, when it is first asked. */
class LazyEngine<Loaded> {
  readonly #title: string;
  readonly #loader: Loader<Loaded>;
  #attempt: { loaded?: Loaded; error?: unknown } | undefined;

  constructor(title: string, loader: Loader<Loaded>) {
    this.#title = title;
    this.#loader = loader;
  }

  load(): Loaded | undefined {
    try {
      this.#attempt ??= { loaded: this.#loader.load() };
    } catch (error) {
      this.#attempt = { error };
    }
    return this.#attempt.loaded;
  }

  require(need: string): Loaded {
    const loaded = this.load();
    if (loaded) return loaded;
    const cause = this.#attempt?.error;
    const message = `${need} needs ${this.#title}, which did not load (${messageOf(cause)}). ${this.#loader.remedy}`;
    throw new IntonateError('ERR_INTONATE_NATIVE', message, { cause });
  }

  warnOf(standIn: string): void {
    const failure = `${this.#title} did not load (${messageOf(this.#attempt?.error)})`;
    emitWarning(`${failure}, so the slower ${standIn} engine is running. ${this.#loader.remedy}`);
  }
}

const NO_ADDON: Loader<Addon> = {
  load() {
    throw new Error('only Node can load it');
  },
  remedy: 'Use the engine "wasm" or "auto".',
};

let native: LazyEngine<Addon>;
let wasm: LazyEngine<Compiled>;
/** The one that `auto` warns of, when it has to do without. */
let expected: LazyEngine<Compiled> | undefined;

/** `module` loads a `WebAssembly.Module`. A browser has no `addon`. */
export function useLoaders(module: Loader<object>, addon?: Loader<Addon>): void {
  wasm = new LazyEngine('the WebAssembly engine', { ...module, load: () => fromModule(module.load()) });
  native = new LazyEngine('the native addon', addon ?? NO_ADDON);
  expected = addon ? native : wasm;
}

export const nameOfEngine = (compiled: Compiled | undefined): EngineName =>
  compiled ? (compiled.name ?? 'native') : 'js';

export const createCore = (config: Config, settings: Settings, compiled: Compiled | undefined): Core =>
  compiled ? new compiled.Engine(config, settings) : createTwin(config, settings);

export const loadAddon = (): Addon | undefined => native.load();
export const loadWasm = (): Compiled | undefined => wasm.load();

/** `need` completes "… needs the native addon". */
export const requireAddon = (need: string): Addon => native.require(need);

/** The C++ engine, or undefined where the twin is to run. */
export function chooseCompiled(wish: EngineName | 'auto'): Compiled | undefined {
  if (wish === 'js') return undefined;
  if (wish !== 'auto') return (wish === 'native' ? native : wasm).require(`the engine "${wish}"`);
  const compiled = native.load() ?? wasm.load();
  if (expected && !expected.load()) expected.warnOf(compiled ? 'WebAssembly' : 'JavaScript');
  expected = undefined;
  return compiled;
}
