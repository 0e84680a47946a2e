import type { Command } from 'commander';
import { optionError } from '../../base/errors.ts';
import { writeFileAtomically } from '../../files/bytes/atomic-file.ts';
import { type Declarations, TARGET_OPTIONS } from '../../job/declarations.ts';
import { path } from '../../job/kinds.ts';
import { writeMidi } from '../../music/midi/writer.ts';
import { formatNotesFile, type NoteEntry } from '../../music/notes-file.ts';
import { study } from '../../pipeline/analysis/analyse.ts';
import { bandWarning } from '../../pipeline/analysis/band-check.ts';
import { placeNotes } from '../../pipeline/analysis/decide.ts';
import { toNotesFile } from '../../pipeline/analysis/findings.ts';
import { tuningOf } from '../../pipeline/settings/tuning.ts';
import { FILE_OPTIONS } from '../file-options.ts';
import { examples } from '../flags.ts';
import { claimOutputs, isFile, openInput, outputFile, policyFor, STANDARD } from '../paths.ts';
import { addAnalysis } from '../run-analysis.ts';
import { print, printTable, signed, warn, warnings } from '../terminal.ts';

const OWN_OPTIONS = {
  midi: { kind: path, value: 'FILE', help: 'also writes the targets as a MIDI file; with -, prints only that' },
  force: FILE_OPTIONS.force,
} satisfies Declarations;

const HEADINGS = ['note', 'start', 'length', 'sung', 'hz', 'cents', 'target'];

const rowOf = ({ start, length, sung, hz, cents, target }: NoteEntry, index: number): string[] => [
  ...[`${index + 1}`, start.toFixed(3), length.toFixed(3)],
  ...[sung, hz.toFixed(1), signed(cents), `${target}`],
];

export function addNotes(program: Command): void {
  addAnalysis(
    program.command('notes'),
    { Targets: TARGET_OPTIONS },
    OWN_OPTIONS,
    async ({ input, source, job, options, values }) => {
      if (options.midi === STANDARD && options.json)
        throw optionError('--json and the MIDI file cannot both go to standard output.');
      if (options.midi) await claimOutputs([input], { ...values, midi: undefined }, [outputFile(options.midi)]);
      const { job: decided, take } = await study(job, source, warn, { blocking: true });
      const band =
        (await isFile(input)) && (await bandWarning(job, take.curve, () => openInput(input, options.raw, () => {})));
      if (band) warn(band);
      decided.decision.doubts.forEach(warn);
      const notes = placeNotes(decided, take);
      if (options.midi) {
        const melody = notes.map((note) => ({ ...note, pitch: note.target }));
        if (options.midi === STANDARD) return print(writeMidi(melody));
        const policy = await policyFor(input, options.force);
        await writeFileAtomically(options.midi, writeMidi(melody, policy.mark), policy);
      }
      const file = toNotesFile(notes, tuningOf(job.options, decided.decision.heard).referenceHz);
      if (!options.json) return printTable([HEADINGS, ...file.notes.map(rowOf)]);
      await print(formatNotesFile({ ...file, ...(warnings.length > 0 && { warnings }) }));
    },
  )
    .description('list the sung notes, to read, to edit, or as MIDI')
    .addHelpText(
      'after',
      examples(
        'notes take.wav --key Am --json > notes.json',
        'tune take.wav tuned.wav --edits notes.json',
        'notes take.wav --midi melody.mid',
      ),
    );
}
