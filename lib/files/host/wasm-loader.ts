import { existsSync, readFileSync } from 'node:fs';
import { inflateSync } from 'node:zlib';
import { type Loader, UNBUILT_WASM_REMEDY } from '../../engine/factory.ts';
import { inPackage, packageRoot } from './package-root.ts';

declare const WebAssembly: { Module: new (bytes: Uint8Array) => object };

/** The build writes it into the library, for a bundle that is far from the package's files. */
declare const PACKED_WASM: string;

export const wasmLoader: Loader<object> = {
  remedy: UNBUILT_WASM_REMEDY,
  load() {
    if (!packageRoot && PACKED_WASM) return new WebAssembly.Module(inflateSync(Buffer.from(PACKED_WASM, 'base64')));
    const path = inPackage('prebuilds/wasm32/intonate.wasm');
    if (!existsSync(path)) throw new Error('it is not built');
    return new WebAssembly.Module(readFileSync(path));
  },
};
