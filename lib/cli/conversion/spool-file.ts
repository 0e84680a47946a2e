import type { Format, Source } from '../../base/audio.ts';
import { cutPlanes, type Planes } from '../../base/planes.ts';
import { AtomicFile } from '../../files/bytes/atomic-file.ts';
import { BufferPool } from '../../files/bytes/buffer-pool.ts';
import { PcmEncoder } from '../../files/pcm/encoder.ts';
import { openAudio } from '../../files/source.ts';
import { isSame, type SizedFormat } from '../../page/report/samples.ts';

/** What another thread needs to read a spool file. */
export interface SpoolInfo extends SizedFormat {
  path: string;
  /** The first channel, and those that are no copy of it. */
  distinctChannels: number[];
}

/** Keeps the start of a recording in a temporary file, to be read again. */
export class SpoolFile {
  /** Whether more came than it holds. */
  isCut = false;
  readonly #file: AtomicFile;
  readonly #format: Format;
  readonly #mostFrames: number;
  readonly #pool = new BufferPool();
  readonly #encoder: PcmEncoder;
  readonly #distinctChannels = new Set([0]);
  #frames = 0;

  /** It lies beside `neighbour`, since the system's folder for such files may be held in memory. */
  static async create(neighbour: string, { sampleRate, channels }: Format, mostFrames: number): Promise<SpoolFile> {
    return new SpoolFile(await AtomicFile.createScratch(neighbour), { sampleRate, channels }, mostFrames);
  }

  private constructor(file: AtomicFile, format: Format, mostFrames: number) {
    this.#file = file;
    this.#format = format;
    this.#mostFrames = mostFrames;
    this.#encoder = new PcmEncoder({ ...format, encoding: 'f32le' }, { pool: this.#pool });
  }

  get info(): SpoolInfo {
    const distinctChannels = [...this.#distinctChannels].sort();
    return { ...this.#format, frames: this.#frames, path: this.#file.unfinishedPath ?? '', distinctChannels };
  }

  async add(given: Planes): Promise<void> {
    const block = cutPlanes(given, 0, this.#mostFrames - this.#frames);
    this.isCut ||= block[0].length < given[0].length;
    this.#frames += block[0].length;
    for (const [channel, samples] of block.entries()) {
      if (!this.#distinctChannels.has(channel) && !isSame(samples, block[0])) this.#distinctChannels.add(channel);
    }
    const bytes = this.#encoder.encode(block);
    await this.#file.write(bytes);
    this.#pool.giveBack(bytes);
  }

  discard(): Promise<void> {
    return this.#file.discard();
  }
}

export const readSpool = ({ path, sampleRate, channels }: SpoolInfo): Promise<Source> =>
  openAudio(path, { raw: { sampleRate, channels, encoding: 'f32le' } });
