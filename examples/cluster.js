// A voice server on every core: node examples/cluster.js [PORT]
// Each connection sends raw samples, and gets them back tuned:
//   ffmpeg -i take.wav -f s16le -ar 48000 -ac 1 - | nc -N 127.0.0.1 8081 > tuned.pcm
import cluster from 'node:cluster';
import { createServer } from 'node:net';
import { availableParallelism } from 'node:os';
import { pipeline } from 'node:stream/promises';
import { createTuner } from 'intonate';

const pcm = { sampleRate: 48000, channels: 1, encoding: 's16le' };

// A packet is tuned at once on the event loop, so one process uses one core. Streams share nothing.
if (cluster.isPrimary) {
  for (let core = 0; core < availableParallelism(); core++) cluster.fork();
  cluster.once('listening', (_, { port }) => console.log(`Listening on 127.0.0.1:${port}`));
} else {
  createServer({ allowHalfOpen: true, noDelay: true }, (socket) => {
    pipeline(socket, createTuner({ pcm, latency: 20 }), socket).catch((error) => console.error(error.message));
  }).listen(Number(process.argv[2] ?? 8081), '127.0.0.1');
}
