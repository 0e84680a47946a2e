import { IntonateError, messageOf } from '../../base/errors.ts';
import { isBundled, packageRequire } from '../host/package-root.ts';

/** Runs a call into a codec library, and words whatever that throws on bad data. */
export async function decodeOrExplain<Result>(name: string, decode: () => Result | Promise<Result>): Promise<Result> {
  try {
    return await decode();
  } catch (error) {
    if (error instanceof IntonateError) throw error;
    throw new IntonateError('ERR_INTONATE_FORMAT', `${name} is too damaged to decode (${messageOf(error)}).`, {
      cause: error,
    });
  }
}

let loading = 0;
let isLent = false;

/** The libraries have CommonJS parts. A bundler that moves those into an ES module leaves them to look for a global `require`. */
export async function importCodec<Module>(load: () => Promise<Module>): Promise<Module> {
  loading++;
  if (isBundled && !('require' in globalThis)) isLent = Reflect.set(globalThis, 'require', packageRequire());
  try {
    return await load();
  } finally {
    if (--loading === 0 && isLent) isLent = !Reflect.deleteProperty(globalThis, 'require');
  }
}

declare const WebAssembly: { Memory: new (limits: { initial: number }) => object };

/** The codec libraries are WebAssembly, and fail where nothing can catch it. Returns what would stop one, if anything. */
export function obstacleToCodecs(): string | undefined {
  if (typeof WebAssembly === 'undefined') return 'this Node runs without WebAssembly';
  try {
    return void new WebAssembly.Memory({ initial: 1 });
  } catch {
    return 'its codec cannot reserve memory (lift ulimit -v, or set NODE_OPTIONS=--disable-wasm-trap-handler)';
  }
}
