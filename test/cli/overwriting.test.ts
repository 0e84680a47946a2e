// Every command that writes, against every kind of file that may be under its output's name.
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, extname } from 'node:path';
import { describe, expect, it } from 'vitest';
import { readAudio } from '../../lib/index.ts';
import { ffmpeg, hasFfmpeg } from '../files/helpers.ts';
import { wav16 } from '../support/bytes.ts';
import { scratchFolder } from '../support/scratch.ts';
import { A3, note } from '../support/signals.ts';
import { run } from './run.ts';

const path = scratchFolder();
const [take, retake] = [-0.3, 0.2].map((off) => wav16(note(A3 + off, 0.5)));
let folders = 0;

function folder(files: Record<string, Buffer | string> = {}) {
  const name = `${folders++}`;
  const at = (file = '') => path(`${name}/${file}`);
  for (const [file, bytes] of Object.entries({ 'take.wav': take, ...files })) {
    mkdirSync(dirname(at(file)), { recursive: true });
    writeFileSync(at(file), bytes);
  }
  const backups = () => readdirSync(at(), { recursive: true }).filter((file) => file.endsWith('.bak'));
  return { at, backups, intonate: (line: string, input?: Buffer) => run(at(), line, input) };
}

const WRITERS = [
  ['tune take.wav o.wav', 'o.wav'],
  ['tune take.wav o.flac', 'o.flac'],
  ['shift take.wav o.mp3 --semitones 1', 'o.mp3'],
  ['tune take.wav out/', 'out/take.wav'],
  ['tune take.wav - --report o.html', 'o.html'],
  ['edit take.wav o.html --no-open', 'o.html'],
  ['notes take.wav --midi o.mid', 'o.mid'],
  ...(hasFfmpeg ? ['m4a', 'opus'] : []).map((type) => [`tune take.wav o.${type}`, `o.${type}`]),
];

describe.each(WRITERS)('%s', (line, output) => {
  const variant = line.startsWith('shift') ? '--tempo 1.2' : '--key Eb';

  it("keeps the user's file, replaces its own result, and keeps one that was edited or is of another take", async () => {
    const theirs = extname(output) === '.wav' ? retake : Buffer.from('my own work');
    const { at, backups, intonate } = folder({ [output]: theirs });
    expect((await intonate(line)).stderr).toContain(`kept as ${output}.bak`);
    expect(readFileSync(at(`${output}.bak`)).equals(theirs)).toBe(true);

    const first = readFileSync(at(output));
    expect((await intonate(`${line} ${variant}`)).status).toBe(0);
    expect([backups().length, readFileSync(at(output)).equals(first)]).toEqual([1, false]);

    const edited = Buffer.from(first);
    edited[edited.length - (output === 'o.mid' ? 50 : 500)] ^= 1;
    writeFileSync(at(output), edited);
    await intonate(line);
    expect(readFileSync(at(`${output}.2.bak`)).equals(edited)).toBe(true);

    writeFileSync(at('take.wav'), retake);
    await intonate(line);
    expect(readFileSync(at(`${output}.3.bak`)).equals(first)).toBe(true);
  });

  it('keeps no copy with --force, but still refuses a link to the input', async () => {
    const { backups, intonate } = folder({ [output]: 'my own work' });
    expect([(await intonate(`${line} --force`)).status, backups()]).toEqual([0, []]);
    const linked = folder({ 'out/other': '' });
    symlinkSync(linked.at('take.wav'), linked.at(output));
    expect((await linked.intonate(`${line} --force`)).stderr).toContain('is the input');
    expect(readFileSync(linked.at('take.wav')).equals(take)).toBe(true);
  });
});

it.each([
  ['tune take.wav band.wav --backing band.wav', 'is the file for --backing'],
  ['tune take.wav . --backing band.wav', 'is the input'],
  ['tune take.wav out/ --backing out/take.wav', 'is the file for --backing'],
  ['notes take.wav --backing band.wav --midi band.wav', 'is the file for --backing'],
  ['live --backing band.wav --record band.wav', 'is the file for --backing'],
  ['live --backing band.wav --record-dry ./band.wav', 'is the file for --backing'],
  ['live --record new.wav --record-dry ./new.wav', 'is the file for --record'],
  ['live --record notes.json', 'no name for audio'],
])('%s is refused', async (line, message) => {
  const files = { 'band.wav': retake, 'out/take.wav': retake, 'notes.json': Buffer.from('{}') };
  const { at, intonate } = folder(files);
  const { status, stderr } = await intonate(line);
  expect([status === 0, stderr]).toEqual([false, expect.stringContaining(message)]);
  for (const [name, bytes] of Object.entries(files)) expect(readFileSync(at(name)).equals(bytes)).toBe(true);
});

it.each(['tune - o.wav', 'tune take.wav o.pcm --raw s16le:48000:1'])(
  '%s, which leaves no mark, keeps no copy of the same bytes',
  async (line) => {
    const { backups, intonate } = folder();
    for (let round = 0; round < 2; round++) expect((await intonate(line, take)).status).toBe(0);
    expect(backups()).toEqual([]);
  },
);

it("the demo keeps a user's file, and replaces its own", async () => {
  const { backups, intonate } = folder({ 'demo/after.wav': take, 'demo/report.html': 'mine' });
  for (let round = 0; round < 2; round++) await intonate('demo');
  expect(backups().sort()).toEqual(['demo/after.wav.bak', 'demo/report.html.bak']);
});

it.runIf(hasFfmpeg).each(['ogg', 'mka', 'aiff'])('a sealed .%s file is whole to ffmpeg', async (type) => {
  const { at, backups, intonate } = folder();
  for (const key of ['Eb', 'Am']) await intonate(`tune take.wav o.${type} --key ${key}`);
  ffmpeg(['-xerror', '-err_detect', 'crccheck+explode', '-i', at(`o.${type}`), '-f', 'null', '-']);
  expect(backups()).toEqual([]);
});

it('a recording that a killed process left is made whole, named and told of', async () => {
  const hidden = '.intonate-recording-4194303-abc.song.wav';
  const unfinished = Buffer.concat([take, Buffer.of(1)])
    .fill(0xff, 4, 8)
    .fill(0xff, 40, 44);
  const { at, intonate } = folder({ [hidden]: unfinished });
  expect((await intonate('tune take.wav o.wav')).stderr).toContain('saved as song.saved.wav');
  expect([existsSync(at(hidden)), readFileSync(at('song.saved.wav')).equals(take)]).toEqual([false, true]);
  expect((await readAudio(at('song.saved.wav'))).channelData[0].length).toBe((take.length - 44) / 2);
});
