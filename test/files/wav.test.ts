import { describe, expect, it } from 'vitest';
import { ENCODINGS } from '../../lib/base/pcm.ts';
import { retimed } from '../../lib/files/codec/format.ts';
import { WavDecoder } from '../../lib/files/wav/decoder.ts';
import { WavEncoder } from '../../lib/files/wav/encoder.ts';
import { ffmpeg, hasFfmpeg, maxError, pushAll, tones, wavOf } from './helpers.ts';
import { bext, broadcastWav, bytesOf, chunk, cueAt, fmt, i16, regionOf, riff, u32 } from './riff.ts';

const samples = i16(16384, -16384);
const data = chunk('data', samples);
const decode = (bytes: Uint8Array, chunkBytes?: number) => pushAll(new WavDecoder(), bytes, chunkBytes);
const mono16 = { sampleRate: 8000, channels: 1, encoding: 's16le' } as const;

describe('WavDecoder', () => {
  it.each([
    ['a plain file', riff(fmt(), data)],
    ['a padded odd chunk', riff(fmt(), chunk('note', 'odd'), data)],
    ['an odd chunk with no pad byte', riff(fmt(), bytesOf('note', u32(3), 'odd'), data)],
    ['tags after the audio', riff(fmt(), data, chunk('id3 ', 'not audio'))],
    ['a wrong frame size', riff(fmt({ frameBytes: 7 }), data)],
    ['24 bits in 4 bytes', riff(fmt({ bits: 24, frameBytes: 4 }), chunk('data', u32(0x40000000, 0xc0000000)))],
    ["ffmpeg's placeholders", bytesOf('RIFF', u32(0xffffffff), 'WAVE', fmt(), 'data', u32(0xffffffff), samples)],
    ["sox's placeholders", bytesOf('RIFF', u32(0x7ffff024), 'WAVE', fmt(), 'data', u32(0x7ffff000), samples)],
    ['sizes that were never filled in', bytesOf(riff(fmt(), chunk('data')), samples)],
    [
      'RF64',
      bytesOf(
        'RF64',
        u32(0xffffffff),
        'WAVE',
        chunk('ds64', u32(86, 0, 4, 0, 2, 0, 0)),
        fmt(),
        'data',
        u32(0xffffffff),
        samples,
        chunk('JUNK', 'xx'),
      ),
    ],
    [
      'RIFX',
      bytesOf(
        'RIFX\0\0\0\x28WAVEfmt \0\0\0\x10\0\x01\0\x01\0\0\x1f\x40\0\0\x3e\x80\0\x02\0\x10data\0\0\0\x04\x40\0\xc0\0',
      ),
    ],
  ])('reads %s', (_, bytes) => {
    expect(decode(bytes)).toMatchObject({ audio: [Float32Array.of(0.5, -0.5)], warning: undefined });
  });

  it.each([1, 17, 4096])('gives the same audio and metadata from chunks of %i bytes', (chunkBytes) => {
    expect(decode(broadcastWav, chunkBytes)).toEqual(decode(broadcastWav));
  });

  it('does not play the tags of an empty recording', () => {
    expect(decode(riff(fmt(), chunk('data'), cueAt(0))).audio[0]).toHaveLength(0);
  });

  it('gives what there is of a recording that was cut off', () => {
    const { audio, warning } = decode(wavOf(mono16, tones({ frames: 8000, channels: 1 })).subarray(0, 44 + 4001));
    expect(audio[0]).toHaveLength(2000);
    expect(warning).toMatch(/cut off after 0.25 of 1.00 seconds/);
  });

  it('warns when much follows that the header does not count', () => {
    expect(decode(bytesOf(riff(fmt(), data), Buffer.alloc(100_000))).warning).toMatch(/does not count/);
  });

  it.each([
    ['FORMAT', /is empty/, Buffer.alloc(0)],
    ['FORMAT', /ends before its audio/, riff(fmt())],
    ['FORMAT', /not a WAV file.*pcm option/, Buffer.alloc(100)],
    ['FORMAT', /a MIDI file, not audio/, bytesOf('MThd\0\0\0\x06\0\0\0\x01')],
    ['FORMAT', /0 channels/, riff(fmt({ channels: 0 }), data)],
    ['UNSUPPORTED', /a FLAC file/, bytesOf('fLaC', Buffer.alloc(20))],
    ['UNSUPPORTED', /GSM 6.10/, riff(fmt({ tag: 49 }), data)],
    ['LIMIT', /9 channels/, riff(fmt({ channels: 9 }), data)],
    ['LIMIT', /384000 Hz/, riff(fmt({ sampleRate: 384000 }), data)],
    ['LIMIT', /more than 16 MB/, riff(bytesOf('bext', u32(2 ** 31)))],
  ])('raises %s: %s', (code, message, bytes) => {
    expect(() => decode(bytes)).toThrow(
      expect.objectContaining({ code: `ERR_INTONATE_${code}`, message: expect.stringMatching(message) }),
    );
  });
});

describe('WavEncoder', () => {
  it('writes the plain 44-byte header when it can', () => {
    expect(wavOf(mono16, [Float32Array.of(0.5, -0.5)])).toEqual(riff(fmt(), data));
  });

  it('pads an odd size, unless a reader would play the pad byte', () => {
    const format = { ...mono16, encoding: 'u8' } as const;
    expect(wavOf(format, [Float32Array.of(0)])).toEqual(riff(fmt({ bits: 8 }), chunk('data', '\x80')));
    const streaming = new WavEncoder(format);
    streaming.encode([Float32Array.of(0)]);
    expect(streaming.end()).toHaveLength(0);
  });

  it.skipIf(!hasFfmpeg).each(ENCODINGS)('streams %s in a form that ffmpeg reads', (encoding) => {
    const encoder = new WavEncoder({ sampleRate: 8000, channels: 3, encoding });
    const audio = tones({ frames: 301, channels: 3, bits: 8 });
    const stream = Buffer.concat([encoder.header(), encoder.encode(audio), encoder.end()]);
    const converted = decode(ffmpeg(['-i', '-', '-c:a', 'pcm_f32le', '-f', 'wav', '-'], stream));
    expect(maxError(converted.audio, audio)).toBeLessThanOrEqual(encoding.endsWith('law') ? 1 / 64 : 0);
  });

  it('fills in the true sizes without moving the audio', () => {
    const encoder = new WavEncoder(mono16, { seekable: true });
    const headerBytes = encoder.header().length;
    const body = Buffer.concat([encoder.encode([Float32Array.of(0.5, -0.5)]), encoder.end()]);
    expect(encoder.finalHeader()).toHaveLength(headerBytes);
    expect(bytesOf(encoder.finalHeader(), body)).toEqual(riff(chunk('JUNK', Buffer.alloc(28)), fmt(), data));
  });

  it('writes RF64 past 4 GB', () => {
    const header = new WavEncoder({ ...mono16, frames: 2 ** 32 }).header();
    const decoder = new WavDecoder();
    decoder.push(header);
    expect(Buffer.from(header).toString('latin1', 0, 4)).toBe('RF64');
    expect(decoder.format?.frames).toBe(2 ** 32);
  });

  it.each([1, 2])('streams the time stamp and the cues through at tempo %i, with exact sizes', (tempo) => {
    const decoder = new WavDecoder();
    decoder.push(broadcastWav.subarray(0, 700));
    const encoder = new WavEncoder(retimed(decoder.format ?? mono16, { tempo }));
    const start = Buffer.concat([encoder.header(), encoder.encode([new Float32Array(400 / tempo)])]);
    decoder.push(broadcastWav.subarray(700));
    expect(bytesOf(start, encoder.end())).toEqual(
      riff(
        fmt(),
        bext,
        chunk('data', Buffer.alloc(800 / tempo)),
        cueAt(100 / tempo),
        regionOf(200 / tempo),
        chunk('JUNK', Buffer.alloc(34)),
      ),
    );
  });

  it('keeps the speaker positions until the channel count changes', () => {
    const format = { ...mono16, channels: 4, channelMask: 0x107 };
    expect(decode(wavOf(format, tones({ frames: 1, channels: 4 }))).format.channelMask).toBe(0x107);
    expect(retimed(format, { channels: 1 })).toEqual(mono16);
  });
});
