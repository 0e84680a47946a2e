// Tunes an upload as it arrives, and answers with a WAV file: node examples/upload-server.js [PORT] [HOST]
//   curl --data-binary @take.mp3 'http://127.0.0.1:8080/?key=Am' -o tuned.wav
import { once } from 'node:events';
import { createServer } from 'node:http';
import { PassThrough } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { createTuner, IntonateError } from 'intonate';

const [port = 8080, host = '127.0.0.1'] = process.argv.slice(2);
// A browser reads no answer until it has sent all, so this much may wait for it.
const WAITING_BYTES = 2 ** 28;

async function tuneUpload(request, response) {
  // Options are picked by name, because some of the others would open files of the server's.
  const query = new URL(request.url, 'http://server').searchParams;
  const tuner = createTuner({ key: query.get('key') ?? undefined, preset: query.get('preset') ?? undefined });
  response.once('close', () => tuner.destroy());
  request.pipe(tuner);
  // The status waits for the first of the output, so that a bad file can still be refused.
  await once(tuner, 'readable');
  response.writeHead(200, { 'content-type': 'audio/wav' });
  await pipeline(tuner, new PassThrough({ readableHighWaterMark: WAITING_BYTES }), response);
}

const server = createServer((request, response) => {
  const refuse = (status, message) => {
    request.resume();
    response.writeHead(status, { 'content-type': 'text/plain; charset=utf-8' }).end(`${message}\n`);
  };
  if (request.method !== 'POST' && request.method !== 'PUT') return refuse(405, 'Send an audio file by POST.');
  tuneUpload(request, response).catch((error) => {
    if (response.headersSent) response.destroy();
    else refuse(error instanceof IntonateError ? 400 : 500, error.message);
  });
});
server.listen(Number(port), host, () => console.log(`Listening on http://${host}:${server.address().port}`));
