import { describe, IntonateError } from '../base/errors.ts';
import { type Host, useHost } from '../base/host.ts';
import { UNBUILT_WASM_REMEDY, useLoaders } from '../engine/factory.ts';

export const UNBUILT = 'it is not built';

export function refusePath(path: string): never {
  const message = `a browser cannot open the path ${describe(path)}. Give the bytes of the file, as a Uint8Array.`;
  throw new IntonateError('ERR_INTONATE_FILE', message);
}

/** Hands the core what it needs of a page, a worker or a worklet. `wasm` may be the reason why there is no module. */
export function runInBrowser(wasm: WebAssembly.Module | string, own: Partial<Host> = {}): void {
  useLoaders({
    remedy:
      wasm === UNBUILT
        ? UNBUILT_WASM_REMEDY
        : "It needs SIMD, and 'wasm-unsafe-eval' where the page has a Content-Security-Policy.",
    load() {
      if (typeof wasm === 'string') throw new Error(wasm);
      return wasm;
    },
  });
  useHost({
    readFile: refusePath,
    openAudio: async (source) => refusePath(String(source)),
    warn: (message) => console.warn(`intonate: ${message}`),
    nextTurn,
    ...own,
  });
}

/** A timer would wait for 4 ms, and for a second in a tab that is hidden. */
export function nextTurn(): Promise<void> {
  const { port1, port2 } = new MessageChannel();
  return new Promise((resolve) => {
    port1.onmessage = () => {
      port1.close();
      resolve();
    };
    port2.postMessage(null);
  });
}
