import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { publint } from 'publint';
import { beforeAll, describe, expect, it } from 'vitest';
import { inPackage } from '../../lib/files/host/package-root.ts';
import { scratchFolder } from '../support/scratch.ts';
import { Machine } from './machine.ts';
import { installOn, itWorksOn } from './usage.ts';

/** Each entry point carries the WebAssembly, so that it can be bundled. */
const MOST_PACKED_BYTES = 2_100_000;
/** A checkout where `npm run build:release` has run also packs binaries for other platforms. */
const MOST_BYTES_PER_BINARY = 350_000;

const scratch = scratchFolder();
let packed: { filename: string; size: number; files: { path: string }[] };
const tarball = () => scratch(packed.filename);

beforeAll(() => {
  const listing = execFileSync('npm', ['pack', '--json', '--pack-destination', scratch()], { cwd: inPackage('') });
  [packed] = JSON.parse(listing.toString());
});

describe('the tarball', () => {
  it('holds a prebuild and the licences, and is small', () => {
    const paths = packed.files.map(({ path }) => path);
    expect(paths).toContainEqual(expect.stringMatching(`^prebuilds/${process.platform}-${process.arch}/.*\\.node$`));
    expect(paths).toEqual(expect.arrayContaining(['LICENSE', 'THIRD-PARTY-NOTICES.md']));
    const otherBinaries = paths.filter((path) => /\.(node|dll|dylib)$/.test(path)).length - 1;
    expect(packed.size).toBeLessThan(MOST_PACKED_BYTES + otherBinaries * MOST_BYTES_PER_BINARY);
  });

  it('satisfies publint', async () => {
    const pack = { tarball: new Uint8Array(readFileSync(tarball())).buffer };
    expect((await publint({ pack, level: 'warning' })).messages).toEqual([]);
  });
});

describe.each([
  { how: 'with no compiler', compiler: false, flags: [] },
  { how: 'with --ignore-scripts', compiler: true, flags: ['--ignore-scripts'] },
])('the tarball, installed $how', ({ compiler, flags }) => {
  const machine = new Machine({ compiler });
  installOn(machine, () => [tarball(), ...flags]);
  itWorksOn(machine, () => 'native');
});

describe('the tarball, on a platform that it has no addon for', () => {
  const machine = new Machine({ compiler: false });
  installOn(machine, () => [tarball(), '--ignore-scripts', '--omit=optional']);
  beforeAll(() => {
    rmSync(machine.path(`node_modules/intonate/prebuilds/${process.platform}-${process.arch}`), { recursive: true });
  });
  itWorksOn(machine, () => (packed.files.some(({ path }) => path.endsWith('.wasm')) ? 'wasm' : 'js'));
});

describe('the tarball, installed with a compiler', () => {
  const machine = new Machine({ compiler: true });
  installOn(machine, () => [tarball(), '--omit=optional']);

  it('takes the prebuild and compiles nothing', () => {
    expect(existsSync(machine.path('node_modules/intonate/prebuilds'))).toBe(true);
    expect(existsSync(machine.path('node_modules/intonate/build'))).toBe(false);
  });
});
