import { extname } from 'node:path';
import type { Writable } from 'node:stream';
import { IntonateError, messageOf, optionError } from '../base/errors.ts';
import type { Block } from '../base/pcm.ts';
import { BufferPool } from './bytes/buffer-pool.ts';
import { type ByteOutput, openOutput } from './bytes/byte-output.ts';
import type { AudioFormat, FileEncoder } from './codec/format.ts';
import { FFMPEG_EXTENSIONS, hasFfmpeg, missingFfmpegError, refuseUnwritable } from './ffmpeg/formats.ts';
import { prepareEncoder, type SinkOptions } from './output-encoder.ts';
import type { OverwritePolicy } from './safe/policy.ts';

export interface AudioSink {
  /** The block may be reused as soon as this returns. The promise waits for the write before this one. */
  write(block: Block): Promise<void>;
  /** Puts the file under its name, or ends the stream unless it is standard output. */
  finish(): Promise<void>;
  /** Leaves no file behind, and an existing one as it was. A failed `write` or `finish` has done this already. */
  abort(): Promise<void>;
}

interface Options extends SinkOptions {
  policy?: OverwritePolicy;
  /** If it cannot be finished, what was written is kept, and the error gives its name. */
  isRecording?: boolean;
}

const OUTGROWN =
  "the audio goes on past the length that the input's first header gave, which the output's header has repeated. " +
  'Intonate reads on, but other programs may stop there: give ffmpeg -ignore_length 1, or write to a file by name.';

/** Writes the format that the name asks for. A stream gets WAV. */
export async function createAudioSink(
  output: string | Writable,
  format: AudioFormat,
  given: Options = {},
): Promise<AudioSink> {
  const options = { ...given, mark: given.policy?.mark ?? given.mark };
  const path = typeof output === 'string' ? output : '';
  const { createEncoder, forFfmpeg } = await prepareEncoder(path, format, options);
  const bytes = forFfmpeg
    ? await (await import('./ffmpeg/writer.ts')).openFfmpegOutput(path, forFfmpeg, options)
    : await openOutput(output, options.isRecording);
  // A stream may keep what it is given, so only a file's buffers can be used again.
  const pool = bytes.seekable ? new BufferPool() : undefined;
  const statedFrames = bytes.seekable || options.raw || /\.(mp3|flac)$/i.test(path) ? undefined : format.frames;
  return new EncodingSink(createEncoder({ seekable: bytes.seekable, pool }), bytes, pool, { ...options, statedFrames });
}

class EncodingSink implements AudioSink {
  readonly #encoder: FileEncoder;
  readonly #output: ByteOutput;
  readonly #pool: BufferPool | undefined;
  readonly #options: Options;
  readonly #headerBytes: number;
  /** Of those that a header which cannot be changed has stated. */
  #framesLeft: number;
  #lastWrite: Promise<void> = Promise.resolve();
  #failure: Promise<unknown> | undefined;
  #state: 'open' | 'finishing' | 'closed' = 'open';

  constructor(
    encoder: FileEncoder,
    output: ByteOutput,
    pool: BufferPool | undefined,
    options: Options & { statedFrames: number | undefined },
  ) {
    this.#framesLeft = options.statedFrames ?? Infinity;
    this.#encoder = encoder;
    this.#output = output;
    this.#pool = pool;
    this.#options = options;
    const header = encoder.header();
    this.#headerBytes = header.length;
    this.#enqueue(header);
  }

  async write(block: Block): Promise<void> {
    this.#checkOpen();
    this.#framesLeft -= block[0].length;
    if (this.#framesLeft < 0) {
      this.#framesLeft = Infinity;
      this.#options.onWarning?.(OUTGROWN);
    }
    try {
      const previousWrite = this.#lastWrite;
      this.#enqueue(this.#encoder.encode(block));
      await previousWrite;
    } catch (error) {
      this.#failure ??= this.#fail(error);
      throw await this.#failure;
    }
  }

  async finish(): Promise<void> {
    this.#checkOpen();
    this.#state = 'finishing';
    try {
      this.#enqueue(this.#encoder.end());
      await this.#lastWrite;
      if (this.#output.seekable) await this.#replaceHeader();
      await this.#output.commit(this.#options.policy);
    } catch (error) {
      this.#failure ??= this.#fail(error);
      throw await this.#failure;
    }
    this.#state = 'closed';
  }

  async abort(): Promise<void> {
    if (this.#state === 'closed') return;
    this.#state = 'closed';
    await this.#output.discard();
  }

  async #fail(error: unknown): Promise<unknown> {
    const kept = this.#options.isRecording ? await this.#output.salvage?.() : undefined;
    await this.abort();
    if (!kept) return error;
    const message = `${messageOf(error)} What was recorded is saved as ${kept}.`;
    return new IntonateError('ERR_INTONATE_FILE', message, { cause: error });
  }

  async #replaceHeader(): Promise<void> {
    const header = this.#encoder.finalHeader();
    if (header.length !== this.#headerBytes) await this.#output.moveBody?.(this.#headerBytes, header.length);
    await this.#output.write(header, 0);
  }

  #enqueue(bytes: Uint8Array): void {
    if (bytes.length === 0) return;
    this.#lastWrite = this.#lastWrite.then(async () => {
      await this.#output.write(bytes);
      this.#pool?.giveBack(bytes);
    });
    this.#lastWrite.catch(() => {}); // The next `write`, or `finish`, reports it.
  }

  #checkOpen(): void {
    if (this.#state === 'open') return;
    throw new IntonateError('ERR_INTONATE_STATE', 'the output has already been finished or aborted.');
  }
}

const FLAG_OF_EXTENSION: Record<string, string> = {
  '.json': '--edits',
  '.scl': '--scale',
  '.kbm': '--keymap',
  '.mid': '--midi',
  '.midi': '--midi',
  '.html': '--report',
  '.htm': '--report',
};

/** The flag that takes a file with such a name, if it is no name for audio. */
export const flagForName = (path: string): string | undefined => FLAG_OF_EXTENSION[extname(path).toLowerCase()];

/** Throws if the name is not one for audio, or needs an ffmpeg that is not installed. It does not touch the output. */
export function checkOutputName(path: string): void {
  if (flagForName(path)) throw optionError(`${path} is no name for audio. End it in .wav, .flac or .mp3.`);
  refuseUnwritable(path);
  if (FFMPEG_EXTENSIONS.has(extname(path).toLowerCase()) && !hasFfmpeg()) throw missingFfmpegError(path);
}
