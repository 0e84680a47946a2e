import { on } from 'node:events';
import { readdirSync, rmSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { messageOf, optionError } from '../../base/errors.ts';
import { chooseCompiled, nameOfEngine } from '../../engine/factory.ts';
import { UNFINISHED_PREFIX } from '../../files/bytes/atomic-file.ts';
import { inPackage } from '../../files/host/package-root.ts';
import type { Task } from '../../job/types.ts';
import type { Conversion, Outcome } from '../conversion/convert.ts';
import { describeOutcome } from '../conversion/outcome.ts';
import { withProgress } from '../progress.ts';
import { cleanUpOnSignals } from '../signals.ts';
import { printJson, say, warn, warnings } from '../terminal.ts';
import { type BatchFile, planBatch } from './plan.ts';

/** Options as they were typed. A checked job holds functions, which cannot be sent to a worker. */
export interface BatchOrder {
  task: Task;
  values: Record<string, unknown>;
}

export type BatchResult = (Outcome | (BatchFile & { error: string })) & { warnings: string[] };

/** Converts files into a folder, on every core. A file that fails is told of, and the rest go on. */
export async function runBatch(
  order: BatchOrder,
  { job, options }: Conversion,
  inputs: string[],
  folder: string,
): Promise<void> {
  if (options.report) throw optionError('--report takes one input and one output file.');
  // Settled here, so that a missing addon is told of once and not by each worker.
  const engine = nameOfEngine(chooseCompiled(job.options.engine));
  const files = await planBatch(inputs, folder, options, order.values);
  cleanUpOnSignals(() => removeUnfinished(folder));

  await new Promise(setImmediate);
  const ofEveryFile = [...warnings];
  const results: BatchResult[] = [];
  await withProgress(!options.quiet, (onProgress) => {
    const queue = files.entries();
    const shares = new Float64Array(files.length);
    let total = 0;
    const advance = (index: number, share: number): void => {
      total += share - shares[index];
      shares[index] = share;
      onProgress(total / files.length);
    };
    const work = async (): Promise<void> => {
      const converter = new Converter({ ...order, values: { ...order.values, engine } });
      for (const [index, file] of queue) {
        const result = await converter.convert(file, (share) => advance(index, share));
        for (const warning of result.warnings) warn(warning);
        if ('error' in result)
          say(`intonate: ${result.error.includes(file.input) ? '' : `${file.input}: `}${result.error}`);
        else if (!options.quiet && !options.json) say(describeOutcome(result, job));
        results[index] = { ...result, warnings: [...ofEveryFile, ...result.warnings] };
        advance(index, 1);
      }
      await converter.close();
    };
    return Promise.all(Array.from({ length: Math.min(files.length, availableParallelism()) }, work));
  });

  const failures = results.filter((result) => 'error' in result).length;
  if (options.json) await printJson(results);
  if (failures === 0) return;
  removeUnfinished(folder);
  say(`intonate: ${failures} of ${files.length} files failed.`);
  process.exitCode = 1;
}

/** A worker, which is replaced if a file brings it down. */
class Converter {
  readonly #order: BatchOrder;
  #worker: Worker | undefined;

  constructor(order: BatchOrder) {
    this.#order = order;
  }

  async convert(file: BatchFile, onProgress: (share: number) => void): Promise<BatchResult> {
    if (file.error !== undefined) return { ...file, error: file.error, warnings: [] };
    this.#worker ??= new Worker(inPackage('dist/batch-worker.js'), { workerData: this.#order });
    this.#worker.postMessage(file);
    try {
      for await (const [message] of on(this.#worker, 'message')) {
        if (typeof message !== 'number') return message;
        onProgress(message);
      }
      throw new Error('the worker stopped');
    } catch (error) {
      this.#worker = undefined;
      return { ...file, error: messageOf(error), warnings: [] };
    }
  }

  async close(): Promise<void> {
    await this.#worker?.terminate();
  }
}

/** Workers get no signals, so their temporary files are found by name. */
function removeUnfinished(folder: string): void {
  for (const name of readdirSync(folder)) {
    if (name.startsWith(UNFINISHED_PREFIX)) rmSync(join(folder, name), { force: true });
  }
}
