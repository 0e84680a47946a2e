// The take's name, and what can be chosen for all of it.

import { PRESETS } from '../../../pipeline/settings/tune-settings.ts';
import { asSentence, counted, signed } from '../../common/labels.ts';
import { byId } from '../../roll/dom.ts';
import { type Choices, optionsOf } from '../model/choices.ts';
import type { TakeFacts } from '../model/payload.ts';
import type { Editor, OpenTake } from './editor.ts';
import { onSlide, percent, write } from './inspector.ts';
import { tellFirst } from './notices.ts';

const listed = (parts: unknown[], comma: string): string => parts.filter(Boolean).join(comma);

/** Firefox gives each local file a storage of its own. */
const PLACE =
  location.protocol === 'file:' && /Firefox/.test(navigator.userAgent)
    ? 'for this page’s path only'
    : 'in this browser';

export function tellRestored({ autosave, session }: OpenTake): void {
  const { edits, choices } = session.state;
  const { key, preset, amount, retune } = choices;
  const work = [
    edits.length > 0 && counted(edits.length, 'edited note'),
    key && `the key ${key}`,
    preset && `the preset ${preset}`,
    amount !== undefined && `a strength of ${percent(amount)}`,
    retune !== undefined && `a retune speed of ${retune} ms`,
  ];
  if (autosave.status === 'behind a file')
    tellFirst('Opened the notes that the command gave. Undo goes back to your earlier work on this take.');
  else if (autosave.status === 'restored' && work.some(Boolean))
    tellFirst(`Restored your work: ${listed(work, ', ')}.${autosave.remark}`);
}

/** The function that it returns brings them up to date. */
export function wireSettings(editor: Editor, own: TakeFacts): () => void {
  const [key, preset] = ['key', 'preset'].map(byId<HTMLSelectElement>);
  const [level, isExported, strength, retune] = ['backing', 'mixed', 'strength', 'retune'].map(byId<HTMLInputElement>);
  const choose = (changes: Choices, gesture?: object): void =>
    editor.change({ choices: { ...editor.take.session.state.choices, ...changes } }, { gesture });
  const chooseKey = (name: string | undefined): void =>
    choose({ key: name, ...(name && { notes: undefined, scale: undefined, keymap: undefined }) });

  key.addEventListener('change', () => chooseKey(key.value || undefined));
  byId('runner-up').addEventListener('click', () => chooseKey(editor.take.session.proposal.heardKey?.runnerUp.key));
  preset.addEventListener('change', () => choose({ preset: preset.value as Choices['preset'] }));
  onSlide(strength, (gesture) => choose({ amount: strength.valueAsNumber / 100 }, gesture));
  onSlide(retune, (gesture) => choose({ retune: retune.valueAsNumber }, gesture));
  strength.addEventListener('dblclick', () => choose({ amount: undefined }));
  retune.addEventListener('dblclick', () => choose({ retune: undefined }));
  for (const input of [level, isExported]) {
    input.addEventListener('input', () => {
      const { take } = editor;
      const decibels = input === level ? level.valueAsNumber : (take.backing?.level ?? 0);
      take.backing = { ...take.backing, level: decibels, isExported: isExported.checked };
      editor.save();
      editor.player.setBackingLevel(decibels);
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

  function showKey({ session }: OpenTake): void {
    const { proposal, state, needsProposal } = session;
    const { grid, heardKey } = proposal;
    const given = optionsOf(editor.flags, { ...state.choices, key: undefined });
    const source =
      (given.key && given.key !== 'auto') || given.notes || given.scale || given.keymap ? 'given' : 'heard';
    const name = state.choices.key ?? '';
    // A notes file may spell its key in its own way.
    key.value = name;
    if (key.selectedIndex < 0) key.value = grid.name;
    if (key.selectedIndex < 0) key.value = '';
    write('own-key', key.value || needsProposal ? `As ${source}` : `${grid.name} (${source})`);
    byId('sureness').hidden = !heardKey || needsProposal;
    if (!heardKey) return;
    write('confidence', `${percent(heardKey.confidence)} sure, or`);
    write('runner-up', `${heardKey.runnerUp.key} (${percent(heardKey.runnerUp.confidence)})`);
  }

  function showFacts({ facts, session: { notes, proposal }, autosave: { status } }: OpenTake): void {
    document.title = `${facts.name} · Intonate`;
    write('name', facts.name);
    const pinned = notes.filter(({ pin }) => pin && pin !== 'guided').length;
    const reference = `A4 = ${Number(proposal.referenceHz.toFixed(1))} Hz`;
    write('facts', listed([counted(notes.length, 'note'), pinned > 0 && `${pinned} set by hand`, reference], ' · '));
    write(
      'saved',
      status === 'failed'
        ? 'Not saved: use “Save notes”'
        : `${status === 'empty' ? 'Edits are saved' : 'Saved'} ${PLACE}`,
    );
    Object.assign(byId('saved'), { className: status === 'empty' ? '' : status, title: byId('saved').textContent });
    write('own', `Back to ${own.name}`);
    byId('own').hidden = facts.id === own.id;
    write('doubts', proposal.doubts.map(asSentence).join(' '));
    byId('doubts').hidden = proposal.doubts.length === 0;
  }

  return () => {
    const { take } = editor;
    const { backing } = take;
    const { preset: name = 'natural', amount = 1, retune: retuneMs = PRESETS[name].retuneMs } = editor.options();
    showKey(take);
    showFacts(take);
    [preset.value, strength.valueAsNumber, retune.valueAsNumber] = [name, 100 * amount, retuneMs];
    write('strength-value', percent(amount));
    write('retune-value', `${retuneMs} ms`);
    [byId('backing-fields').hidden, byId('add-backing').hidden, byId('no-backing').hidden] = [
      !backing,
      Boolean(backing),
      !backing?.id,
    ];
    if (!backing) return;
    [level.valueAsNumber, isExported.checked] = [backing.level, backing.isExported];
    write('backing-db', `${signed(backing.level)} dB`);
  };
}
