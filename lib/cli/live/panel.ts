import { IntonateError } from '../../base/errors.ts';
import type { Live } from '../../live/live.ts';
import { type Key, nameOfKey } from '../../music/key.ts';

export const KEYS_HELP = ['b bypass   p preset   q quit', 'k/K key up/down   m major/minor', 'c chromatic   a auto'];

/** The settings that keys change. */
export class Panel {
  bypass = false;
  preset: 'natural' | 'hard';
  followsKey: boolean;
  /** Why the last key did nothing, such as a scale that the harmony cannot use. */
  refusal = '';
  readonly #live: Live;
  #key: Key = { tonic: 0, mode: 'major' };

  constructor(live: Live, values: Record<string, unknown>) {
    this.#live = live;
    this.followsKey = values.key === 'auto';
    this.preset = values.preset === 'hard' ? 'hard' : 'natural';
  }

  press(key: string): void {
    try {
      this.refusal = '';
      this.#apply(key);
    } catch (error) {
      if (!(error instanceof IntonateError)) throw error;
      this.refusal = error.message;
    }
  }

  #apply(key: string): void {
    if (key === 'b') this.#change(!this.bypass, this.preset);
    if (key === 'p') this.#change(this.bypass, this.preset === 'hard' ? 'natural' : 'hard');
    if (key === 'c' || key === 'a') this.#live.set({ key: key === 'c' ? 'chromatic' : 'auto' });
    if (key === 'k' || key === 'K')
      this.#changeKey(({ tonic, mode }) => ({ tonic: (tonic + (key === 'k' ? 1 : 11)) % 12, mode }));
    if (key === 'm') this.#changeKey(({ tonic, mode }) => ({ tonic, mode: mode === 'major' ? 'minor' : 'major' }));
    if ('cakKm'.includes(key)) this.followsKey = key === 'a';
  }

  #change(bypass: boolean, preset: Panel['preset']): void {
    this.#live.set({ bypass, preset });
    this.bypass = bypass;
    this.preset = preset;
  }

  /** From a scale that is no key, the first press returns to the last key. */
  #changeKey(change: (key: Key) => Key): void {
    const { key } = this.#live.tuning;
    if (key && key.mode !== 'chromatic') this.#key = change(key);
    this.#live.set({ key: nameOfKey(this.#key) });
  }
}
