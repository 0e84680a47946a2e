import { describe, expect, it } from 'vitest';
import { bytesPerSample, checkPcmFormat, ENCODINGS, type Encoding, parseRawFormat } from '../../lib/base/pcm.ts';
import { PcmDecoder } from '../../lib/files/pcm/decoder.ts';
import { PcmEncoder } from '../../lib/files/pcm/encoder.ts';
import { ffmpeg, hasFfmpeg, maxError, pushAll, tones } from './helpers.ts';
import { i16 } from './riff.ts';

const formatOf = (encoding: Encoding, channels = 1) => ({ sampleRate: 48000, channels, encoding });

describe('formats', () => {
  it('reads the command line form', () => {
    expect(parseRawFormat('s16le:48000:2')).toEqual(formatOf('s16le', 2));
  });

  it.each([
    ['s16le', /ENCODING:RATE:CHANNELS.*"s16le"/],
    ['s16:48000:2', /encoding.*one of u8.*"s16"/],
    ['s16le:48:2', /rate.*8000 to 192000.*48/],
    ['s16le:48000:9', /channel.*1 to 8.*9/],
  ])('refuses %s', (text, message) => {
    expect(() => parseRawFormat(text)).toThrow(message);
  });

  it.each([
    [null, /pcm must be an object/],
    [{ ...formatOf('u8'), rate: 1 }, /no field "rate"/],
    [{ ...formatOf('u8'), sampleRate: '48000' }, /pcm.sampleRate.*"48000"/],
    [{ sampleRate: 48000, channels: 1 }, /pcm.encoding.*undefined/],
  ])('refuses %j', (value, message) => {
    expect(() => checkPcmFormat(value)).toThrow(
      expect.objectContaining({ code: 'ERR_INTONATE_OPTION', message: expect.stringMatching(message) }),
    );
  });
});

describe.each(ENCODINGS)('%s', (encoding) => {
  const format = formatOf(encoding, 3);
  const audio = tones({ frames: 701, channels: 3, bits: Math.min(24, 8 * bytesPerSample(encoding)) });
  const bytes = new PcmEncoder(format).encode(audio);
  const decoded = pushAll(new PcmDecoder(format), bytes).audio;

  it('gives back what went in', () => {
    expect(maxError(decoded, audio)).toBeLessThanOrEqual(encoding.endsWith('law') ? 1 / 64 : 0);
    expect(new PcmEncoder(format).encode(decoded)).toEqual(bytes);
  });

  it.each([1, 17, 4096])('decodes the same from unaligned chunks of %i bytes, and leaves them alone', (chunkBytes) => {
    const unaligned = Buffer.concat([Buffer.of(0), bytes]).subarray(1);
    expect(maxError(pushAll(new PcmDecoder(format), unaligned, chunkBytes).audio, decoded)).toBe(0);
    expect(unaligned.equals(bytes)).toBe(true);
  });

  it.skipIf(!hasFfmpeg)('means what it means to ffmpeg', () => {
    const input = bytesPerSample(encoding) === 1 ? Uint8Array.from({ length: 256 }, (_, i) => i) : bytes;
    const expected = new Float32Array(
      new Uint8Array(ffmpeg(['-f', encoding, '-i', '-', '-f', 'f32le', '-'], input)).buffer,
    );
    expect(maxError(new PcmDecoder(formatOf(encoding)).push(input), [expected])).toBe(0);
  });
});

describe('PcmDecoder', () => {
  it('does not copy aligned mono floats', () => {
    const samples = Float32Array.of(0.5, -0.5);
    expect(new PcmDecoder(formatOf('f32le')).push(new Uint8Array(samples.buffer))[0].buffer).toBe(samples.buffer);
  });

  it('warns of a frame that was cut short', () => {
    expect(pushAll(new PcmDecoder(formatOf('s16le', 2)), Buffer.alloc(7)).warning).toMatch(/3 of 4 bytes/);
  });
});

describe('PcmEncoder', () => {
  it('keeps every 16-bit value', () => {
    const bytes = Buffer.from(Uint16Array.from({ length: 65536 }, (_, i) => i).buffer);
    const format = formatOf('s16le');
    expect(bytes.equals(new PcmEncoder(format).encode(new PcmDecoder(format).push(bytes)))).toBe(true);
  });

  it('rounds to the nearest step', () => {
    const steps = Float32Array.of(0.4, 0.6, -0.4, -0.6, 99.9).map((step) => step / 32768);
    expect(Buffer.from(new PcmEncoder(formatOf('s16le')).encode([steps]))).toEqual(i16(0, 1, 0, -1, 100));
  });

  it.each(['u8', 's16le', 's24be', 's32le', 'alaw', 'mulaw'] as const)('saturates %s', (encoding) => {
    const encoder = new PcmEncoder(formatOf(encoding));
    const bytes = encoder.encode([Float32Array.of(1, -1, 1.5, -1e30, Infinity, Number.NaN)]);
    const expected = [Float32Array.of(1, -1, 1, -1, 1, 0)];
    expect(maxError(new PcmDecoder(formatOf(encoding)).push(bytes), expected)).toBeLessThan(0.02);
  });

  it.each([0, 0.25, 0.5])('dithers a level of %f steps without bias, at a quarter of a step in power', (level) => {
    const block = [new Float32Array(50_000).fill(level / 32768)];
    const steps = [...new Int16Array(new PcmEncoder(formatOf('s16le'), { dither: true }).encode(block).buffer)];
    expect(steps.reduce((sum, step) => sum + step, 0) / steps.length).toBeCloseTo(level, 1);
    expect(steps.reduce((sum, step) => sum + (step - level) ** 2, 0) / steps.length).toBeCloseTo(0.25, 1);
  });

  it('dithers the same however the audio is split', () => {
    const audio = tones({ frames: 100, bits: 24 });
    const create = () => new PcmEncoder(formatOf('s16le', 2), { dither: true });
    const encoder = create();
    const parts = [
      [0, 1],
      [1, 38],
      [38, 100],
    ].map(([from, to]) => encoder.encode(audio.map((x) => x.subarray(from, to))));
    expect(Buffer.concat(parts)).toEqual(Buffer.from(create().encode(audio)));
  });
});
