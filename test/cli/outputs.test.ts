import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, utimesSync, writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { inPackage } from '../../lib/files/host/package-root.ts';
import { readAudio } from '../../lib/index.ts';
import { ffmpeg, hasFfmpeg } from '../files/helpers.ts';
import { chunk, riff, u32 } from '../files/riff.ts';
import { wav16 } from '../support/bytes.ts';
import { centsFrom, cut } from '../support/measure.ts';
import { scratchFolder } from '../support/scratch.ts';
import { A3, fromFunction, note } from '../support/signals.ts';
import { BIN, run } from './run.ts';

const path = scratchFolder();
const take = wav16(note(A3 - 0.3));
const other = wav16(fromFunction(0.3, () => 0.1));

/** A folder of its own, with `take.wav` and other files, each an hour newer than the one before. */
function folder(name: string, files: Record<string, Buffer> = {}) {
  mkdirSync(path(name));
  const at = (file = '') => path(`${name}/${file}`);
  Object.entries({ 'take.wav': take, ...files }).forEach(([file, bytes], index) => {
    writeFileSync(at(file), bytes);
    utimesSync(at(file), 1e9, 1e9 + 3600 * index);
  });
  return { at, names: () => readdirSync(at()), intonate: (line: string, input?: Buffer) => run(at(), line, input) };
}

describe("a file under the output's name", () => {
  it('is kept if it is another take, and never over an earlier copy', async () => {
    const { at, intonate } = folder('takes', { 'take2.wav': other, 'take2.wav.bak': Buffer.from('earlier') });
    expect((await intonate('tune take.wav take2.wav --quiet')).stderr).toContain('kept as take2.wav.2.bak');
    expect([readFileSync(at('take2.wav.2.bak')), readFileSync(at('take2.wav.bak'), 'utf8')]).toEqual([
      other,
      'earlier',
    ]);
  });

  it('is kept in a batch, and with piped input', async () => {
    const { at, names, intonate } = folder('batch', { 'piped.wav': take });
    const target = folder('batch/out', { 'take.wav': other });
    await Promise.all([intonate('tune take.wav out'), intonate('tune - piped.wav', take)]);
    expect([readFileSync(target.at('take.wav.bak')), names().includes('piped.wav.bak')]).toEqual([other, true]);
    expect(readFileSync(at('piped.wav')).equals(take)).toBe(false);
  });

  it.each(['wav', 'flac', 'mp3', ...(hasFfmpeg ? ['m4a'] : [])])(
    'is replaced if it is an earlier %s result',
    async (type) => {
      const { names, intonate } = folder(type);
      await intonate(`shift take.wav out.${type} --tempo 1.3`);
      expect((await intonate(`shift take.wav out.${type} --tempo 1.3 --semitones 1`)).stderr).toBe('');
      expect(names()).toEqual([`out.${type}`, 'take.wav']);
    },
  );

  it('is not emptied by examples/file.js if it is the input', () => {
    const { at } = folder('example');
    const { stderr } = spawnSync(process.execPath, [inPackage('examples/file.js'), 'take.wav', './take.wav'], {
      cwd: at(),
    });
    expect([`${stderr}`, readFileSync(at('take.wav')).equals(take)]).toEqual([
      expect.stringContaining('is the input'),
      true,
    ]);
  });
});

it("a shift moves a sampler's root key", async () => {
  const { at, intonate } = folder('sampler', {
    'a.wav': riff(take.subarray(12), chunk('smpl', u32(0, 0, 0, 57, 0, 0, 0, 0, 0))),
  });
  await intonate('shift a.wav b.wav --semitones -5');
  const shifted = readFileSync(at('b.wav'));
  expect(shifted.readUInt32LE(shifted.indexOf('smpl') + 20)).toBe(52);
});

it('without ffmpeg, an output that needs it is refused before the input is read', () => {
  const { at } = folder('bare');
  const { stderr } = spawnSync(process.execPath, [BIN, 'tune', 'absent.wav', 'o.m4a'], {
    cwd: at(),
    env: { PATH: at() },
  });
  expect(`${stderr}`).toContain('.m4a files need ffmpeg');
});

describe.skipIf(!hasFfmpeg)('by ffmpeg', () => {
  const streamsOf = (file: string) =>
    JSON.parse(`${execFileSync('ffprobe', ['-v', 'error', '-show_streams', '-of', 'json', file])}`).streams;
  const pictureOf = (file: string) => `${ffmpeg(['-i', file, '-map', '0:v', '-c', 'copy', '-f', 'md5', '-'])}`;

  it.each([
    ['m4a', 'aac'],
    ['ogg', 'vorbis'],
    ['opus', 'opus'],
    ['aiff', 'pcm_s16be'],
  ])('a .%s file holds the tuned take as %s', async (extension, codec) => {
    const { at, names, intonate } = folder(`to-${extension}`);
    expect(await intonate(`tune take.wav o.${extension} --key Am --quiet`)).toMatchObject({ status: 0, stderr: '' });
    expect([names().length, streamsOf(at(`o.${extension}`))[0].codec_name]).toEqual([2, codec]);
    expect(centsFrom(A3, cut(await readAudio(at(`o.${extension}`)), 0.3, 0.8))).toBeCloseTo(0, 0);
  });

  /** Two seconds of picture, whose sound starts after half a second. */
  function clip(name: string) {
    const made = folder(name);
    const inputs = [
      '-f',
      'lavfi',
      '-i',
      'testsrc=size=32x32:rate=10:duration=2',
      '-itsoffset',
      '0.5',
      '-i',
      made.at('take.wav'),
    ];
    ffmpeg([...inputs, '-c:v', 'mpeg4', '-c:a', 'flac', made.at('clip.mkv')]);
    return made;
  }

  it.each([1, 2])('a picture is copied, in step with its sound at tempo %i', async (tempo) => {
    const { at, intonate } = clip(`video-${tempo}`);
    expect(await intonate(`shift clip.mkv o.mp4 --tempo ${tempo}`)).toMatchObject({ status: 0, stderr: '' });
    const [picture, sound] = streamsOf(at('o.mp4'));
    expect(pictureOf(at('o.mp4'))).toBe(pictureOf(at('clip.mkv')));
    expect(Number(picture.duration)).toBeCloseTo(2 / tempo, 0.5);
    expect(Number(sound.start_time)).toBeCloseTo(0.5 / tempo, 2);
  });

  it('a picture that the container cannot hold is refused, and nothing is left', async () => {
    const { names, intonate } = clip('webm');
    expect((await intonate('tune clip.mkv o.webm')).stderr).toMatch(/cannot hold mpeg4/);
    expect(names()).toEqual(['clip.mkv', 'take.wav']);
  });
});
