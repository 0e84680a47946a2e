import type { Clip } from './clips.ts';
import type { Table } from './table.ts';

/** What every section is given. */
export interface Setting {
  clips: Clip[];
  /** For captions, such as "10 recordings". */
  singers: string;
  /** Folders of takes whose right notes are known. */
  takes: string[] | undefined;
  /** The names of those folders whose singers heard a key, though there is no backing. */
  inKey?: string[];
  /** Another checkout, which has been built. */
  against?: string;
  /** The length of the file that is timed. */
  seconds: number;
  /** For scratch files. It is removed at the end. */
  folder: string;
}

export type Section = (setting: Setting) => Promise<Table[]>;
