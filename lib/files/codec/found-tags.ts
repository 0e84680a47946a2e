export const [FLAC_COMMENTS, FLAC_PICTURE] = [4, 6];

/** Several pictures of print quality fit. */
const MAX_TAG_BYTES = 64 * 2 ** 20;
export const MAX_TAGS = 1024;

/** `comments` and `picture` are FLAC's blocks. Ogg's comments are the same. The rest are AIFF's text chunks. */
export type TagKind = 'id3v2' | 'id3v1' | 'comments' | 'picture' | 'NAME' | 'AUTH' | 'ANNO' | '(c) ';

/**
 * An input's tags, unparsed, since most runs never need them. Readers add to it as they go, so share it and never copy
 * it. A WAV file's own are among its chunks.
 */
export class FoundTags {
  readonly tags: { kind: TagKind; data: Uint8Array }[] = [];
  #bytes = 0;
  #onFull: (() => void) | undefined;

  /** `onFull` is called once, if a tag has to be left out. */
  constructor(onFull?: () => void) {
    this.#onFull = onFull;
  }

  hasRoomFor(bytes: number): boolean {
    if (this.#bytes + bytes <= MAX_TAG_BYTES && this.tags.length < MAX_TAGS) return true;
    this.noteFull();
    return false;
  }

  noteFull(): void {
    this.#onFull?.();
    this.#onFull = undefined;
  }

  add(kind: TagKind, data: Uint8Array): void {
    this.tags.push({ kind, data });
    this.#bytes += data.length;
  }
}
