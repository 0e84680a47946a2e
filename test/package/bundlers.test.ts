import { execFile } from 'node:child_process';
import { copyFileSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';
import { build } from 'vite';
import { beforeAll, describe, expect, it } from 'vitest';
import { inPackage } from '../../lib/files/host/package-root.ts';
import { readAudio, writeAudio } from '../../lib/index.ts';
import { hasAddon, hasWasm } from '../support/engines.ts';
import { centsFrom, cut } from '../support/measure.ts';
import { scratchFolder } from '../support/scratch.ts';
import { A3, note } from '../support/signals.ts';

const [inProject, elsewhere] = [scratchFolder(), scratchFolder()];
const standIn = hasWasm ? 'wasm' : 'js';

beforeAll(async () => {
  mkdirSync(inProject('node_modules'));
  symlinkSync(inPackage(''), inProject('node_modules/intonate'), 'junction');
  await writeAudio(inProject('flat.mp3'), note(A3 - 0.3));
});

describe.each([
  ['esm', 'import.mjs', 'mjs'],
  ['cjs', 'require.cjs', 'cjs'],
])('a server that esbuild bundles as %s', (format, program, extension) => {
  async function runIn(folder) {
    const [outfile, output] = [folder(`server.${extension}`), folder(`${format}.wav`)];
    copyFileSync(inPackage(`test/package/consumer/${program}`), inProject(program));
    const options = { bundle: true, platform: 'node', logLevel: 'silent' };
    buildSync({ ...options, entryPoints: [inProject(program)], format, outfile });
    const { stdout, stderr } = await promisify(execFile)(process.execPath, [outfile, inProject('flat.mp3'), output]);
    expect(Math.abs(centsFrom(A3, cut(await readAudio(output), 0.3, 0.8)))).toBeLessThan(1);
    return [stdout.trim(), stderr.match(/IntonateWarning.*/g)];
  }

  it('runs alone, and says once how to get the native engine back', async () => {
    expect(await runIn(elsewhere)).toEqual([standIn, [expect.stringContaining('--external:intonate')]]);
  });

  it.runIf(hasAddon)('finds the native engine where the package lies beside it', async () => {
    expect(await runIn(inProject)).toEqual(['native', null]);
  });
});

it('a page that only makes a tuner node ships under 130 KB, gzipped', async () => {
  const script = "import { createTunerNode } from 'intonate/web'; createTunerNode(new AudioContext());";
  writeFileSync(inProject('index.html'), `<script type="module">${script}</script>`);
  await build({ root: inProject(), logLevel: 'silent' });
  const files = readdirSync(inProject('dist/assets')).map((name) => readFileSync(inProject(`dist/assets/${name}`)));
  expect(gzipSync(Buffer.concat(files)).length).toBeLessThan(130_000);
});
