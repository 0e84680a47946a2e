// Tags in a form that no format owns. Fields go by their names in Vorbis comments, which may be anything.
import { latin1 } from '../bytes/bytes.ts';

/** Only ID3 tells one comment, or one set of lyrics, from another by a language and a description. */
export type Field = [name: string, value: string, variant?: { language: string; description: string }];

export interface Picture {
  /** As ID3 and FLAC both number it: 3 is the front cover. */
  type: number;
  mime: string;
  description: string;
  data: Uint8Array;
  /** FLAC's width, height, depth and count of colours, as they were read. */
  shape?: Uint8Array;
}

export interface Tags {
  fields: Field[];
  pictures: Picture[];
  /** ID3 frames that are neither text nor pictures, such as ratings. Only another ID3 tag can hold them. */
  frames: { id: string; data: Uint8Array }[];
}

/** What is left for all the tags of one file. It is far more than real ones take, and bounds what a run of empty ones costs. */
export interface Budget {
  entries: number;
  inflatedBytes: number;
}

export const fullBudget = (): Budget => ({ entries: 8192, inflatedBytes: 2 ** 24 });

export const noTags = (): Tags => ({ fields: [], pictures: [], frames: [] });

/** Programs write UTF-8 where the formats say Latin-1, and the other way round. */
export function looseText(bytes: Uint8Array): string {
  const text = new TextDecoder().decode(bytes);
  return text.includes('\ufffd') ? latin1(bytes) : text;
}
