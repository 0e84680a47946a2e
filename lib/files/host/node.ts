import { closeSync, existsSync, openSync, readFileSync, readSync } from 'node:fs';
import { inflateSync } from 'node:zlib';
import { messageOf } from '../../base/errors.ts';
import { useHost } from '../../base/host.ts';
import type { Addon } from '../../engine/addon.ts';
import { type Loader, UNBUILT_WASM_REMEDY, useLoaders } from '../../engine/factory.ts';
import { fileError } from '../bytes/file-error.ts';
import { pcmKernels } from '../pcm/kernels.ts';
import { openAudio } from '../source.ts';
import { inPackage, packageRequire, packageRoot, UNBUNDLING } from './package-root.ts';

declare const WebAssembly: { Module: new (bytes: Uint8Array) => object };

/** The build writes it into the library, for a bundle that is far from the package's files. */
declare const PACKED_WASM: string;

const wasmLoader: Loader<object> = {
  remedy: UNBUILT_WASM_REMEDY,
  load() {
    if (!packageRoot && PACKED_WASM) return new WebAssembly.Module(inflateSync(Buffer.from(PACKED_WASM, 'base64')));
    const path = inPackage('prebuilds/wasm32/intonate.wasm');
    if (!existsSync(path)) throw new Error('it is not built');
    return new WebAssembly.Module(readFileSync(path));
  },
};

const addonLoader: Loader<Addon> = {
  remedy: !packageRoot
    ? UNBUNDLING
    : 'To build it, install a C++20 compiler and CMake, then run "npm rebuild intonate" ("npm run build" in a clone).',
  load() {
    if (!packageRoot) throw new Error('a bundle cannot hold it');
    try {
      const addon = packageRequire()('node-gyp-build')(packageRoot);
      pcmKernels.native = addon;
      return addon;
    } catch (cause) {
      const [firstLine] = messageOf(cause).split('\n');
      const isMissing = firstLine.startsWith('No native build');
      throw new Error(isMissing ? `none is built for ${process.platform}-${process.arch}` : firstLine, { cause });
    }
  },
};

const READ_BYTES = 2 ** 16;

/** Stops just past the limit, because a pipe or a device has no size to ask for. */
function readStart(path: string, mostBytes: number): Buffer {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, 'r');
    const chunks: Buffer[] = [];
    const chunk = Buffer.alloc(READ_BYTES);
    for (let total = 0, count = 1; count > 0 && total <= mostBytes; total += count) {
      count = readSync(descriptor, chunk);
      chunks.push(Buffer.from(chunk.subarray(0, count)));
    }
    return Buffer.concat(chunks);
  } catch (error) {
    throw fileError('read', path, error);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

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
