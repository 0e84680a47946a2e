// The buttons that work on notes, and the line that tells of the selection.

import { PRESETS } from '../../../pipeline/settings/tune-settings.ts';
import { clock, counted, signed } from '../../common/labels.ts';
import { byId } from '../../roll/dom.ts';
import { isEdited, moved, type Note } from '../model/notes.ts';
import type { Session } from '../model/session.ts';
import { type Commands, PITCH_ZOOM_STEP } from './commands.ts';
import type { Editor } from './editor.ts';
import { tell } from './notices.ts';

const centsOf = ({ target }: Note): number => Math.round(100 * (target - Math.round(target)));

export const percent = (share: number): string => `${Math.round(100 * share)} %`;

/** A note's sliders: steps to a unit, and how a value reads. */
const SLIDERS = {
  amount: { scale: 100, name: 'amount', textOf: percent },
  vibrato: { scale: 100, name: 'vibrato', textOf: percent },
  drift: { scale: 100, name: 'drift', textOf: percent },
  gain: { scale: 1, name: 'level', textOf: (decibels: number) => `${signed(decibels, 1)} dB` },
  formant: { scale: 1, name: 'formant', textOf: (semitones: number) => `${signed(semitones, 1)} st` },
};
const FIELDS = Object.keys(SLIDERS) as (keyof typeof SLIDERS)[];

/** The moves of one slide are one step to undo. */
export function onSlide(input: HTMLInputElement, listener: (gesture: object) => void): void {
  let gesture = {};
  input.addEventListener('input', () => listener(gesture));
  input.addEventListener('change', () => {
    gesture = {};
  });
}

/** A screen reader reads a line again whenever it is written. */
export function write(id: string, text: string): void {
  if (byId(id).textContent !== text) byId(id).textContent = text;
}

function describeSelection({ notes, selection, cursor }: Session, nameOf: Editor['nameOf']): string {
  if (!cursor) return notes.length > 0 ? 'Select a note, or go to the first unsure one.' : 'No sung notes were found.';
  const { start, sung, target, amount, bypass, isUnsure, pin, comment } = cursor;
  const cents = Math.round(100 * (sung - target));
  const facts = [
    `${selection.length > 1 ? `${selection.length} notes selected. ` : ''}Note ${notes.indexOf(cursor) + 1} of ${notes.length}: ${nameOf(target)}`,
    `at ${clock(start, 1)}`,
    cents === 0 ? 'sung in tune' : `sung ${counted(Math.abs(cents), 'cent')} ${cents > 0 ? 'sharp' : 'flat'}`,
    bypass && 'bypassed',
    ...FIELDS.map((field) => {
      const value = field === 'amount' && amount === 1 ? undefined : cursor[field];
      return !bypass && value !== undefined && `${SLIDERS[field].name} ${SLIDERS[field].textOf(value)}`;
    }),
    isUnsure ? 'unsure' : pin && { moved: 'set by hand', confirmed: 'confirmed', guided: 'set by the guide' }[pin],
  ];
  return facts.filter(Boolean).join(', ') + (comment === undefined ? '' : `. “${comment}”`);
}

/** The function that it returns brings them up to date. */
export function wireInspector(editor: Editor, commands: Commands): () => void {
  const cents = byId<HTMLInputElement>('cents');
  const usual = () => {
    const { preset = 'natural', vibrato = PRESETS[preset].vibrato } = editor.options();
    return { amount: 1, vibrato, drift: 0, gain: 0, formant: 0 };
  };
  const press = (id: string, isPressed: boolean): void => byId(id).setAttribute('aria-pressed', `${isPressed}`);
  const buttons = {
    up: () => commands.move(1),
    down: () => commands.move(-1),
    confirm: commands.confirm,
    bypass: commands.toggleBypass,
    split: () => commands.splitAt(editor.player.seconds()),
    join: commands.join,
    reset: commands.reset,
    undo: commands.undo,
    redo: commands.redo,
    loop: commands.toggleLoop,
    taller: () => commands.zoomPitch(PITCH_ZOOM_STEP),
    flatter: () => commands.zoomPitch(1 / PITCH_ZOOM_STEP),
    'zoom-all': () => {
      editor.pitchZoom = { factor: 1 };
    },
    unsure: () => commands.nextUnsure(1),
    many: () => press('many', byId('many').getAttribute('aria-pressed') !== 'true'),
  };
  for (const [id, action] of Object.entries(buttons)) byId(id).addEventListener('click', action);
  press('many', false);

  for (const field of FIELDS) {
    const input = byId<HTMLInputElement>(field);
    const set = (value: number, gesture?: object): void =>
      commands.shape(() => ({ [field]: value === usual()[field] && field !== 'amount' ? undefined : value }), gesture);
    onSlide(input, (gesture) => set(input.valueAsNumber / SLIDERS[field].scale, gesture));
    input.addEventListener('dblclick', () => set(usual()[field]));
  }
  // Each digit takes effect as it is typed, from the semitone that each note was nearest to when the typing began.
  let semitones = new Map<number, number>();
  cents.addEventListener('input', () => {
    if (!cents.value || !cents.checkValidity()) return;
    commands.edit((note) => {
      const semitone = semitones.get(note.start) ?? Math.round(note.target);
      semitones.set(note.start, semitone);
      return moved(note, semitone + cents.valueAsNumber / 100 - note.target);
    }, semitones);
    shown = editor.take.session.cursor;
  });
  cents.addEventListener('change', () => {
    if (!cents.checkValidity()) tell('Cents must be a whole number from −100 to 100.');
    shown = undefined;
    editor.redraw();
  });

  let shown: Note | undefined;
  return () => {
    const { session } = editor.take;
    const { notes, selection, cursor, history } = session;
    const unsure = notes.filter(({ isUnsure }) => isUnsure).length;
    write('selection', describeSelection(session, editor.nameOf));
    write('unsure', unsure > 0 ? `Next unsure (${unsure})` : 'None unsure');
    for (const field of FIELDS) {
      const value = cursor?.[field] ?? usual()[field];
      byId<HTMLInputElement>(field).valueAsNumber = SLIDERS[field].scale * value;
      write(`${field}-value`, SLIDERS[field].textOf(value));
    }
    const isOff = {
      'note-tools': !cursor,
      unsure: unsure === 0,
      undo: !history.canGo(-1),
      redo: !history.canGo(1),
      reset: !selection.some(isEdited),
      confirm: selection.every(({ pin }) => pin),
      join: selection[0] === notes.at(-1),
    };
    for (const [id, is] of Object.entries(isOff)) byId(id).toggleAttribute('disabled', is);
    press('bypass', Boolean(cursor) && selection.every(({ bypass }) => bypass));
    press('loop', Boolean(editor.player.loop));
    // What is being typed is left alone.
    if (cursor !== shown) [cents.value, semitones] = [cursor ? `${centsOf(cursor)}` : '', new Map()];
    shown = cursor;

    const { loop = { start: 0, end: 0 } } = editor.player;
    const [left, right] = [loop.start, loop.end].map(editor.view.xOf);
    byId('looped').hidden = !editor.player.loop;
    Object.assign(byId('looped').style, { left: `${left}px`, width: `${right - left}px` });
  };
}
