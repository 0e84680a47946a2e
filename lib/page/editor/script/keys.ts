import { clamp } from '../../../base/math.ts';
import { isForField } from '../../roll/controls.ts';
import { byId } from '../../roll/dom.ts';
import { type Commands, PITCH_ZOOM_STEP } from './commands.ts';
import type { Editor } from './editor.ts';

const AMOUNT_STEP = 0.1;
const EDGE_STEP_SECONDS = 0.02;

const isOneOf = (target: EventTarget | null, kinds: string): boolean =>
  target instanceof Element && target.matches(kinds);

/** The editor's own keys. Wire them before the transport's, which then leaves them alone. */
export function wireKeys(editor: Editor, commands: Commands, save: () => void): void {
  const notes = () => editor.take.session.notes;
  const stepOf = ({ shiftKey, altKey }: KeyboardEvent): number => (altKey ? 0.01 : shiftKey ? 0.1 : 1);
  const addAmount = (step: number) => () =>
    commands.shape(({ amount }) => ({ amount: Math.round(100 * clamp(amount + step, 0, 1)) / 100 }));
  const nudgeEdge =
    (way: number) =>
    ({ shiftKey }: KeyboardEvent): void => {
      const [{ cursor }, edge] = [editor.take.session, shiftKey ? 'start' : 'end'] as const;
      if (cursor) commands.moveEdge(notes(), cursor, edge, cursor[edge] + way * EDGE_STEP_SECONDS);
    };
  type Table = Record<string, ((event: KeyboardEvent) => void) | undefined>;

  const plain: Table = {
    arrowright: ({ shiftKey }) => commands.step(1, shiftKey),
    arrowleft: ({ shiftKey }) => commands.step(-1, shiftKey),
    arrowup: (event) => commands.move(stepOf(event)),
    arrowdown: (event) => commands.move(-stepOf(event)),
    home: () => commands.goTo(notes()[0]),
    end: () => commands.goTo(notes().at(-1)),
    escape: ({ target }) =>
      isOneOf(target, 'input, select, button, summary') ? byId('lanes').focus() : commands.select([]),
    enter: commands.confirm,
    delete: commands.reset,
    backspace: commands.reset,
    n: ({ shiftKey }) => commands.nextUnsure(shiftKey ? -1 : 1),
    l: commands.toggleLoop,
    x: commands.toggleBypass,
    s: () => commands.splitAt(editor.player.seconds()),
    j: commands.join,
    '[': addAmount(-AMOUNT_STEP),
    ']': addAmount(AMOUNT_STEP),
    pageup: () => commands.zoomPitch(PITCH_ZOOM_STEP),
    pagedown: () => commands.zoomPitch(1 / PITCH_ZOOM_STEP),
  };
  const withControl: Table = {
    z: ({ shiftKey }) => (shiftKey ? commands.redo() : commands.undo()),
    y: commands.redo,
    a: () => commands.select(notes()),
    s: save,
    arrowleft: nudgeEdge(-1),
    arrowright: nudgeEdge(1),
  };

  document.addEventListener('keydown', (event) => {
    const { key, target, altKey } = event;
    // AltGr, which some keyboards need for brackets, arrives as Ctrl and Alt.
    const isControl = (event.ctrlKey && !altKey) || event.metaKey;
    const action = (isControl ? withControl : plain)[key.toLowerCase()];
    const isBrowsers = altKey && !/^(ArrowUp|ArrowDown|\[|\])$/.test(key);
    const isForButton = key === 'Enter' && isOneOf(target, 'button, summary');
    const isForText = /^(a|Arrow.*)$/.test(key) && isControl && isOneOf(target, '[type=number]');
    if (!action || editor.isHeld || isBrowsers || isForButton || isForText || (!isControl && isForField(event))) return;
    event.preventDefault();
    action(event);
  });
}
