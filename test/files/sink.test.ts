import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { PassThrough, Writable } from 'node:stream';
import { setImmediate } from 'node:timers/promises';
import { describe, expect, it } from 'vitest';
import type { SinkOptions } from '../../lib/files/output-encoder.ts';
import { createAudioSink } from '../../lib/files/sink.ts';
import { openAudio } from '../../lib/files/source.ts';
import { scratchFolder } from '../support/scratch.ts';
import { maxError, readAll, tones, wavOf, writeAll } from './helpers.ts';
import { bext, broadcastWav, chunk, cueAt, fmt, regionOf, riff } from './riff.ts';

const scratch = scratchFolder();
const stereo = { sampleRate: 44100, channels: 2, encoding: 's16le' } as const;
const audio = tones({ frames: 20_000 });
const unfinished = () => readdirSync(scratch()).filter((name) => name.endsWith('.part'));

describe('to a file', () => {
  it('keeps the samples and states the true length, even if another was promised', async () => {
    await writeAll(scratch('plain'), { ...stereo, frames: 5 }, audio);
    expect(readFileSync(scratch('plain')).equals(wavOf(stereo, audio))).toBe(true);
  });

  it('carries a time stamp and the cues that follow the audio, even onto the input itself', async () => {
    writeFileSync(scratch('take.wav'), broadcastWav);
    const source = await openAudio(scratch('take.wav'));
    const sink = await createAudioSink(scratch('take.wav'), source.format);
    for await (const block of source.blocks) await sink.write(block.map((samples) => samples.fill(0)));
    await sink.finish();
    const silence = chunk('data', Buffer.alloc(800));
    expect(readFileSync(scratch('take.wav'))).toEqual(riff(fmt(), bext, silence, cueAt(100), regionOf(200)));
  });

  it('writes headerless samples', async () => {
    await writeAll(scratch('out.raw'), stereo, audio, { raw: true });
    expect(readFileSync(scratch('out.raw')).equals(wavOf(stereo, audio).subarray(44))).toBe(true);
  });

  it.each([
    ['s16le', '24', 'wav', 's24le', false],
    ['s16le', 'float', 'wav', 'f32le', false],
    ['s24le', '16', 'wav', 's16le', true],
    ['s24le', '16', 'flac', 's16le', true],
    ['f32le', undefined, 'FLAC', 's24le', true],
  ] as const)('takes %s at depth %s to a %s of %s', async (encoding, depth, extension, expected, isDithered) => {
    await writeAll(scratch(`depth.${extension}`), { ...stereo, encoding }, audio, { depth });
    const result = await readAll(scratch(`depth.${extension}`));
    expect([result.format.encoding, maxError(result.audio, audio) > 0]).toEqual([expected, isDithered]);
    expect(maxError(result.audio, audio)).toBeLessThanOrEqual(2 ** -15);
  });

  it('leaves an existing file as it was until it finishes, and for good if it is aborted', async () => {
    writeFileSync(scratch('precious.wav'), 'before');
    const sink = await createAudioSink(scratch('precious.wav'), stereo);
    await sink.write(audio);
    expect(unfinished()).toHaveLength(1);
    await sink.abort();
    expect([readFileSync(scratch('precious.wav'), 'utf8'), unfinished()]).toEqual(['before', []]);
    await expect(sink.write(audio)).rejects.toMatchObject({ code: 'ERR_INTONATE_STATE' });
  });

  it.skipIf(!existsSync('/dev/full'))('says that the disk is full', async () => {
    await expect(writeAll('/dev/full', stereo, audio)).rejects.toMatchObject({
      code: 'ERR_INTONATE_FILE',
      message: 'cannot write /dev/full: the disk is full.',
    });
  });

  it.each([
    ['no.opus', 2, { depth: '16' }, /does not apply to OPUS/],
    ['no.wav', 2, { depth: '12' }, /depth must be one of 8, 16/],
    ['no.wav', 2, { bitrate: 128 }, /only to MP3/],
    ['no.flac', 2, { depth: 'float' }, /8, 16 or 24 for FLAC/],
    ['no.mp3', 2, { depth: '16' }, /does not apply to MP3/],
    ['no.mp3', 2, { bitrate: 100 }, /bitrate must be one of 32/],
    ['no.mp3', 6, {}, /at most 2 channels/],
  ])('refuses %s with %i channels and %j', async (name, channels, options, message) => {
    await expect(createAudioSink(scratch(name), { ...stereo, channels }, options as SinkOptions)).rejects.toMatchObject(
      {
        code: 'ERR_INTONATE_OPTION',
        message: expect.stringMatching(message),
      },
    );
    expect(unfinished()).toEqual([]);
  });
});

describe('to a stream', () => {
  it('writes a WAV file of unknown length and ends the stream', async () => {
    const pipe = new PassThrough();
    const reading = readAll(pipe);
    const sink = await createAudioSink(pipe, stereo);
    await sink.write(audio);
    await sink.finish();
    expect(maxError((await reading).audio, audio)).toBe(0);
  });

  it('waits for a slow reader, and stops waiting when the reader goes away', async () => {
    const stalled = new Writable({ write() {} });
    const sink = await createAudioSink(stalled, stereo, { raw: true });
    await sink.write(audio);
    const second = sink.write(audio);
    expect(await Promise.race([second, setImmediate('waiting')])).toBe('waiting');
    stalled.destroy();
    await expect(second).rejects.toMatchObject({ code: 'EPIPE' });
  });

  it('passes EPIPE on', async () => {
    const closedPipe = Object.assign(new Error('write EPIPE'), { code: 'EPIPE' });
    const sink = await createAudioSink(new Writable({ write: (_bytes, _encoding, done) => done(closedPipe) }), stereo);
    await expect(sink.write(audio)).rejects.toBe(closedPipe);
  });
});
