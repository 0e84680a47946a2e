import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { packedWasm } from './build-wasm.js';
import { require, root } from './project.js';

/** Only the command line prints an option's help. */
const withoutHelp = {
  name: 'without-help',
  setup(build) {
    build.onLoad({ filter: /job[\\/]declarations\.ts$/ }, ({ path }) => ({
      contents: readFileSync(path, 'utf8').replace(/help: (['"`]).*?\1(?=,| })/g, "help: ''"),
      loader: 'ts',
    }));
  },
};

/** The members of the twin's classes whose names may be shortened, since nothing else uses those words. */
function twinMembers() {
  const paths = readdirSync(join(root, 'lib'), { recursive: true }).filter((path) => path.endsWith('.ts'));
  const textOf = (isTwin) =>
    paths
      .filter((path) => path.startsWith(join('engine', 'js')) === isTwin)
      .map((path) => readFileSync(join(root, 'lib', path), 'utf8'))
      .join('\n');
  const taken = new Set(textOf(false).match(/\w+/g));
  const names = textOf(true).match(/(?<=^ {2}(?:private )?(?:readonly )?)\w+(?= = |: |\()/gm);
  const isFree = (name) => !taken.has(name) && ![Math, [], new Float32Array(), new Map()].some((own) => name in own);
  return new RegExp(`^(${names.filter(isFree).join('|')})$`);
}

/** The text of one bundle. Each of `texts` is written in wherever the code names it. */
async function bundle(entry, texts = {}, options = {}) {
  const { outputFiles } = await require('esbuild').build({
    absWorkingDir: root,
    entryPoints: [entry],
    bundle: true,
    minify: true,
    target: 'es2022',
    define: Object.fromEntries(Object.entries(texts).map(([name, text]) => [name, JSON.stringify(text)])),
    plugins: [withoutHelp],
    write: false,
    ...options,
  });
  return outputFiles[0].text;
}

/** `intonate/web` as one module, which carries its worklet and its WebAssembly. */
export const bundleWeb = async (wasm) =>
  bundle(
    'lib/web/index.ts',
    { PACKED_WASM: wasm, WORKLET_SOURCE: await bundle('lib/web/worklet.ts', {}, { mangleProps: twinMembers() }) },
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
