// What `pitch`, `key` and `notes` share.
import type { Command } from 'commander';
import { optionError } from '../base/errors.ts';
import type { AudioSource } from '../files/source.ts';
import type { Checked } from '../job/check.ts';
import { type Declarations, flagOf, TRACKER_OPTIONS } from '../job/declarations.ts';
import { createJobWith, fileWarnings } from '../job/job.ts';
import type { Job } from '../job/types.ts';
import { expandPattern } from './conversion/patterns.ts';
import { INPUT_OPTIONS } from './file-options.ts';
import { addFlags, type FlagGroups, type Flags, valuesOf } from './flags.ts';
import { openInput } from './paths.ts';
import { warn } from './terminal.ts';

interface AnalysisRequest<Own extends Declarations> {
  input: string;
  source: AudioSource;
  job: Job;
  options: Checked<typeof INPUT_OPTIONS> & Checked<Own>;
  /** As they were typed. */
  values: Record<string, unknown>;
}

/** `groups` are options of `tune`, and `own` are the command's. */
export function addAnalysis<Own extends Declarations>(
  command: Command,
  groups: FlagGroups,
  own: Own,
  run: (request: AnalysisRequest<Own>) => Promise<void>,
): Command {
  const all = { ...groups, Listening: TRACKER_OPTIONS, 'Input and output': { ...own, ...INPUT_OPTIONS } };
  return addFlags(command, all)
    .argument('<IN>', 'any audio file of one voice, or - for a pipe')
    .action(async (typed: string, flags: Flags) => {
      const [input, ...others] = expandPattern(typed);
      if (others.length > 0)
        throw optionError(`${typed} matches ${others.length + 1} files, and this command takes one.`);
      const values = valuesOf(flags, ...Object.values(all));
      const [job, checked] = createJobWith('tune', all['Input and output'], values, flagOf);
      const options = checked as AnalysisRequest<Own>['options'];
      fileWarnings(job).forEach(warn);
      const source = await openInput(input, options.raw, warn);
      try {
        await run({ input, source, job, options, values });
      } finally {
        await source.close();
      }
    });
}
