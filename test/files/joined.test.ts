// No audio after a file's stated end is dropped without a word.
import { readFileSync, writeFileSync } from 'node:fs';
import { Readable } from 'node:stream';
import { describe, expect, it } from 'vitest';
import { createShifter } from '../../lib/index.ts';
import { decode, through } from '../support/bytes.ts';
import { scratchFolder } from '../support/scratch.ts';
import { ffmpeg, hasFfmpeg, joinBlocks, maxError, readAll, split, tones, wavOf, writeAll } from './helpers.ts';

const scratch = scratchFolder();
const stereo = { sampleRate: 44100, channels: 2, encoding: 's16le' } as const;
const audio = tones({ frames: 22_050 });
const thrice = joinBlocks([audio, audio, audio], 2);
const wav = wavOf(stereo, audio);
const openEnded = Buffer.from(wav).fill(0xff, 4, 8).fill(0xff, 40, 44);

function saved(name: string, ...parts: Uint8Array[]): string {
  writeFileSync(scratch(name), Buffer.concat(parts));
  return scratch(name);
}

describe.each([
  ['with their lengths', wav],
  ['of unknown length', openEnded],
])('three WAV files %s', (_, part) => {
  const joined = Buffer.concat([part, part, part]);

  it('are read as one from a file, and in chunks of any size', async () => {
    for (const input of [saved('joined.wav', joined), ...[7, 4096].map((size) => Readable.from(split(joined, size)))])
      expect(maxError((await readAll(input)).audio, thrice)).toBe(0);
  });

  it('all come out of a stream', async () => {
    const output = await decode(
      await through(
        createShifter().on('warning', () => {}),
        joined,
      ),
    );
    expect(maxError(output.channelData, thrice)).toBeLessThan(1e-4);
  });
});

it('a second WAV file of another format is refused', async () => {
  const path = saved('mixed.wav', wav, wavOf({ ...stereo, sampleRate: 22_050 }, audio));
  await expect(readAll(path)).rejects.toThrow('part of the way through');
});

it('samples past the length that a header gives are read, with a warning', async () => {
  const { audio: read, warnings } = await readAll(saved('long.wav', wav, wav.subarray(44), wav.subarray(44)));
  expect([maxError(read, thrice), warnings.length]).toEqual([0, 1]);
});

it.each(['flac', 'mp3', ...(hasFfmpeg ? ['opus', 'ogg', 'aiff', 'm4a', 'aac'] : [])])(
  'two %s files are read whole, or a warning says that they are not',
  async (type) => {
    await writeAll(scratch(`one.${type}`), stereo, audio);
    const one = readFileSync(scratch(`one.${type}`));
    const { audio: read, format, warnings } = await readAll(saved(`two.${type}`, one, one));
    expect(read[0].length / format.sampleRate > 0.99 || warnings.length > 0).toBe(true);
  },
);

it.runIf(hasFfmpeg)('a damaged ADTS file keeps its time', async () => {
  const aac = ffmpeg(['-i', '-', '-b:a', '128k', '-f', 'adts', '-'], wavOf(stereo, tones({ frames: 176_400 })));
  const whole = await readAll(saved('whole.aac', aac));
  const third = Math.floor(aac.length / 3);
  const { audio: read, warnings } = await readAll(saved('damaged.aac', Buffer.from(aac).fill(0, third, third + 8000)));
  expect(Math.abs(read[0].length - whole.audio[0].length) / 44_100).toBeLessThan(0.06);
  expect(warnings).toEqual([expect.stringContaining('damaged')]);
});
