/// <reference lib="dom" />

import { COLOURS, LIGHT_COLOURS } from '../common/theme.ts';

export function byId<Found extends HTMLElement>(id: string): Found {
  const element = document.getElementById(id);
  if (!element) throw new Error(`The page has no element "${id}".`);
  return element as Found;
}

/** Keeps `COLOURS` light or dark, as the system asks. */
export function followTheme(onChange: () => void): void {
  const [dark, light] = [{ ...COLOURS }, matchMedia('(prefers-color-scheme: light)')];
  const follow = (): void => {
    Object.assign(COLOURS, light.matches ? LIGHT_COLOURS : dark);
    onChange();
  };
  light.addEventListener('change', follow);
  follow();
}
