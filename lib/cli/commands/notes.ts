import { readFile, stat } from 'node:fs/promises';
import type { Command } from 'commander';
import { optionError } from '../../base/errors.ts';
import { writeFileAtomically } from '../../files/bytes/atomic-file.ts';
import { type Declarations, TARGET_OPTIONS } from '../../job/declarations.ts';
import { path } from '../../job/kinds.ts';
import { TRACK_NAME, writeMidi } from '../../music/midi/writer.ts';
import { formatNotesFile, type NoteEntry } from '../../music/notes-file.ts';
import { study } from '../../pipeline/analysis/analyse.ts';
import { placeNotes } from '../../pipeline/analysis/decide.ts';
import { toNotesFile } from '../../pipeline/analysis/findings.ts';
import { tuningOf } from '../../pipeline/settings/tuning.ts';
import { examples } from '../flags.ts';
import { refuseToOverwrite, STANDARD } from '../paths.ts';
import { addAnalysis } from '../run-analysis.ts';
import { print, printTable, signed, warn } from '../terminal.ts';

const OWN_OPTIONS = {
  midi: { kind: path, value: 'FILE', help: 'also writes the targets as a MIDI file; with -, prints only that' },
} satisfies Declarations;

const LARGEST_OWN_BYTES = 2 ** 24;
const HEADINGS = ['note', 'start', 'length', 'sung', 'hz', 'cents', 'target'];

const rowOf = ({ start, length, sung, hz, cents, target }: NoteEntry, index: number): string[] => [
  ...[`${index + 1}`, start.toFixed(3), length.toFixed(3)],
  ...[sung, hz.toFixed(1), signed(cents), `${target}`],
];

/** The same flag reads a guide in `tune`, so it is easy to name a file here that should be kept. */
async function checkMidiOutput(path: string, input: string): Promise<void> {
  await refuseToOverwrite(path, input);
  const existing = path === STANDARD ? undefined : await stat(path).catch(() => undefined);
  if (!existing?.isFile() || existing.size === 0) return;
  if (existing.size < LARGEST_OWN_BYTES && (await readFile(path).catch(() => '')).includes(TRACK_NAME)) return;
  throw optionError(
    `here --midi writes a file, and ${path} is not one that it wrote. Remove it, or choose another name.`,
  );
}

export function addNotes(program: Command): void {
  addAnalysis(
    program.command('notes'),
    { Targets: TARGET_OPTIONS },
    OWN_OPTIONS,
    async ({ input, source, job, options }) => {
      if (options.midi === STANDARD && options.json)
        throw optionError('--json and the MIDI file cannot both go to standard output.');
      if (options.midi) await checkMidiOutput(options.midi, input);
      const { job: decided, take } = await study(job, source, warn, { blocking: true });
      decided.decision.doubts.forEach(warn);
      const notes = placeNotes(decided, take);
      if (options.midi) {
        const bytes = writeMidi(notes.map((note) => ({ ...note, pitch: note.target })));
        if (options.midi === STANDARD) return print(bytes);
        await writeFileAtomically(options.midi, bytes);
      }
      const file = toNotesFile(notes, tuningOf(job.options, decided.decision.heard).referenceHz);
      await (options.json ? print(formatNotesFile(file)) : printTable([HEADINGS, ...file.notes.map(rowOf)]));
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
