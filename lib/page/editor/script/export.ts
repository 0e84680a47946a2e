// What is saved from the page.
import { type Declarations, TUNE_OPTIONS } from '../../../job/declarations.ts';
import { formatNotesFile } from '../../../music/notes-file.ts';
import { byId } from '../../roll/dom.ts';
import { toFile } from '../model/saved.ts';
import type { Editor, OpenTake } from './editor.ts';
import { tell, tellFault, tellFirst, whileShowing } from './notices.ts';
import { settle } from './sync.ts';

const DOWNLOAD_MS = 60_000;

function download({ facts }: OpenTake, ending: string, blob: Blob): string {
  const name = facts.name.replace(/(?<=.)\.[^.]*$/, '') + ending;
  const link = Object.assign(document.createElement('a'), { href: URL.createObjectURL(blob), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), DOWNLOAD_MS);
  return name;
}

const exportedLevel = ({ backing }: OpenTake): number | undefined => (backing?.isExported ? backing.level : undefined);

export async function saveNotes(editor: Editor): Promise<void> {
  const { take } = editor;
  await settle(take);
  const { notes, proposal, state } = take.session;
  // The reference has a field of its own. Harmonies need the key, which the file must name if a backing gave it.
  const { referenceHz: _referenceHz, reference: _reference, ...chosen } = editor.options();
  const needsKey =
    Boolean(take.backing && chosen.harmony) && !(chosen.key || chosen.notes || chosen.scale || chosen.keymap);
  const all = { ...chosen, ...(needsKey && { key: proposal.grid.name }), backingLevel: exportedLevel(take) };
  const options = Object.entries(all).filter(
    ([name, value]) => value !== (TUNE_OPTIONS as Declarations)[name]?.default && value !== undefined,
  );
  const text = formatNotesFile(toFile(notes, proposal, state.extras, Object.fromEntries(options)));
  const name = download(take, '.notes.json', new Blob([text], { type: 'application/json' }));
  tell(
    `Saved ${name}. Give it to intonate tune or intonate edit with --edits${take.backing ? ', beside --backing' : ''}.`,
  );
}

async function exportAudio({ take }: Editor): Promise<void> {
  byId('export').toggleAttribute('disabled', true);
  tell('');
  try {
    await settle(take);
    const { notes, proposal, state } = take.session;
    const wav = await whileShowing('Exporting', async () =>
      (await take.backend).export(state.choices, toFile(notes, proposal), exportedLevel(take)),
    );
    tellFirst(`Exported ${download(take, '.tuned.wav', wav)}.`);
  } finally {
    byId('export').toggleAttribute('disabled', false);
  }
}

export function wireExport(editor: Editor): void {
  byId('save').addEventListener('click', () => saveNotes(editor).catch(tellFault));
  byId('export').addEventListener('click', () => exportAudio(editor).catch(tellFault));
}
