import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { packedWasm } from './build-wasm.js';
import { bundleBrowser } from './bundle-browser.js';
import { bundleCli } from './bundle-cli.js';
import { fail, isStale, require, root } from './project.js';
import { run } from './run.js';

const dist = join(root, 'dist');
const typesFolder = 'types';

const entryPoints = {
  index: 'lib/index.ts',
  'batch-worker': 'lib/cli/batch/worker.ts',
  'spectrogram-thread': 'lib/cli/conversion/spectrogram-thread.ts',
  'device-process': 'lib/live/device-process.ts',
};

/** The report's script and styles are bundled now, because the installed package has no esbuild. */
const reportAssets = {
  name: 'report-assets',
  setup(build) {
    build.onLoad({ filter: /lib[\\/]page[\\/]assets\.ts$/ }, async () => {
      const { tsImport } = await import('tsx/esm/api');
      const { loadAssets } = await tsImport('../../lib/page/assets.ts', import.meta.url);
      return { contents: `export const loadAssets = async () => (${JSON.stringify(await loadAssets())});` };
    });
  },
};

/** Bundles lib/ into a flat dist/, because Node starts faster on a few files than on a hundred. */
export async function buildJs() {
  const common = {
    absWorkingDir: root,
    bundle: true,
    platform: 'node',
    target: 'node20.19',
    define: {
      PACKAGE_VERSION: JSON.stringify(require('../../package.json').version),
      PACKED_WASM: JSON.stringify(packedWasm()),
    },
    plugins: [reportAssets],
    write: false,
  };
  const library = { entryPoints, outdir: dist, splitting: true, format: 'esm', packages: 'external', keepNames: true };
  // Node itself takes the ES module under `require` too. This one is for loaders that cannot, such as Jest's.
  const commonJs = {
    entryPoints: [entryPoints.index],
    outfile: join(dist, 'index.cjs'),
    packages: 'external',
    define: { ...common.define, 'import.meta.url': 'undefined' },
    minifyWhitespace: true,
    lineLimit: 200,
  };
  try {
    const builds = await Promise.all(
      [library, commonJs].map((each) => require('esbuild').build({ ...common, ...each })),
    );
    const others = [await bundleCli(common, join(dist, 'cli.cjs')), ...(await bundleBrowser(dist))];
    replaceBundles([...builds.flatMap(({ outputFiles }) => outputFiles), ...others]);
  } catch (error) {
    fail(error.errors ? 'the JavaScript did not build.' : error.message);
  }
}

/** Leaves unchanged files alone, so that a build does not disturb a program that is running from dist/. */
function replaceBundles(files) {
  mkdirSync(dist, { recursive: true });
  for (const { path, contents } of files) {
    if (!existsSync(path) || !readFileSync(path).equals(contents)) writeFileSync(path, contents);
  }
  const wanted = new Set([typesFolder, ...files.map(({ path }) => basename(path))]);
  for (const name of readdirSync(dist)) {
    if (!wanted.has(name)) rmSync(join(dist, name), { recursive: true, force: true });
  }
}

/** Writes the declarations. Checking the types is left to `npm run typecheck`. */
export function buildTypes() {
  if (!isStale(`dist/${typesFolder}/index.d.ts`, ['lib', 'tsconfig.json'])) return;
  const outDir = join(dist, typesFolder);
  rmSync(outDir, { recursive: true, force: true });
  const tsc = require.resolve('typescript/bin/tsc');
  if (!run(process.execPath, [tsc, '--emitDeclarationOnly', '--noCheck', '--outDir', outDir])) {
    fail('the type declarations did not build.');
  }
  // As CommonJS they suit both kinds of caller, and an ES module's own entry only passes them on.
  writeFileSync(join(outDir, 'package.json'), '{ "type": "commonjs" }\n');
  writeFileSync(join(outDir, 'index.d.mts'), "export * from './index.js';\n");
  writeFileSync(join(outDir, 'web/index.d.mts'), "export * from './index.js';\n");
}
