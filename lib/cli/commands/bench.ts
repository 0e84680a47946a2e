import type { Command } from 'commander';
import { checkOptions } from '../../job/check.ts';
import type { Declarations } from '../../job/declarations.ts';
import { flagOf } from '../../job/declarations.ts';
import { number } from '../../job/kinds.ts';
import type { Speed } from '../demo/speed.ts';
import { JSON_OPTION } from '../file-options.ts';
import { addFlags, type Flags, valuesOf } from '../flags.ts';
import { withProgress } from '../progress.ts';
import { print, printJson, printTable } from '../terminal.ts';

const OPTIONS = {
  seconds: { kind: number(1, 600), value: 'N', default: 20, help: 'of singing, for each case' },
  ...JSON_OPTION,
} satisfies Declarations;

const ENGINES = ['native', 'wasm', 'js'] as const;

const timesOf = (speed?: Speed): string => (speed ? `${Math.round(speed.timesRealTime)}x` : '-');
const ratioOf = (speed: Speed | undefined, js: Speed): string =>
  speed ? (speed.timesRealTime / js.timesRealTime).toFixed(1) : '-';
const blocksOf = (speed?: Speed): string =>
  speed ? `${speed.slowBlockMs.toFixed(3)} / ${speed.worstBlockMs.toFixed(3)}` : '-';

export function addBench(program: Command): void {
  addFlags(program.command('bench'), { Options: OPTIONS })
    .description('time the native, WebAssembly and JavaScript engines side by side')
    .action(async (flags: Flags) => {
      const { seconds, json } = checkOptions(OPTIONS, valuesOf(flags, OPTIONS), flagOf);
      const { compareEngines } = await import('../demo/speed.ts');
      const result = await withProgress(true, (onProgress) => compareEngines(seconds, onProgress));
      if (json) return printJson(result);
      const { sampleRate, blockFrames, instructions = 'no addon', cases } = result;
      await print(`${seconds} s of singing at ${sampleRate} Hz (${instructions}). Speeds are in times real time.\n\n`);
      await printTable([
        ['case', ...ENGINES, 'native/js', 'wasm/js'],
        ...cases.map(({ name, native, wasm, js }) => [
          name,
          ...[native, wasm, js].map(timesOf),
          ratioOf(native, js),
          ratioOf(wasm, js),
        ]),
      ]);
      const blockMs = ((1000 * blockFrames) / sampleRate).toFixed(2);
      await print(
        `\nMilliseconds for ${blockFrames} frames, which last ${blockMs} ms: 99.9 % of blocks / the worst.\n\n`,
      );
      await printTable([
        ['case', ...ENGINES],
        ...cases.map((each) => [each.name, ...ENGINES.map((engine) => blocksOf(each[engine]))]),
      ]);
      if (!cases[0].wasm) await print('\nThe WebAssembly is not built. In a clone, "npm run build:wasm" builds it.\n');
    });
}
