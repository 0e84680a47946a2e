import { createInterface } from 'node:readline';
import type { Readable } from 'node:stream';
import type { Encoding } from '../../base/pcm.ts';

/** Advice about ffmpeg's own flags, and the cache's remark that a pipe has no size. */
const NOT_A_CAUSE = /^(To ignore this|Inner protocol failed to seekback)/;

const LOSSLESS_CODEC = /^(pcm_[suf]|alac|flac|wavpack|tta|ape|tak|truehd|mlp|wmalossless|shorten)/;

export interface SoundTrack {
  /** Among all of the file's streams. */
  index: number;
  language: string | undefined;
  isDefault: boolean;
  /** The depth that it had, before it became floats. */
  encoding: Encoding;
  isLossless: boolean;
}

/** Picks out of ffmpeg's messages what its output does not tell, which saves running ffprobe as well. */
export class FfmpegLog {
  /** The stream that ffmpeg took. By then, the input has been described. */
  readonly takenIndex: Promise<number | undefined>;
  readonly tracks: SoundTrack[] = [];
  pictureCodec: string | undefined;
  /** Another file follows the first, and ffmpeg leaves it out. */
  hasSequel = false;
  wasInterrupted = false;
  durationSeconds: number | undefined;
  /** When the sound starts in the file, and the sum of its gaps. The reader's filter prints them. */
  startSeconds = 0;
  gapSeconds = 0;
  firstError: string | undefined;
  lastError: string | undefined;

  constructor(stderr: Readable) {
    const lines = createInterface({ input: stderr, crlfDelay: Infinity });
    let isAboutInput = true;
    this.takenIndex = new Promise((resolve) => {
      lines.on('line', (line) => {
        const mapping = /^\[info\] +Stream #0:(\d+) -> /.exec(line);
        if (mapping) resolve(Number(mapping[1]));
        isAboutInput &&= !mapping;
        if (isAboutInput) this.#noteInput(line);
        this.#note(line);
      });
      lines.on('close', () => resolve(undefined));
    });
  }

  #noteInput(line: string): void {
    const duration = /Duration: (\d+):(\d+):([\d.]+)/.exec(line);
    if (duration) this.durationSeconds ??= duration.slice(1).reduce((seconds, part) => 60 * seconds + Number(part), 0);

    const [, index, language, kind, about] = /Stream #0:(\d+)(?:\[\w+\])?(?:\((\w+)\))?: (\w+): (.*)/.exec(line) ?? [];
    if (kind === 'Video' && !about.includes('(attached pic)')) this.pictureCodec ??= about.split(/[ ,]/, 1)[0];
    if (kind !== 'Audio') return;
    const isDefault = about.includes('(default)');
    this.tracks.push({
      index: Number(index),
      language,
      isDefault,
      encoding: encodingOf(about),
      isLossless: LOSSLESS_CODEC.test(about),
    });
  }

  #note(line: string): void {
    this.wasInterrupted ||= line.includes('received signal');
    this.hasSequel ||= line.includes('duplicated MOOV');
    const [, level, printed] = /^(?:\[Eval @ \w+\] )?\[(info|warning)\] (-?\d+\.\d{6})$/.exec(line) ?? [];
    if (printed) this[level === 'info' ? 'startSeconds' : 'gapSeconds'] = Number(printed);

    const error = /\[(?:error|fatal)\] (?:(?:file|pipe|cache):.*: )?(.*?)\.?$/.exec(line)?.[1];
    if (!error || NOT_A_CAUSE.test(error)) return;
    this.firstError ??= error;
    this.lastError = error;
  }
}

/** Lossy codecs decode to floats, but nobody expects a float file from them, so they count as 16 bits. */
function encodingOf(description: string): Encoding {
  if (/\bs32p?\b/.test(description)) return /\((1[7-9]|2[0-4]) bit\)/.test(description) ? 's24le' : 's32le';
  if (/^(pcm_f|wavpack)/.test(description) && /\b(flt|dbl)p?\b/.test(description)) return 'f32le';
  return 's16le';
}
