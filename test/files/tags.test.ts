import { execFileSync } from 'node:child_process';
import { createReadStream, readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { readId3v2 } from '../../lib/files/tags/id3-reader.ts';
import { writeId3 } from '../../lib/files/tags/id3-writer.ts';
import { scratchFolder } from '../support/scratch.ts';
import { convertFile, ffmpeg, hasFfmpeg, maxError, readAll, tones, wavOf, writeAll } from './helpers.ts';
import { bytesOf, chunk, fmt, i16, riff, u32 } from './riff.ts';

const scratch = scratchFolder();
const stereo = { sampleRate: 44100, channels: 2, encoding: 's16le' } as const;
const audio = tones({ frames: 9000 });
const FIELDS = {
  title: 'Süß 歌',
  artist: 'Åsa',
  album: 'Takes',
  track: '3',
  date: '2021',
  comment: 'keep me',
  microphone: 'SM7',
};

async function copy(from: string, to: string, changes = {}) {
  await convertFile(createReadStream(scratch(from)), scratch(to), changes);
  return readFileSync(scratch(to));
}

function fieldsOf(name: string) {
  const json = execFileSync('ffprobe', ['-v', 'error', '-show_format', '-show_streams', '-of', 'json', scratch(name)]);
  const { format, streams } = JSON.parse(json.toString());
  return Object.fromEntries(
    Object.entries({ ...streams[0].tags, ...format.tags }).map(([key, value]) => [key.toLowerCase(), value]),
  );
}

describe.skipIf(!hasFfmpeg)('tags and cover art', () => {
  function tagged(extension: string): Buffer {
    ffmpeg(['-f', 'lavfi', '-i', 'testsrc=size=64x64', '-frames:v', '1', scratch('cover.png')]);
    const fields = Object.entries(FIELDS).flatMap(([name, value]) => ['-metadata', `${name}=${value}`]);
    const output = ['-id3v2_version', '3', scratch(`in.${extension === 'wav' ? 'mp3' : extension}`)];
    const cover = [
      '-i',
      scratch('cover.png'),
      '-map',
      '0',
      '-map',
      '1',
      '-c:v',
      'copy',
      '-disposition:v',
      'attached_pic',
    ];
    ffmpeg(['-i', '-', ...cover, ...fields, ...output], wavOf(stereo, audio));
    if (extension === 'wav') {
      // As taggers leave a WAV file: with the tag after the audio.
      const mp3 = readFileSync(scratch('in.mp3'));
      const tag = mp3.subarray(0, 10 + mp3.subarray(6, 10).reduce((size, digit) => 128 * size + digit));
      writeFileSync(scratch('in.wav'), riff(wavOf(stereo, audio).subarray(12), chunk('id3 ', tag)));
    }
    return readFileSync(scratch('cover.png'));
  }

  it.each(['wav', 'flac', 'mp3'])('survive from %s to WAV, FLAC and MP3', async (from) => {
    const cover = tagged(from);
    const original = await readAll(scratch(`in.${from}`));
    for (const to of ['out.wav', 'out.flac', 'out.mp3']) {
      await copy(`in.${from}`, to);
      expect(fieldsOf(to)).toMatchObject(FIELDS);
      expect(ffmpeg(['-i', scratch(to), '-map', '0:v', '-c', 'copy', '-f', 'image2pipe', '-']).equals(cover)).toBe(
        true,
      );
      const { audio, warnings } = await readAll(scratch(to));
      expect(warnings).toEqual([]);
      expect(maxError(audio, original.audio)).toBeLessThan(to === 'out.mp3' ? 0.2 : 1e-4);
    }
  });

  it.each(['m4a', 'ogg', 'opus', 'aiff'])('go to %s and back', async (extension) => {
    tagged('flac');
    await copy('in.flac', `via.${extension}`);
    expect(fieldsOf(`via.${extension}`)).toMatchObject({ title: FIELDS.title, artist: FIELDS.artist });
    if (extension === 'aiff') return;
    await copy(`via.${extension}`, 'back.flac');
    expect(fieldsOf('back.flac')).toMatchObject({ title: FIELDS.title, artist: FIELDS.artist });
  });

  it("come from a WAV file's INFO list, and from ID3v1", async () => {
    const info = chunk('LIST', 'INFO', chunk('INAM', 'Old\0'), chunk('IART', 'Ren\xe9\0'));
    writeFileSync(scratch('info.wav'), riff(fmt(), info, chunk('data', i16(1, 2))));
    await writeAll(scratch('bare.mp3'), stereo, audio);
    const v1 = bytesOf('TAG', 'Old'.padEnd(30, '\0'), 'Ren\xe9'.padEnd(94, '\0'), '\x08');
    writeFileSync(scratch('v1.mp3'), bytesOf(readFileSync(scratch('bare.mp3')), v1));
    await Promise.all([copy('info.wav', 'info.mp3'), copy('v1.mp3', 'v1.flac')]);
    expect(fieldsOf('info.mp3')).toMatchObject({ title: 'Old', artist: 'René' });
    expect(fieldsOf('v1.flac')).toMatchObject({ title: 'Old', artist: 'René', genre: 'Jazz' });
  });
});

describe('an ID3 tag', () => {
  const tag = (version: string, body: string) => bytesOf('ID3', version, '\0\0\0', Buffer.of(body.length), body);

  it.each([
    ['of version 2.2', tag('\x02\0\0', 'TT2\0\0\x03\0\xffa')],
    ['that is unsynchronised', tag('\x03\0\x80', 'TIT2\0\0\0\x03\0\0\0\xff\0a')],
    ['in big-endian UTF-16', tag('\x04\0\0', 'TIT2\0\0\0\x05\0\0\x02\0\xff\0a')],
    ['with an extended header', tag('\x03\0\x40', '\0\0\0\x06\0\0\0\0\0\0TIT2\0\0\0\x03\0\0\0\xffa')],
  ])('%s is read', (_, bytes) => {
    expect(readId3v2(bytes).fields).toEqual([['TITLE', 'ÿa']]);
  });

  it('keeps frames that only ID3 has, and several values of one field', () => {
    const original = tag('\x04\0\0', 'TPE1\0\0\0\x04\0\0\x03a\0bPOPM\0\0\0\x03\0\0x\0\xc4');
    expect(Buffer.from(writeId3(readId3v2(original)))).toEqual(original);
  });
});

describe("a sampler's WAV file", () => {
  const smpl = (key: number, fraction: number, start: number, end: number) =>
    chunk('smpl', u32(0, 0, 125_000, key, fraction, 0, 0, 1, 0, 1, 0, start, end, 0, 0));
  const inst = (key: number, cents: number) => chunk('inst', Buffer.of(key, cents, 0, 0, 127, 1, 127));
  const sample = (...chunks: Buffer[]) => riff(fmt(), chunk('data', Buffer.alloc(800)), ...chunks);

  it.each([
    [{ semitones: [3] }, smpl(63, 0, 100, 299), inst(63, 0)],
    [{ transpose: -0.25 }, smpl(59, 0.75 * 2 ** 32, 100, 299), inst(60, 25)],
    [{ semitones: [7, 0] }, smpl(60, 0, 100, 299), inst(60, 0)],
    [{ tempo: 0.5 }, smpl(60, 0, 200, 599), inst(60, 0)],
  ])('has its root key and its loop moved by %j', async (changes, ...expected) => {
    writeFileSync(scratch('sample.wav'), sample(smpl(60, 0, 100, 299), inst(60, 0)));
    expect((await copy('sample.wav', 'moved.wav', changes)).subarray(-84)).toEqual(bytesOf(...expected));
  });
});
