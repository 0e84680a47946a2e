// examples/microphone.js needs a sound card, and so is run in test/live.

import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { connect } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { expect, it, onTestFinished } from 'vitest';
import { inPackage } from '../../lib/files/host/package-root.ts';
import { readAudio } from '../../lib/index.ts';
import { decode, pcm16, wav16 } from '../support/bytes.ts';
import { centsFrom, cut } from '../support/measure.ts';
import { scratchFolder } from '../support/scratch.ts';
import { A3, note, RATE, samplesOf } from '../support/signals.ts';

const path = scratchFolder();
const runExample = (name: string, args: string[], input?: Buffer) =>
  execFileSync(process.execPath, [inPackage(`examples/${name}`), ...args], { input });

it('file.js tunes a file to a key', async () => {
  writeFileSync(path('in.wav'), wav16(note(A3 + 0.7)));
  runExample('file.js', [path('in.wav'), path('out.wav'), 'A minor']);
  expect(centsFrom(A3, cut(await readAudio(path('out.wav')), 0.3, 0.8))).toBeCloseTo(0, 0);
});

it('voice-chat.js tunes raw stereo samples', async () => {
  const stereo = { sampleRate: RATE, channelData: [note(A3 - 0.3), note(A3 - 0.3)].map(samplesOf) };
  const header = wav16(stereo).subarray(0, 44);
  const tuned = await decode(Buffer.concat([header, runExample('voice-chat.js', [], pcm16(stereo))]));
  expect(centsFrom(A3, cut(tuned, 0.3, 0.8, 1))).toBeCloseTo(0, 0);
});

/** Returns its port. */
async function startServer(name: string) {
  const server = spawn(process.execPath, [inPackage(`examples/${name}`), '0']);
  onTestFinished(() => void server.kill());
  return Number(/127\.0\.0\.1:(\d+)/.exec((await once(server.stdout, 'data'))[0])[1]);
}

it('cluster.js tunes several callers at once', async () => {
  const port = await startServer('cluster.js');
  const call = async (pitch: number) => {
    const sung = wav16(note(pitch - 0.3));
    const tuned = await buffer(connect(port, '127.0.0.1').end(sung.subarray(44)));
    return centsFrom(pitch, cut(await decode(Buffer.concat([sung.subarray(0, 44), tuned])), 0.5, 0.9));
  };
  for (const cents of await Promise.all([A3, A3 + 3, A3 + 7].map(call))) expect(Math.abs(cents)).toBeLessThan(3);
});

it('upload-server.js answers as an upload arrives, outlives a client that leaves, and names a fault', async () => {
  const url = `http://127.0.0.1:${await startServer('upload-server.js')}/`;
  const body = wav16(note(A3 + 0.7, 3));
  const unfinished = request(url, { method: 'POST' }).on('error', () => {});
  unfinished.write(body.subarray(0, 200_000));
  const [answer] = await once(unfinished, 'response');
  for await (const chunk of answer) if (chunk.length > 100) break;

  const tuned = await readAudio((await fetch(`${url}?key=Am&preset=hard`, { method: 'POST', body })).body);
  expect(centsFrom(A3, cut(tuned, 2, 2.8))).toBeCloseTo(0, 0);
  for (const [query, body, cause] of [
    ['', `<!doctype html>${' '.repeat(500_000)}`, 'not audio'],
    ['', '', 'empty'],
    ['?key=H', 'RIFF', 'key'],
  ]) {
    const refusal = await fetch(url + query, { method: 'POST', body });
    expect([refusal.status, await refusal.text()]).toEqual([400, expect.stringContaining(cause)]);
  }
});

it('the API page names everything that the package exports', async () => {
  const page = readFileSync(inPackage('docs/api.md'), 'utf8');
  expect(Object.keys(await import('../../lib/index.ts')).filter((name) => !page.includes(name))).toEqual([]);
});
