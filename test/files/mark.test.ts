import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { scratchFolder } from '../support/scratch.ts';
import { convertFile, ffmpeg, hasFfmpeg, readAll, tones, writeAll } from './helpers.ts';

const scratch = scratchFolder();
const stereo = { sampleRate: 48000, channels: 2, encoding: 's16le' } as const;
const audio = tones({ frames: 9001 });
const [OLD, NEW] = ['Intonate mark 0123abcd 00000000', 'Intonate mark 4567cdef 00000000'];
const marksIn = (name: string) => readFileSync(scratch(name), 'latin1').match(/Intonate mark .{17}/g) ?? [];

async function expectOneMarkThatStaysBehind(extension: string): Promise<void> {
  const [first, second] = [`first.${extension}`, `second.${extension}`];
  for (const name of [first, second]) await writeAll(scratch(name), stereo, audio, { mark: OLD });
  expect(marksIn(first)).toEqual([OLD]);
  expect(readFileSync(scratch(first)).equals(readFileSync(scratch(second)))).toBe(true);
  expect((await readAll(scratch(first))).warnings).toEqual([]);
  for (const name of ['next.wav', 'next.flac', 'next.mp3']) {
    await convertFile(scratch(first), scratch(name), {}, { mark: NEW });
    expect(marksIn(name)).toEqual([NEW]);
  }
}

describe('a mark', () => {
  it.each(['wav', 'flac', 'mp3'])(
    'is once in a repeatable %s file, and is not passed on',
    expectOneMarkThatStaysBehind,
  );

  it.skipIf(!hasFfmpeg).each(['m4a', 'mov', 'aiff', 'caf', 'ogg', 'opus', 'mka', 'webm', 'wv', 'avi'])(
    'is once in a repeatable %s file by ffmpeg, and is not passed on',
    expectOneMarkThatStaysBehind,
  );

  it.skipIf(!hasFfmpeg).each(['mp4', 'mkv', 'flv'])(
    'is not copied with the picture of a %s file',
    async (extension) => {
      const [clip, first] = [scratch(`clip.${extension}`), scratch(`marked.${extension}`)];
      ffmpeg(['-f', 'lavfi', '-i', 'testsrc=size=64x64:d=0.3', '-f', 'lavfi', '-i', 'sine=d=0.3', clip]);
      await convertFile(clip, first, {}, { mark: OLD });
      await convertFile(first, scratch('next.mkv'), {}, { mark: NEW });
      expect([marksIn(`marked.${extension}`), marksIn('next.mkv')]).toEqual([[OLD], [NEW]]);
    },
  );

  it('is left out of raw samples', async () => {
    await writeAll(scratch('bare.pcm'), stereo, audio, { raw: true, mark: OLD });
    expect(marksIn('bare.pcm')).toEqual([]);
  });
});
