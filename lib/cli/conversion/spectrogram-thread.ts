// The other end of a `SpectrogramWorker`.
import { once } from 'node:events';
import { type MessagePort, parentPort } from 'node:worker_threads';
import type { Planes } from '../../base/planes.ts';
import { renderMedia } from '../../page/report/media.ts';
import { readSpool, type SpoolInfo } from './spool-file.ts';

async function* distinctBlocks(info: SpoolInfo): AsyncGenerator<Planes> {
  for await (const block of (await readSpool(info)).blocks) yield info.distinctChannels.map((at) => block[at]);
}

async function serve(port: MessagePort): Promise<void> {
  const [info] = (await once(port, 'message')) as [SpoolInfo];
  const outline = { sampleRate: info.sampleRate, frames: info.frames, channels: info.distinctChannels.length };
  const { paint, ...facts } = await renderMedia(outline, distinctBlocks(info));
  port.postMessage(facts);
  const [[side, topDb]] = await once(port, 'message');
  port.postMessage(await paint(side, topDb));
}

if (parentPort) await serve(parentPort);
