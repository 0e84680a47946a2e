import type { Command } from 'commander';
import { flagOf } from '../../job/declarations.ts';
import { createJobWith } from '../../job/job.ts';
import { FILE_OPTIONS } from '../file-options.ts';
import { addFlags, examples, type Flags, valuesOf } from '../flags.ts';
import { TUNE_FLAGS } from './tune.ts';

const { raw, quiet, force } = FILE_OPTIONS;
const OWN_OPTIONS = { raw, quiet, force };

export function addEdit(program: Command): void {
  const groups = { ...TUNE_FLAGS, Files: OWN_OPTIONS };
  addFlags(program.command('edit'), groups)
    .description("fix a take's notes by hand, in a page that plays each change")
    .argument('<IN>', 'any audio file of one voice, or - for a pipe')
    .argument('[PAGE]', "the .html file to write (default: the input's name, with .edit.html)")
    .optionsGroup('Files:')
    .option('--no-open', 'only writes the page')
    .action(async (input: string, page: string | undefined, flags: Flags) => {
      const values = valuesOf(flags, ...Object.values(groups));
      const [job, options] = createJobWith('tune', OWN_OPTIONS, values, flagOf);
      const { runEdit } = await import('../edit/run.ts');
      await runEdit({
        ...options,
        job,
        input,
        page,
        values,
        opens: Boolean(flags.open),
      });
    })
    .addHelpText(
      'after',
      examples(
        'edit take.wav',
        'edit take.wav --backing karaoke.mp3',
        'edit take.wav --edits take.notes.json',
        'edit take.wav for-later.html --key Am --no-open',
      ),
    );
}
