import { join } from 'node:path';
import { packedWasm } from './build-wasm.js';
import { require, root } from './project.js';

/** The text of one bundle. Each of `texts` is written in wherever the code names it. */
async function bundle(entry, texts = {}, options = {}) {
  const { outputFiles } = await require('esbuild').build({
    absWorkingDir: root,
    entryPoints: [entry],
    bundle: true,
    minify: true,
    target: 'es2022',
    define: Object.fromEntries(Object.entries(texts).map(([name, text]) => [name, JSON.stringify(text)])),
    write: false,
    ...options,
  });
  return outputFiles[0].text;
}

/** `intonate/web` as one module, which carries its worklet and its WebAssembly. */
export const bundleWeb = async (wasm) =>
  bundle(
    'lib/web/index.ts',
    { PACKED_WASM: wasm, WORKLET_SOURCE: await bundle('lib/web/worklet.ts') },
    { format: 'esm' },
  );

/** The files of dist/ that run in a browser. */
export async function bundleBrowser(dist) {
  const wasm = packedWasm();
  const worker = await bundle('lib/page/editor/backend/worker.ts', { PACKED_WASM: wasm });
  const texts = {
    'web.js': await bundleWeb(wasm),
    'editor.js': await bundle('lib/page/editor/script/main.ts', {
      BACKEND_SOURCE: worker,
      PLAYBACK_SOURCE: await bundle('lib/page/editor/sound/worklet.ts'),
    }),
    'editor.css': await bundle('lib/page/styles/editor.css'),
  };
  return Object.entries(texts).map(([name, text]) => ({ path: join(dist, name), contents: Buffer.from(text) }));
}
