// What `tune` and `shift` share.
import { existsSync, statSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { extname } from 'node:path';
import type { Command } from 'commander';
import { optionError, wrongValue } from '../../base/errors.ts';
import { checkOutputName, flagForName } from '../../files/sink.ts';
import { fileWarnings } from '../../job/job.ts';
import { asksForAuto } from '../../job/traits.ts';
import type { Task } from '../../job/types.ts';
import { MODES } from '../../music/key.ts';
import { addFlags, type FlagGroups, type Flags, valuesOf } from '../flags.ts';
import { claimOutputs, outputFile, STANDARD } from '../paths.ts';
import { withProgress } from '../progress.ts';
import { cleanUpOnSignals } from '../signals.ts';
import { hasTerminal, printResult, say, warn } from '../terminal.ts';
import { checkConversion, convert } from './convert.ts';
import { describeOutcome } from './outcome.ts';
import { expandPattern, isPattern } from './patterns.ts';

export function addConversion(program: Command, task: Task, groups: FlagGroups): Command {
  const command = program
    .command(task)
    .usage(`IN OUT [options]\n       intonate ${task} IN... FOLDER [options]`)
    .argument(
      '[FILES...]',
      'IN is any audio file. OUT ends in .wav, .flac, .mp3 or, with ffmpeg, others. Either may be - for a pipe.',
    )
    .action((paths: string[], flags: Flags) => run(task, paths, valuesOf(flags, ...Object.values(groups))));
  return addFlags(command, groups);
}

async function run(task: Task, paths: string[], values: Record<string, unknown>): Promise<void> {
  const conversion = checkConversion(task, values);
  fileWarnings(conversion.job).forEach(warn);
  if (paths.length < 2) throw optionError(`give an input and an output, as in "intonate ${task} in.wav out.wav".`);
  refuseStrayWords(paths);
  const [inputs, output] = [paths.slice(0, -1).flatMap(expandPattern), paths[paths.length - 1]];
  refuseUnlikelyOutput(output);
  // What a pattern is written to should not depend on how many files it happens to match.
  if (inputs.length > 1 || isFolder(output) || (isPattern(paths[0]) && output !== STANDARD && !extname(output))) {
    checkOutputName(`*.${conversion.options.format ?? 'wav'}`);
    return (await import('../batch/batch.ts')).runBatch({ task, values }, conversion, inputs, output);
  }

  const [input] = inputs;
  const { report, format, json, quiet } = conversion.options;
  if (format) throw optionError(`--format is for a folder. A file's name gives its format, as in out.${format}.`);
  if (output === STANDARD && process.stdout.isTTY)
    throw optionError('the output is "-", but that is a terminal. Pipe it on, or name a file.');
  if (output === STANDARD && json) throw optionError('--json and the audio cannot both go to standard output.');
  checkOutputName(output);
  if (report && !/\.html?$/i.test(report)) throw wrongValue('--report', 'a name that ends in .html', report);
  await claimOutputs([input], values, [outputFile(output), ...(report ? [outputFile(report, 'the report')] : [])]);

  cleanUpOnSignals();
  const outcome = await withProgress(!quiet, (onProgress) =>
    convert({ ...conversion, sharesWork: availableParallelism() > 1 }, input, output, { onWarning: warn, onProgress }),
  );
  if (json) await printResult(outcome);
  else if (
    !quiet &&
    (outcome.heard || outcome.guide || outcome.bleed || asksForAuto(conversion.job.options) || hasTerminal())
  )
    say(describeOutcome(outcome, conversion.job));
}

/** A flag that is left out turns the file that it names into the output. */
function refuseUnlikelyOutput(output: string): void {
  if (isPattern(output)) throw optionError(`the last name is the output, and cannot be a pattern such as ${output}.`);
  const flag = flagForName(output);
  if (!flag || isFolder(output)) return;
  throw optionError(
    `the last name is the output, and ${output} is no name for audio. Did you mean "intonate tune IN OUT.wav ${flag} ${output}"?`,
  );
}

/** In `--key A minor` or `--harmony 3 5` the last word would be taken for a file or a new folder. */
function refuseStrayWords(paths: string[]): void {
  const words = new Set([
    ...Object.keys(MODES).flatMap((mode) => mode.split(' ')),
    'hz',
    'ms',
    'db',
    '%',
    'st',
    'cents',
  ]);
  const stray =
    paths.length > 2 &&
    paths.find((path) => (words.has(path.toLowerCase()) || /^\d\d?$/.test(path)) && !existsSync(path));
  if (!stray) return;
  throw optionError(
    `"${stray}" is not part of any option. Quote a key or a value with its unit, as in --key "A minor", and join a list with commas. For a folder, write ${stray}/.`,
  );
}

function isFolder(path: string): boolean {
  try {
    return /[/\\]$/.test(path) || (path !== STANDARD && statSync(path).isDirectory());
  } catch {
    return false;
  }
}
