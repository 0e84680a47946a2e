import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { inPackage } from '../../lib/files/host/package-root.ts';
import { readAudio, writeAudio } from '../../lib/files/whole-file.ts';
import { sing } from '../../lib/music/synth/singer.ts';
import { centsFrom, cut } from '../support/measure.ts';
import type { Machine } from './machine.ts';

const A3 = 57;
const STAND_INS = { native: undefined, wasm: 'WebAssembly', js: 'JavaScript' };

/** Before the suite's tests, makes a project with a flat note in it and runs `npm install` with these arguments. */
export function installOn(machine: Machine, installArguments: () => string[]): void {
  beforeAll(async () => {
    cpSync(inPackage('test/package/consumer'), machine.folder, { recursive: true });
    await writeAudio(machine.path('flat.wav'), sing([{ pitch: A3 - 0.3, seconds: 1 }]));
    await machine.run('npm', 'install', ...installArguments());
  });
  afterAll(() => machine.remove());
}

/** Declares a test for each way of using the installed package. `engine` gives the one that should run. */
export function itWorksOn(machine: Machine, engine: () => keyof typeof STAND_INS): void {
  const expectWarningIfSlow = (stderr: string) => {
    expect(/the slower (\w+) engine/.exec(stderr)?.[1]).toBe(STAND_INS[engine()]);
  };
  const npx = (...args: string[]) => machine.run('npx', '--no', '--', 'intonate', ...args);
  const expectInTune = async (file: string) => {
    expect(Math.abs(centsFrom(A3, cut(await readAudio(machine.path(file)), 0.3, 0.8)))).toBeLessThan(1);
  };

  it.each(['import.mjs', 'require.cjs', 'worker.mjs'])('%s tunes a note on the expected engine', async (program) => {
    const { stdout, stderr } = await machine.run('node', program, 'flat.wav', `${program}.wav`);
    expect(stdout.trim()).toBe(engine());
    expectWarningIfSlow(stderr);
    await expectInTune(`${program}.wav`);
  });

  it('strict TypeScript compiles, as a module, as CommonJS and for a page, and its mistakes do not', async () => {
    const typeRoots = inPackage('node_modules/@types');
    const tsc = inPackage('node_modules/typescript/bin/tsc');
    await machine.run('node', tsc, '--typeRoots', typeRoots);
    await machine.run('node', tsc, '--project', 'tsconfig.page.json');
  });

  it('npx tunes a note on the expected engine', async () => {
    const { stderr } = await npx('tune', 'flat.wav', 'npx.wav', '--preset', 'hard');
    expectWarningIfSlow(stderr);
    await expectInTune('npx.wav');
  });

  it.each(['flac', 'mp3'])('npx writes and reads %s', async (extension) => {
    await npx('tune', 'flat.wav', `packed.${extension}`, '--preset', 'hard');
    await npx('tune', `packed.${extension}`, `${extension}.wav`, '--amount', '0');
    await expectInTune(`${extension}.wav`);
  });

  it('npx writes a report with its script and styles inside', async () => {
    await npx('tune', 'flat.wav', 'reported.wav', '--report', 'report.html');
    const page = readFileSync(machine.path('report.html'), 'utf8');
    expect(page).toMatch(/<style>[^<]*\{/);
    const script = [...page.matchAll(/<script>(.*?)<\/script>/gs)].map(([, text]) => text).join('\n');
    expect(script).toContain('addEventListener');
    writeFileSync(machine.path('report.js'), script);
    await machine.run('node', '--check', 'report.js');
  });
}
