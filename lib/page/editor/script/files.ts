// What is opened in the page, or dropped on it.

import { loadDocument } from '../../../job/documents.ts';
import { optionsFrom } from '../../../job/stored-options.ts';
import { parseNotesFile } from '../../../music/notes-file.ts';
import { counted } from '../../common/labels.ts';
import { byId } from '../../roll/dom.ts';
import { choicesIn } from '../model/choices.ts';
import { isEdited, lookupIn, middleOf, noteAt, withGuided } from '../model/notes.ts';
import { hashOf } from '../model/payload.ts';
import { editsIn, extrasOf } from '../model/saved.ts';
import type { Editor } from './editor.ts';
import { tell, tellFault, tellFirst, whileShowing } from './notices.ts';
import type { Recording } from './recordings.ts';
import { settle } from './sync.ts';
import type { Takes } from './takes.ts';

/** In the order in which they are opened. */
const KINDS = ['recording', 'notes file', 'MIDI file'] as const;

async function kindOf(file: File): Promise<(typeof KINDS)[number]> {
  const start = await file.slice(0, 64).text();
  if (/\.(midi?|kar|rmi)$/i.test(file.name) || start.startsWith('MThd')) return 'MIDI file';
  return /\.json$/i.test(file.name) || /^\s*\{/.test(start) ? 'notes file' : 'recording';
}

const bytesIn = async (file: File): Promise<Uint8Array<ArrayBuffer>> => new Uint8Array(await file.arrayBuffer());

/** Its notes and options replace those in the page, in one step that can be undone. */
async function openNotes(editor: Editor, file: File): Promise<void> {
  const { take } = editor;
  const { session, backing } = take;
  const checked = parseNotesFile({ ...loadDocument(await bytesIn(file), 'notes file'), name: file.name });
  const { source, warnings } = checked;
  const { backingLevel, range, gate } = optionsFrom(checked, ['backing']);
  // Version 1 has no options, so what has been chosen stays.
  const choices = { ...(source.version === 1 && session.state.choices), ...choicesIn(source) };
  const proposal = await (await take.backend).propose(choices);
  session.learn(choices, proposal);
  if (backing && backingLevel !== undefined) take.backing = { ...backing, level: backingLevel, isExported: true };
  editor.change({ notes: editsIn(source, proposal, session.curve), choices, extras: extrasOf(source) });
  const lookup = lookupIn(session.curve, proposal.referenceHz);
  const strays = source.notes.filter(({ start, length }) => lookup(start, start + length) === undefined).length;
  if (strays > source.notes.length / 5)
    warnings.push(`${strays} of its notes lie where nothing is sung. If it is from another take, undo this.`);
  if ((range && !editor.flags.range) || (gate !== undefined && editor.flags.gate === undefined))
    warnings.push('Its range and gate are heard only in a page that is made with --edits.');
  tell([`Opened ${file.name}.`, ...warnings].join(' '), warnings.length > 0);
}

/** It moves the notes that are not pinned, in one step that can be undone. */
async function openGuide(editor: Editor, file: File): Promise<void> {
  const { take } = editor;
  const midi = await bytesIn(file);
  await settle(take);
  const guide = await whileShowing(`Reading ${file.name}`, async () =>
    (await take.backend).followGuide(take.session.state.choices, midi),
  );
  const { notes: before, proposal } = take.session;
  const moved = guide.notes.filter((note) => note.target !== noteAt(proposal.notes, middleOf(note))?.target);
  editor.change({ notes: withGuided(before.filter(isEdited), moved) });
  const count = take.session.notes.filter((note) => note.target !== noteAt(before, middleOf(note))?.target).length;
  tell(`${file.name} moved ${counted(count, 'note')}.${guide.part ? ` Guide: ${guide.part}` : ''}`);
}

export function wireFiles(editor: Editor, takes: Takes): void {
  const input = byId<HTMLInputElement>('file');
  let queue = Promise.resolve();
  let wantsBacking = false;

  function inTurn(work: () => Promise<void>): void {
    queue = queue
      .then(() => tell(''))
      .then(work)
      .catch(tellFault);
  }

  async function setBacking(recording: Recording | undefined): Promise<void> {
    editor.show(await takes.withBacking(editor.take, recording));
    editor.save();
  }

  /** A recording is another take, unless it sounds like a band. */
  async function openRecording(recording: Recording, mustBeVoice: boolean): Promise<void> {
    const take = await takes.openOther(recording, mustBeVoice);
    if (take) {
      editor.show(take);
      tellFirst(`Opened ${recording.name}.`);
      return;
    }
    const had = editor.take.backing;
    await setBacking(recording);
    const asTake = async (): Promise<void> => {
      editor.take.backing = had;
      editor.save();
      await openRecording(recording, false);
    };
    tellFirst(`${recording.name} sounds like a band, so it is the backing.`, {
      label: 'Open it as the take',
      take: () => inTurn(asTake),
    });
  }

  async function open(files: File[], isBacking: boolean): Promise<void> {
    const kinds = await Promise.all(files.map(kindOf));
    if (new Set(kinds).size < files.length)
      throw new Error('Open one recording, one notes file and one MIDI file at a time.');
    const [sound, notes, guide] = KINDS.map((kind) => files[kinds.indexOf(kind)] as File | undefined);
    if (sound) {
      const bytes = await bytesIn(sound);
      const recording = { name: sound.name, id: hashOf(bytes), bytes: new Blob([bytes]) };
      if (recording.id === editor.take.facts.id) tell(`${sound.name} is the take that is open.`);
      else if (isBacking) await setBacking(recording).then(() => tellFirst(`${sound.name} is the backing.`));
      // The page's own take comes with its backing, and with the samples that the command read.
      else if (recording.id === takes.own.id && !notes && !guide) takes.returnToOwn();
      else await openRecording(recording, true);
    }
    if (notes) await openNotes(editor, notes);
    if (guide) await openGuide(editor, guide);
  }

  function openInTurn(list: FileList | null | undefined, isBacking: boolean): void {
    const files = Array.from(list ?? []);
    inTurn(() => open(files, isBacking));
  }

  for (const id of ['open', 'add-backing', 'add-guide']) {
    byId(id).addEventListener('click', () => {
      wantsBacking = id === 'add-backing';
      input.accept = id === 'add-guide' ? '.mid,.midi,.kar,.rmi' : '';
      input.click();
    });
  }
  byId('no-backing').addEventListener('click', () => inTurn(() => setBacking(undefined)));
  byId('own').addEventListener('click', takes.returnToOwn);
  input.addEventListener('change', () => {
    openInTurn(input.files, wantsBacking);
    [input.value, wantsBacking] = ['', false];
  });
  for (const type of ['dragover', 'dragleave', 'drop'] as const) {
    addEventListener(type, (event) => {
      event.preventDefault();
      document.body.classList.toggle('dropping', type === 'dragover');
      if (type === 'drop') openInTurn(event.dataTransfer?.files, false);
    });
  }
}
