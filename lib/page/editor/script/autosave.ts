// Work is kept in the browser as it is done, under a name that stands for the take.

import { overruled, type StoredOptions } from '../../../job/stored-options.ts';
import { laidOver } from '../model/notes.ts';
import { hashOf } from '../model/payload.ts';
import type { State } from '../model/session.ts';
import {
  type BackingMix,
  packHistory,
  type StoredWork,
  stateOfVersion1,
  unpackHistory,
  type WorkOfVersion1,
} from '../model/stored-work.ts';
import { UndoStack } from '../model/undo-stack.ts';

/** A browser gives all local pages about five million between them. */
const HISTORY_CHARACTERS = 250_000;

const markOf = (value: unknown): string => hashOf(new TextEncoder().encode(JSON.stringify(value)));

/** Storage may be forbidden or full, and what it holds may be damaged. */
export function attempt<Result>(action: () => Result): Result | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

interface Work {
  history: UndoStack<State>;
  backing: BackingMix | undefined;
}

/** A notes file or a guide that the command gave, and what it makes of the work so far. */
interface Given {
  file: object;
  over(now: State): State;
}

/** The stored work of one take. */
export class Autosave {
  readonly key: string;
  status: 'empty' | 'restored' | 'behind a file' | 'saved' | 'failed' = 'empty';
  /** What there is to say of the work that was restored, beside what it holds. */
  remark = '';
  readonly #id: string;
  readonly #ownFlags: StoredWork['flags'];
  #flags: StoredWork['flags'] = {};
  /** Of a backing that another page's command gave. */
  #mix: BackingMix | undefined;
  readonly #seen = new Set<string>();

  constructor(id: string, flags: StoredOptions) {
    this.key = `intonate-edit:2:${id}`;
    this.#id = id;
    this.#ownFlags = Object.fromEntries(Object.entries(flags).map(([name, value]) => [name, markOf(value)]));
  }

  save({ history, backing = this.#mix }: Work): void {
    const rest = { backing, flags: { ...this.#flags, ...this.#ownFlags }, seen: [...this.#seen] };
    const write = (characters: number): true => {
      localStorage.setItem(
        this.key,
        JSON.stringify({ ...packHistory(history, characters), ...rest } satisfies StoredWork),
      );
      return true;
    };
    this.status = (attempt(() => write(HISTORY_CHARACTERS)) ?? attempt(() => write(0))) ? 'saved' : 'failed';
  }

  read(): Work | undefined {
    return attempt(() => {
      const stored: StoredWork = JSON.parse(localStorage.getItem(this.key) ?? '');
      const history = unpackHistory(stored);
      for (const mark of stored.seen) this.#seen.add(mark);
      this.#flags = { ...stored.flags };
      this.#mix = stored.backing?.id ? undefined : stored.backing;
      return { history, backing: stored.backing };
    });
  }

  /**
   * The work as it was left, or else `first`. What the command brings that is new, a file or a flag's value, is a further
   * step in the same history. That is saved at once, or another tab would write over it.
   */
  restore(first: State, given?: Given): Work {
    const stored = this.read();
    const newFlags = Object.keys(this.#ownFlags).filter((name) => stored && this.#flags[name] !== this.#ownFlags[name]);
    const [seenCount, fileMark] = [this.#seen.size, given && markOf(given.file)];
    const start = given?.over(first) ?? first;
    const earlier = this.#withVersion1(stored, fileMark, start);
    const isNewFile = fileMark !== undefined && !this.#seen.has(fileMark);
    if (fileMark) this.#seen.add(fileMark);
    const history = earlier?.history ?? new UndoStack([start]);
    const now = { ...history.now, choices: overruled(history.now.choices, newFlags) };
    const next = isNewFile && given ? given.over(now) : now;
    if (markOf(next) !== markOf(history.now)) history.add(next);
    const work = {
      history,
      backing: newFlags.some((name) => name.startsWith('backing')) ? undefined : earlier?.backing,
    };
    if (newFlags.length > 0 || this.#seen.size > seenCount) this.save(work);
    if (this.status !== 'failed') this.status = !earlier ? 'empty' : isNewFile ? 'behind a file' : 'restored';
    if (given && !isNewFile && markOf(next) !== markOf(start))
      this.remark ||= ' It went on from the file that the command gave. Open that to go back to it.';
    return work;
  }

  /** Each entry becomes a step, and last the one that this page would have opened. Older pages still find theirs. */
  #withVersion1(stored: Work | undefined, fileMark: string | undefined, start: State): Work | undefined {
    const prefix = `intonate-edit:1:${this.#id}:`;
    const own = prefix + (fileMark ?? 'new');
    const keys = attempt(() => Object.keys(localStorage))?.filter((key) => key.startsWith(prefix)) ?? [];
    let work = stored;
    for (const key of keys.sort((a, b) => Number(a === own) - Number(b === own))) {
      attempt(() => {
        const old: WorkOfVersion1 = JSON.parse(localStorage.getItem(key) ?? '');
        if (this.#seen.has(markOf(old))) return;
        // It holds only what differed from the model of its day, so a notes file still gives the rest.
        const left = stateOfVersion1(old);
        const state = key === own ? { ...left, edits: laidOver(left.edits, start.edits) } : left;
        if (!fileMark) this.remark = ' The other notes were picked anew.';
        work?.history.add(state);
        work = { history: work?.history ?? new UndoStack([state]), backing: old.backing ?? work?.backing };
        this.#seen.add(markOf(old));
        if (key === own) this.#seen.add(key.slice(prefix.length));
      });
    }
    return work;
  }
}
