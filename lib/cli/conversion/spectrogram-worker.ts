import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { inPackage } from '../../files/host/package-root.ts';
import type { Media } from '../../page/report/media.ts';
import type { Tiles } from '../../page/report/spectrogram-png.ts';
import type { SpoolInfo } from './spool-file.ts';

/** V8 frees the samples of past blocks only when this fills. */
const YOUNG_HEAP_MB = 2;

/** Makes the spectrogram and the MP3 of one recording on a thread of its own, because that is most of a report's work. */
export class SpectrogramWorker {
  readonly #worker = new Worker(inPackage('dist/spectrogram-thread.js'), {
    resourceLimits: { maxYoungGenerationSizeMb: YOUNG_HEAP_MB },
  });
  /** It may fail before it is asked anything. */
  readonly #failure = once(this.#worker, 'error');

  async renderMedia(info: SpoolInfo): Promise<Media> {
    const facts = await this.#ask<Omit<Media, 'paint'>>(info);
    return { ...facts, paint: (...request) => this.#ask<Tiles>(request).finally(() => this.close()) };
  }

  async close(): Promise<void> {
    await this.#worker.terminate();
  }

  async #ask<Answer>(question: unknown): Promise<Answer> {
    this.#worker.postMessage(question);
    const failure = this.#failure.then(([error]) => Promise.reject(error));
    return (await Promise.race([once(this.#worker, 'message'), failure]))[0];
  }
}
