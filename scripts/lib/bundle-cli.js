import { createHash } from 'node:crypto';
import { require } from './project.js';

/** Every run needs this one. The other dependencies stay in node_modules until they are used. */
const BUNDLED = ['commander'];

/** Commander loads child_process for subcommands that are other programs, which costs 5 ms. We have none. */
const lateChildProcess = {
  name: 'late-child-process',
  setup(build) {
    build.onResolve({ filter: /^node:child_process$/ }, ({ importer }) =>
      /[\\/]commander[\\/]/.test(importer) ? { path: 'child-process', namespace: 'late' } : undefined,
    );
    build.onLoad({ filter: /./, namespace: 'late' }, () => ({
      contents: "exports.spawn = (...parts) => require('node:child_process').spawn(...parts);",
    }));
  },
};

/** ASCII is read several times faster. esbuild escapes the rest, but not in patterns or tagged templates. */
const toAscii = (code) =>
  code.replace(/[\u0080-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);

/** The command line as one script, in the form that bin/intonate.js runs. Its first line is its hash. */
export async function bundleCli(common, path) {
  const { outputFiles } = await require('esbuild').build({
    ...common,
    entryPoints: ['lib/cli/main.ts'],
    format: 'cjs',
    external: Object.keys(require('../../package.json').dependencies).filter((name) => !BUNDLED.includes(name)),
    define: { ...common.define, PACKED_WASM: '""', 'import.meta.url': 'importUrl' },
    minifyWhitespace: true,
    lineLimit: 200,
    plugins: [...common.plugins, lateChildProcess],
  });
  // A script from V8's code cache has no module of its own to import from, so it borrows the launcher's.
  const body = toAscii(outputFiles[0].text).replace(/\bimport\("/g, 'importModule("');
  const hash = createHash('sha256').update(body).digest('hex').slice(0, 16);
  return { path, contents: Buffer.from(`// ${hash}\n(function (require, importModule, importUrl) {\n${body}})\n`) };
}
