// What an output says of its sound is true, and lossless sound stays so.
import { execFileSync, spawnSync } from 'node:child_process';
import { chmodSync, readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { writeId3 } from '../../lib/files/tags/id3-writer.ts';
import { type Field, noTags } from '../../lib/files/tags/tags.ts';
import { BIN, run } from '../cli/run.ts';
import { scratchFolder } from '../support/scratch.ts';
import { convertFile, ffmpeg, hasFfmpeg, maxError, readAll, tones, wavOf, writeAll } from './helpers.ts';

const scratch = scratchFolder();
const stereo = { sampleRate: 44100, channels: 2, encoding: 's16le' } as const;
const audio = tones({ frames: 9000 });

function probe(name: string) {
  const parts = ['-v', 'error', '-show_format', '-show_streams', '-show_chapters', '-of', 'json', scratch(name)];
  const { format, streams, chapters } = JSON.parse(execFileSync('ffprobe', parts).toString());
  const sound = streams.find(({ codec_type }) => codec_type === 'audio');
  const tags = Object.entries({ ...sound.tags, ...format.tags }).map(([key, value]) => [key.toLowerCase(), value]);
  return { ...sound, chapters, tags: Object.fromEntries(tags) };
}

async function mp3With(name: string, tag: Uint8Array): Promise<string> {
  await writeAll(scratch('bare.mp3'), stereo, audio);
  writeFileSync(scratch(name), Buffer.concat([tag, readFileSync(scratch('bare.mp3'))]));
  return scratch(name);
}

const tagOf = (...fields: Field[]) => writeId3({ ...noTags(), fields });

describe.skipIf(!hasFfmpeg)('tags', () => {
  it.each([
    ['F#m', 'G#m'],
    ['Bb major', 'C major'],
    ['8A', '10A'],
  ])('move the key %s and the tempo with the sound, and lose ReplayGain', async (key, moved) => {
    const tag = tagOf(['INITIALKEY', key], ['BPM', '120'], ['REPLAYGAIN_TRACK_GAIN', '-6 dB'], ['TITLE', 'Song']);
    await convertFile(await mp3With('in.mp3', tag), scratch('out.flac'), { semitones: [2], tempo: 1.25 });
    const { tags } = probe('out.flac');
    expect(tags).toMatchObject({ initialkey: moved, bpm: '150', title: 'Song' });
    expect(tags).not.toHaveProperty('replaygain_track_gain');
  });

  it('move chapters with the tempo', async () => {
    writeFileSync(
      scratch('chapters.txt'),
      ';FFMETADATA1\n[CHAPTER]\nTIMEBASE=1/1000\nSTART=50\nEND=150\ntitle=Verse\n',
    );
    ffmpeg(['-i', '-', '-i', scratch('chapters.txt'), '-map_metadata', '1', scratch('book.mp3')], wavOf(stereo, audio));
    await convertFile(scratch('book.mp3'), scratch('slow.mp3'), { tempo: 0.5 });
    expect(probe('slow.mp3').chapters).toMatchObject([{ start: 100, end: 300, tags: { title: 'Verse' } }]);
  });

  it("keep lyrics in two languages apart, under each format's own name", async () => {
    const lyrics = (text: string, language: string): Field => ['LYRICS', text, { language, description: '' }];
    const path = await mp3With('in.mp3', tagOf(lyrics('hello', 'eng'), lyrics('hallo', 'deu')));
    for (const type of ['mp3', 'flac', 'm4a']) await convertFile(path, scratch(`out.${type}`));
    expect(probe('out.mp3').tags).toMatchObject({ 'lyrics-eng': 'hello', 'lyrics-deu': 'hallo' });
    expect([probe('out.flac').tags.lyrics, probe('out.m4a').tags.lyrics]).toEqual(['hello;hallo', 'hello\n\nhallo']);
  });

  it.each([
    ['(17)Rock', 'Rock'],
    ['17', 'Rock'],
    ['(4)Eurodisco', 'Eurodisco'],
  ])('name the genre %s', async (genre, name) => {
    await convertFile(await mp3With('in.mp3', tagOf(['GENRE', genre])), scratch('out.flac'));
    expect(probe('out.flac').tags.genre).toBe(name);
  });

  it.each(['0', '1'])('come from AIFF (with ID3: %s)', async (id3) => {
    ffmpeg(['-i', '-', '-metadata', 'title=Song', '-write_id3v2', id3, scratch('in.aiff')], wavOf(stereo, audio));
    await convertFile(scratch('in.aiff'), scratch('out.flac'));
    expect(probe('out.flac').tags.title).toBe('Song');
  });
});

it('a thousand stacked ID3 tags are read within the limits of one file', async () => {
  const tag = tagOf(...Array.from({ length: 500 }, (_, index): Field => [`FIELD${index}`, 'x']));
  const warnings = await convertFile(
    await mp3With('stack.mp3', Buffer.concat(Array(1000).fill(tag))),
    scratch('o.flac'),
  );
  expect(warnings).toEqual([expect.stringContaining('more tags than are kept')]);
  await expect(readAll(await mp3With('pile.mp3', Buffer.concat(Array(1100).fill(tag))))).rejects.toThrow('ID3 tags');
});

it.runIf(process.platform === 'linux')('too little address space for a codec is told in a line', async () => {
  await mp3With('small.mp3', new Uint8Array());
  const line = 'ulimit -v 3000000; "$0" "$1" shift small.mp3 small.wav --semitones 1';
  const env = { PATH: scratch() };
  const { stderr } = spawnSync('/bin/sh', ['-c', line, process.execPath, BIN], {
    cwd: scratch(),
    env,
    encoding: 'utf8',
  });
  expect(stderr).toMatch(/^intonate: small.mp3 is .*ulimit -v.*\n$/);
});

describe.skipIf(!hasFfmpeg)('a container', () => {
  const film = (name: string, codec: string) =>
    ffmpeg(
      ['-i', '-', '-f', 'lavfi', '-i', 'testsrc=size=64x64:d=0.2', '-c:v', 'mpeg4', '-c:a', codec, scratch(name)],
      wavOf({ ...stereo, encoding: 's24le' }, tones({ bits: 24 })),
    );

  it('keeps the bass channel of 2.1 through FLAC', async () => {
    await writeAll(scratch('bass.flac'), { ...stereo, channels: 3, channelMask: 0xb }, tones({ channels: 3 }));
    await convertFile(scratch('bass.flac'), scratch('bass.wav'));
    expect([probe('bass.flac').channel_layout, probe('bass.wav').channel_layout]).toEqual(['2.1', '2.1']);
  });

  it.each([
    ['mov', 'pcm_s24le'],
    ['mkv', 'flac'],
    ['mp4', 'alac'],
  ])("keeps a film's 24 bits in %s", async (type, codec) => {
    film('film.mov', 'pcm_s24le');
    await convertFile(scratch('film.mov'), scratch(`out.${type}`));
    expect(probe(`out.${type}`).codec_name).toBe(codec);
    expect(maxError((await readAll(scratch(`out.${type}`))).audio, tones({ bits: 24 }))).toBe(0);
  });

  it.each([
    ['out.webm', 'cannot hold mpeg4'],
    ['out.alac', 'goes in an .m4a file'],
    ['out.ape', 'end the name in .flac'],
  ])('%s is refused with the remedy', async (name, remedy) => {
    film('film.mp4', 'aac');
    expect((await run(scratch(), `shift film.mp4 ${name} --semitones 1`)).stderr).toContain(remedy);
  });

  it.skipIf(process.platform === 'win32')('is read by the ffmpeg that FFMPEG_PATH names', () => {
    film('film.mp4', 'aac');
    writeFileSync(scratch('own'), `#!/bin/sh\nPATH='${process.env.PATH}' exec ffmpeg "$@"\n`);
    chmodSync(scratch('own'), 0o755);
    const statusWith = (env: object) =>
      spawnSync(process.execPath, [BIN, 'shift', 'film.mp4', 'own.m4a', '--semitones', '1'], {
        cwd: scratch(),
        env: { PATH: scratch(), ...env },
      }).status;
    expect([statusWith({}), statusWith({ FFMPEG_PATH: scratch('own') })]).toEqual([2, 0]);
  });
});
