import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { deflateSync } from 'node:zlib';
import { fail, isStale, note, requireAll, root } from './project.js';
import { capture, run } from './run.js';

const wasmPath = 'prebuilds/wasm32/intonate.wasm';

const DEBIAN_PACKAGES =
  'clang-19 lld-19 wasi-libc libc++-19-dev-wasm32 libc++abi-19-dev-wasm32 libclang-rt-19-dev-wasm32';
const TARGET = ['--target=wasm32-wasi', '-std=c++20', '-fno-exceptions'];
const KERNELS = join('native', 'kernels', 'kernels.cpp');
const FLAGS = [
  ...['-flto', '-msimd128', '-mbulk-memory', '-mnontrapping-fptoint', '-fno-rtti'],
  ...['-Wall', '-Wextra', '-fno-math-errno', '-fno-trapping-math', '-fopenmp-simd', '-Inative'],
  ...['-DINTONATE_KERNELS=kernels_baseline', '-DINTONATE_SET="simd128"', '-DINTONATE_LANES=4'],
  ...(requireAll ? ['-Werror'] : []),
];
// With the stack at the bottom of memory, an overflow traps and spoils nothing.
const LINK = ['-mexec-model=reactor', '-Wl,--strip-all,--stack-first,-z,stack-size=262144'];

/**
 * Compiles the engine to WebAssembly, if it has changed. Without a compiler for that it does nothing, unless the module
 * is `required`.
 */
export function buildWasm({ required = requireAll } = {}) {
  if (!isStale(wasmPath, ['native', 'binding/wasm', 'scripts/lib/build-wasm.js'])) return;
  const output = join(root, wasmPath);
  const part = `${output}.part`;
  mkdirSync(dirname(output), { recursive: true });
  const compiler = compilers().find(
    (name) => capture(name, [...TARGET, ...LINK, 'scripts/probe/wasm.cpp', '-o', part]).ok,
  );
  if (!compiler) {
    // An old module would not match the TypeScript that calls it.
    rmSync(dirname(output), { recursive: true });
    if (!required) return;
    fail(
      `found no compiler for WebAssembly. On Debian, run "apt-get install ${DEBIAN_PACKAGES}". ` +
        'Elsewhere, unpack the WASI SDK (https://github.com/WebAssembly/wasi-sdk) and set WASI_SDK_PATH to its folder.',
    );
  }
  note('compiling the WebAssembly');
  // A page has to download it, so only the kernels are compiled for speed, and the rest for size.
  const kernels = `${part}.o`;
  const compile = (...flags) => run(compiler, [...TARGET, ...FLAGS, ...flags]);
  const isBuilt =
    compile('-O3', '-c', KERNELS, '-o', kernels) && compile('-Os', ...LINK, kernels, ...sources(), '-o', part);
  rmSync(kernels, { force: true });
  if (!isBuilt) fail('the WebAssembly did not build.');
  renameSync(part, output);
}

/** The module as bundles carry it: deflated, since Base64 would defeat a server's own compression. Empty if it is not built. */
export function packedWasm() {
  const path = join(root, wasmPath);
  return existsSync(path) ? deflateSync(readFileSync(path), { level: 9, memLevel: 7 }).toString('base64') : '';
}

function compilers() {
  const sdk = process.env.WASI_SDK_PATH;
  return sdk ? [join(sdk, 'bin', 'clang++')] : ['clang++-19', 'clang++'];
}

/** Devices have no place in the module. The others that are left out run as their twins there. */
const sources = () =>
  ['native', 'binding/wasm']
    .flatMap((folder) => readdirSync(join(root, folder), { recursive: true }).map((name) => join(folder, name)))
    .filter(
      (path) => path.endsWith('.cpp') && path !== KERNELS && !/^native.(live|feedback|fixed_point|take)\b/.test(path),
    )
    .sort();
