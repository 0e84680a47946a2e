import { useHost } from '../../base/host.ts';
import { useLoaders } from '../../engine/factory.ts';
import { readStart } from '../bytes/document.ts';
import { openAudio } from '../source.ts';
import { addonLoader } from './addon-loader.ts';
import { wasmLoader } from './wasm-loader.ts';

/** Hands the core what it needs of Node. Each entry point calls this first. */
export function runOnNode(): void {
  useLoaders(wasmLoader, addonLoader);
  useHost({
    readFile: readStart,
    openAudio: (source, onWarning) => openAudio(source, { onWarning }),
    warn: (message) => process.emitWarning(message, 'IntonateWarning'),
    nextTurn: () => new Promise(setImmediate),
  });
}
