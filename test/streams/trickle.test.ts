// Audio that comes slowly, or is played slowly, and the streams of the web.
import { readFileSync } from 'node:fs';
import { Duplex } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, it } from 'vitest';
import { createShifter, createTuner, readAudio } from '../../lib/index.ts';
import { ffmpeg, hasFfmpeg } from '../files/helpers.ts';
import { chunksOf, decode, pcm16, wav16 } from '../support/bytes.ts';
import { centsFrom, cut } from '../support/measure.ts';
import { scratchFolder } from '../support/scratch.ts';
import { A3, note, RATE, sameSamples, samplesOf } from '../support/signals.ts';

const inScratch = scratchFolder();
const pcm = { sampleRate: RATE, channels: 1, encoding: 's16le' } as const;
const secondsIn = async (wav: Buffer) => samplesOf(await decode(wav)).length / RATE;

function encoded(seconds: number, name: string, flags: string) {
  ffmpeg(['-i', '-', ...flags.split(' '), inScratch(name)], wav16(note(A3, seconds, { breath: 0.02 })));
  return readFileSync(inScratch(name));
}

describe.runIf(hasFfmpeg)('a file that is still arriving', () => {
  it.each([
    ['tagged.mp3', '-b:a 32k -metadata title=Take'],
    ['take.flac', '-sample_fmt s16'],
    ['take.ogg', '-page_duration 100000'],
    ['take.opus', '-page_duration 100000'],
    ['take.aac', '-b:a 32k'],
    ['take.webm', '-c:a libopus -cluster_time_limit 100'],
    ['take.mp4', '-movflags empty_moov+default_base_moof -frag_duration 100000'],
  ])('gives at a flush what has come of %s', async (name, flags) => {
    const [bytes, stream, chunks] = [encoded(10, name, flags), createTuner(), []];
    stream.on('data', (chunk) => chunks.push(chunk));
    for (const chunk of chunksOf(bytes.subarray(0, bytes.length / 4), Math.ceil(bytes.length / 100)))
      stream.write(chunk);
    await stream.flush();
    expect(await secondsIn(Buffer.concat(chunks))).toBeGreaterThan(1.3);
    stream.destroy();
  });
});

/** Reads two seconds as a player would, makes the change, and returns all the output. */
async function changedWhilePlaying(stream, bytesPerSecond: number, changes) {
  const chunks = [];
  for (let read = 0; read < 2 * bytesPerSecond; await sleep(15)) {
    const chunk = stream.read(bytesPerSecond / 20);
    if (chunk) read += chunks[chunks.push(chunk) - 1].length;
  }
  stream.set(changes);
  return Buffer.concat([...chunks, ...(await stream.toArray())]);
}

describe('a change, with half a minute written ahead', () => {
  it('is heard within a second', async () => {
    const sung = wav16(note(A3, 30));
    const output = await changedWhilePlaying(createShifter({ latency: 100 }).end(sung), 2 * RATE, { semitones: 2 });
    expect(Math.abs(centsFrom(A3 + 2, cut(await decode(output), 3, 3.5)))).toBeLessThan(3);
  });

  it.runIf(hasFfmpeg).each(['ahead.mp3', 'ahead.opus'])('of tempo is heard as soon, in %s', async (name) => {
    const stream = createShifter({ latency: 100 }).on('warning', () => {});
    const output = await changedWhilePlaying(stream.end(encoded(30, name, '-b:a 32k')), 2 * RATE, { tempo: 2 });
    expect(await secondsIn(output)).toBeGreaterThan(15.9);
    expect(await secondsIn(output)).toBeLessThan(16.6);
  });
});

it('flushes raw samples that have no reader yet', async () => {
  const [stream, bytes] = [createTuner({ pcm }), pcm16(note(A3, 5))];
  for (const chunk of chunksOf(bytes, 50_000)) stream.write(chunk);
  await stream.flush();
  expect(stream.readableLength).toBe(bytes.length);
});

describe('the streams of the web', () => {
  const wav = wav16(note(A3 - 0.3));

  it('pass through a tuner', async () => {
    const tuned = await readAudio(new Response(wav).body.pipeThrough(Duplex.toWeb(createTuner())));
    expect([samplesOf(tuned).length, Math.round(centsFrom(A3, cut(tuned, 0.3, 0.8))) + 0]).toEqual([RATE, 0]);
  });

  it.each([
    ['a body', () => new Response(wav).body],
    ['a Blob', () => new Blob([wav])],
    ['bytes', () => wav],
    ['an ArrayBuffer', () => new Uint8Array(wav).buffer],
    [
      'a generator',
      async function* () {
        yield* chunksOf(wav, 1001);
      },
    ],
  ])('are read whole, from %s', async (_, make) => {
    expect(sameSamples(await readAudio(make()), await decode(wav))).toBe(true);
  });
});
