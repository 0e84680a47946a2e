import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { Command, InvalidArgumentError, Option } from 'commander';

export interface Arguments {
  clips?: string;
  takes?: string[];
  inKey?: string[];
  against?: string;
  seconds: number;
  only?: string[];
  json?: boolean;
  write?: boolean;
}

/** Long enough that starting a process is a small part of the time. */
const DEFAULT_SECONDS = 120;
const MOST_SECONDS = 3600;

export function parseArguments(sections: string[]): Arguments {
  return new Command('npm run bench --')
    .description('Measures Intonate beside its peers. docs/performance.md gives the methods.')
    .option('--clips <DIR>', 'recordings of solo singers, in place of the synthetic ones', fromCallersFolder)
    .option(
      '--takes <DIR...>',
      'singers with their right notes, in place of the synthetic ones',
      (path, paths: string[] = []) => [...paths, fromCallersFolder(path)],
    )
    .option('--in-key <NAME...>', 'those of these folders whose takes have no backing, and may not be transposed')
    .option('--against <DIR>', 'another checkout, already built, to time beside this one', builtCheckout)
    .option('--seconds <N>', 'the length of the file that is timed', parseSeconds, DEFAULT_SECONDS)
    .addOption(new Option('--only <SECTION...>', 'runs only these').choices(sections))
    .option('--json', 'prints the figures as JSON')
    .option('--write', 'also puts the tables into docs/performance.md, and their headlines into the README')
    .exitOverride(({ exitCode }) => process.exit(exitCode === 0 ? 0 : 2))
    .parse()
    .opts<Arguments>();
}

/** npm runs a script in the package's root, wherever it was called from. */
const fromCallersFolder = (path: string): string => resolve(process.env.INIT_CWD ?? '.', path);

function builtCheckout(path: string): string {
  if (existsSync(resolve(fromCallersFolder(path), 'dist/index.js'))) return fromCallersFolder(path);
  throw new InvalidArgumentError('It has no build. Run "node scripts/setup.js" there.');
}

function parseSeconds(text: string): number {
  const seconds = Number(text);
  if (Number.isInteger(seconds) && seconds >= 1 && seconds <= MOST_SECONDS) return seconds;
  throw new InvalidArgumentError(`It must be a whole number from 1 to ${MOST_SECONDS}.`);
}
