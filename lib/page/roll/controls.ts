import { clock } from '../common/labels.ts';
import { GUTTER_PIXELS } from '../common/theme.ts';
import { SIDES } from './data.ts';
import { byId } from './dom.ts';
import type { Page } from './page.ts';

const ZOOM_FACTOR = 2;
/** The share of the view that an arrow key skips. */
const SKIP = 0.2;

/** Whether the control that has the focus has its own use for a key. */
export function isForField({ target, key }: KeyboardEvent): boolean {
  if (target instanceof HTMLSelectElement) return key !== ' ' && key !== 'Escape';
  if (!(target instanceof HTMLInputElement)) return false;
  if (target.type === 'checkbox') return key === ' ';
  return (
    /^(Arrow|Page|Home|End)/.test(key) || (target.type === 'number' && /^([\d+-]|Enter|Backspace|Delete)$/.test(key))
  );
}

/**
 * Wires the transport's buttons and keys, but for keys that the page has already handled. The function that it returns
 * brings them and the playhead up to date.
 */
export function wireControls({ data, view, player, selected }: Page): () => void {
  function togglePlay(): void {
    if (player.isPlaying()) player.pause();
    else {
      player.play();
      view.reveal(player.seconds());
    }
  }

  function zoom(factor: number): void {
    const note = selected?.();
    view.zoom(factor, view.shows(player.seconds()) ? player.seconds() : view.start + view.span / 2);
    if (note) view.moveTo((note.start + note.end - view.span) / 2);
  }

  function skip(share: number): void {
    player.seek(Math.min(player.seconds() + share * view.span, data.seconds));
    view.reveal(player.seconds());
  }

  const buttons = {
    play: togglePlay,
    'hear-before': () => player.hear('before'),
    'hear-after': () => player.hear('after'),
    'zoom-in': () => zoom(ZOOM_FACTOR),
    'zoom-out': () => zoom(1 / ZOOM_FACTOR),
    'zoom-all': () => zoom(0),
  };
  const keys: Record<string, (() => void) | undefined> = {
    ' ': togglePlay,
    b: () => player.hear(player.side() === 'after' ? 'before' : 'after'),
    '+': buttons['zoom-in'],
    '=': buttons['zoom-in'],
    '-': buttons['zoom-out'],
    '0': buttons['zoom-all'],
    arrowleft: () => skip(-SKIP),
    arrowright: () => skip(SKIP),
  };

  for (const [id, action] of Object.entries(buttons)) byId(id).addEventListener('click', action);
  // A button that kept the focus after a click would take the space bar for itself.
  document.addEventListener('click', ({ detail: clicks }) => {
    if (clicks > 0 && document.activeElement instanceof HTMLButtonElement) document.activeElement.blur();
  });
  document.addEventListener('keydown', (event) => {
    const action = keys[event.key.toLowerCase()];
    const isForButton = event.key === ' ' && event.target instanceof HTMLButtonElement;
    if (
      !action ||
      isForButton ||
      event.defaultPrevented ||
      isForField(event) ||
      event.ctrlKey ||
      event.metaKey ||
      event.altKey
    )
      return;
    event.preventDefault();
    action();
  });

  return () => {
    const seconds = player.seconds();
    byId('play').setAttribute('aria-label', player.isPlaying() ? 'Pause' : 'Play');
    for (const side of SIDES) byId(`hear-${side}`).setAttribute('aria-pressed', `${side === player.side()}`);
    byId('zoom-in').toggleAttribute('disabled', !view.canZoomIn());
    for (const id of ['zoom-out', 'zoom-all']) byId(id).toggleAttribute('disabled', !view.canZoomOut());
    byId('time').textContent = clock(seconds, 1);
    byId('length').textContent = clock(data.seconds, 1);
    byId('playhead').hidden = !view.shows(seconds);
    byId('playhead').style.transform = `translateX(${view.xOf(seconds)}px)`;
    byId('marker').style.transform = `translateX(${(seconds / data.seconds) * (view.width + GUTTER_PIXELS)}px)`;
  };
}
