// The take's name, and what can be chosen for all of it.
import type { Options } from '../../../job/types.ts';
import { asSentence, signed } from '../../common/labels.ts';
import { byId } from '../../roll/dom.ts';
import type { Commands } from './commands.ts';
import type { Editor, OpenTake } from './editor.ts';
import { write } from './inspector.ts';

/** The function that it returns brings them up to date. */
export function wireSettings(editor: Editor, commands: Commands): () => void {
  const [key, preset] = [byId<HTMLSelectElement>('key'), byId<HTMLSelectElement>('preset')];
  const [level, isExported] = [byId<HTMLInputElement>('backing'), byId<HTMLInputElement>('mixed')];
  const { options } = editor;
  const isGiven = Boolean((options.key && options.key !== 'auto') || options.notes || options.scale || options.keymap);
  let isChoosing = 0;
  let named: OpenTake | undefined;

  key.addEventListener('change', async () => {
    isChoosing++;
    await commands.choose({ key: key.value || undefined });
    isChoosing--;
    editor.redraw();
  });
  preset.addEventListener('change', () =>
    editor.change({ choices: { ...editor.take.desk.state.choices, preset: preset.value as Options['preset'] } }),
  );
  for (const input of [level, isExported]) {
    input.addEventListener('input', () => {
      const { take } = editor;
      take.backing = {
        level: input === level ? level.valueAsNumber : (take.backing?.level ?? 0),
        isExported: isExported.checked,
      };
      take.shelf.store(take);
      editor.player.setBackingLevel(take.backing.level);
      editor.redraw();
    });
  }
  // After a choice by pointer the arrow keys belong to the notes again. Someone on the keyboard keeps their place.
  let isByPointer = true;
  for (const type of ['pointerdown', 'keydown']) {
    document.addEventListener(type, () => {
      isByPointer = type === 'pointerdown';
    });
  }
  document.addEventListener('change', () => isByPointer && byId('lanes').focus());

  return () => {
    const { take } = editor;
    const { facts, desk, backing } = take;
    const { choices, proposal, notes } = desk.state;
    if (named !== take) write('own-key', isGiven ? 'As given' : 'As heard');
    if (!choices.key) write('own-key', `${proposal.grid.name} (${isGiven ? 'given' : 'heard'})`);
    named = take;
    if (!isChoosing) key.value = choices.key ?? '';
    preset.value = choices.preset ?? options.preset;
    document.title = `${facts.name} · Intonate`;
    write('name', facts.name);
    const byHand = notes.filter(({ isByHand }) => isByHand).length;
    const reference = `A4 = ${Number(proposal.referenceHz.toFixed(1))} Hz`;
    write(
      'facts',
      [`${notes.length} ${notes.length === 1 ? 'note' : 'notes'}`, byHand > 0 && `${byHand} set by hand`, reference]
        .filter(Boolean)
        .join(' · '),
    );
    write('doubts', (proposal.doubts ?? []).map(asSentence).join(' '));
    byId('doubts').hidden = !proposal.doubts?.length;
    byId('backing-fields').hidden = !backing;
    if (!backing) return;
    [level.valueAsNumber, isExported.checked] = [backing.level, backing.isExported];
    write('backing-db', `${signed(backing.level)} dB`);
  };
}
