// A whole process that tunes many streams at once. It is plain JavaScript, so that no compiler is timed with it.
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { Readable, Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { pathToFileURL } from 'node:url';
import { isMainThread, parentPort, Worker, workerData } from 'node:worker_threads';

const request = workerData ?? JSON.parse(process.argv[2]);
const { checkout, file, options, streams, chunkBytes, workers = 1 } = request;
const WAV_HEADER_BYTES = 44;

/** Returns the share of the time for which the event loop was busy, once the streams were open. */
async function serve(count) {
  const { createTuner } = await import(pathToFileURL(`${checkout}/dist/index.js`).href);
  const samples = readFileSync(file).subarray(WAV_HEADER_BYTES);
  const pcm = { sampleRate: 48_000, channels: 1, encoding: 's16le' };
  const upload = () => {
    let at = -chunkBytes;
    const caller = new Readable({
      highWaterMark: 0,
      read() {
        at += chunkBytes;
        // One chunk at each turn of the event loop, as from a socket.
        setImmediate(() => this.push(at < samples.length ? samples.subarray(at, at + chunkBytes) : null));
      },
    });
    return pipeline(caller, createTuner({ ...options, pcm }), new Writable({ write: (_, __, done) => done() }));
  };
  const uploads = Array.from({ length: count }, upload);
  const before = performance.eventLoopUtilization();
  await Promise.all(uploads);
  return performance.eventLoopUtilization(before).utilization;
}

if (!isMainThread) parentPort.postMessage(await serve(streams / workers));
else if (workers === 1) console.log(await serve(streams));
else {
  const start = async () => (await once(new Worker(new URL(import.meta.url), { workerData: request }), 'message'))[0];
  console.log(Math.max(...(await Promise.all(Array.from({ length: workers }, start)))));
}
