import { readFileSync } from 'node:fs';
import { Readable } from 'node:stream';
import { describe, expect, it } from 'vitest';
import type { Encoding } from '../../lib/base/pcm.ts';
import { scratchFolder } from '../support/scratch.ts';
import {
  decodeWithFfmpeg,
  errorDb,
  ffmpeg,
  hasFfmpeg,
  maxError,
  readAll,
  split,
  tones,
  wavOf,
  writeAll,
} from './helpers.ts';
import { bytesOf } from './riff.ts';

const scratch = scratchFolder();
const readBytes = (bytes: Uint8Array, chunkBytes = 4096) => readAll(Readable.from(split(bytes, chunkBytes)));
const ID3V2 = bytesOf('ID3\x03\0\0\0\0\x01\0', Buffer.alloc(128, 0xff), '\0\0\0');
const ID3V1 = bytesOf('TAG', Buffer.alloc(125));

function encode(extension: string, { channels = 2, frames = 20_011, sampleRate = 48000 } = {}) {
  const audio = tones({ channels, frames, sampleRate });
  const path = scratch(`${channels}-${frames}-${sampleRate}.${extension}`);
  const shortPages = ['ogg', 'opus'].includes(extension) ? ['-page_duration', '50000'] : [];
  ffmpeg(['-i', '-', ...shortPages, path], wavOf({ sampleRate, channels, encoding: 's16le' }, audio));
  return { audio, path, bytes: readFileSync(path) };
}

describe.skipIf(!hasFfmpeg).each(['flac', 'mp3', 'ogg', 'opus'])('reading %s', (extension) => {
  it.each(extension === 'mp3' ? [1, 2] : [1, 2, 6, 8])(
    'keeps the length, timing and order of %i channels',
    async (channels) => {
      const { audio, path } = encode(extension, { channels });
      const result = await readAll(path);
      expect(result).toMatchObject({ format: { sampleRate: 48000, channels }, warnings: [], progress: 1 });
      expect(result.audio[0]).toHaveLength(audio[0].length);
      expect(errorDb(result.audio, audio)).toBeLessThan(extension === 'flac' ? -200 : -20);
    },
  );

  it('keeps the length of a very short recording', async () => {
    expect((await readAll(encode(extension, { frames: 300 }).path)).audio[0]).toHaveLength(300);
  });

  it('gives the same samples however the bytes are split, and between tags', async () => {
    const { bytes } = encode(extension, { frames: 9000 });
    const whole = await readBytes(bytes, bytes.length);
    for (const chunkBytes of [1, 17, 4096]) {
      const tagged = await readBytes(bytesOf(ID3V2, bytes, ID3V1), chunkBytes);
      expect([maxError(tagged.audio, whole.audio), tagged.warnings]).toEqual([0, []]);
    }
  });

  it('gives what there is of a damaged or cut-off file, with a warning', async () => {
    const { bytes } = encode(extension, { frames: 60_000 });
    const cutAt = Math.floor(0.9 * bytes.length);
    const cut = await readBytes(bytes.subarray(0, cutAt));
    const holed = await readBytes(bytesOf(bytes.subarray(0, cutAt - 700), bytes.subarray(cutAt - 650)));
    expect(cut.warnings).toEqual([expect.stringMatching(/cut off/)]);
    expect(holed.warnings).toEqual([expect.stringMatching(/damaged/)]);
    for (const { audio } of [cut, holed]) expect(audio[0].length).toBeGreaterThan(30_000);
  });
});

describe.skipIf(!hasFfmpeg)('joined files', () => {
  it.each(['ogg', 'opus'])('reads each link of a chained %s file', async (extension) => {
    const chain = bytesOf(encode(extension, { frames: 3000 }).bytes, encode(extension, { frames: 4000 }).bytes);
    expect((await readBytes(chain)).audio[0]).toHaveLength(7000);
  });

  it.each(['mp3', 'ogg'])('refuses an %s file that changes its rate', async (extension) => {
    const joined = bytesOf(encode(extension).bytes, encode(extension, { sampleRate: 32000 }).bytes);
    await expect(readBytes(joined)).rejects.toThrow(/changes its codec, sample rate or channels/);
  });
});

describe('writing FLAC', () => {
  /** A tone, silence, lone clicks and full-scale noise, which between them need every kind of subframe. */
  function mixed(channels: number, bits: number, frames: number) {
    const fullScale = 2 ** (bits - 1);
    let seed = 1;
    const noise = () => {
      seed = (seed * 48271) % 0x7fffffff;
      return (seed % (2 * fullScale)) / fullScale - 1;
    };
    return tones({ channels, bits, frames }).map((samples) =>
      samples.map(
        (tone, i) => [tone, 0, i % 999 ? 0 : -1, noise(), i % 2 ? tone : Math.max(0, noise())][(i >> 12) % 5],
      ),
    );
  }

  it.each([
    ['s16le', 16, 2, 44100, 21_000],
    ['s24le', 24, 2, 96000, 21_000],
    ['u8', 8, 1, 11025, 140 * 4096],
    ['s24be', 24, 6, 64010, 4097],
    ['s16le', 16, 1, 100_000, 3],
  ] as [Encoding, ...number[]][])(
    'loses nothing of %s (%i bits, %i channels, %i Hz)',
    async (encoding, bits, channels, sampleRate, frames) => {
      const audio = mixed(channels, bits, frames);
      await writeAll(scratch('out.flac'), { sampleRate, channels, encoding }, audio);
      const result = await readAll(scratch('out.flac'));
      expect(result).toMatchObject({ format: { sampleRate, frames }, warnings: [] });
      expect(maxError(result.audio, audio)).toBe(0);
      if (hasFfmpeg) expect(maxError(decodeWithFfmpeg(scratch('out.flac'), channels), audio)).toBe(0);
    },
  );

  it('takes a tone to less than a third of its size', async () => {
    await writeAll(
      scratch('tone.flac'),
      { sampleRate: 44100, channels: 2, encoding: 's16le' },
      tones({ frames: 20_000 }),
    );
    expect(readFileSync(scratch('tone.flac')).length).toBeLessThan(80_000 / 3);
  });

  it('writes an empty recording that reads back', async () => {
    await writeAll(scratch('empty.flac'), { sampleRate: 44100, channels: 2, encoding: 's16le' }, tones({ frames: 0 }));
    expect((await readAll(scratch('empty.flac'))).audio[0]).toHaveLength(0);
  });
});

describe('writing MP3', () => {
  it.each([
    [44100, 2, 44100, undefined],
    [48000, 1, 48000, 32],
    [22050, 2, 22050, undefined],
    [8000, 1, 8000, undefined],
    [96000, 2, 48000, 320],
    [88200, 1, 44100, undefined],
  ])('lines up with its input at %i Hz in %i channels', async (sampleRate, channels, mp3Rate, bitrate) => {
    const path = scratch('out.mp3');
    await writeAll(
      path,
      { sampleRate, channels, encoding: 's16le' },
      tones({ sampleRate, channels, frames: sampleRate / 2 }),
      { bitrate },
    );
    const expected = tones({ sampleRate: mp3Rate, channels, frames: mp3Rate / 2 });
    const { audio, format, warnings } = await readAll(path);
    expect([format.sampleRate, audio[0].length, warnings]).toEqual([mp3Rate, mp3Rate / 2, []]);
    expect(errorDb(audio, expected)).toBeLessThan(-20);
    if (hasFfmpeg) expect(maxError(decodeWithFfmpeg(path, channels), audio)).toBeLessThan(1e-4);
  });
});

it.skipIf(!hasFfmpeg)('reads Opus packets that are larger than its library allows for', async () => {
  const flags = '-f lavfi -i anoisesrc=d=1:r=48000:a=0.5 -b:a 256k -vbr off -frame_duration 120'.split(' ');
  ffmpeg([...flags, scratch('dense.opus')]);
  const { audio, warnings } = await readAll(scratch('dense.opus'));
  expect(warnings).toEqual([]);
  expect(errorDb(audio, decodeWithFfmpeg(scratch('dense.opus'), 1))).toBeLessThan(-40);
});
