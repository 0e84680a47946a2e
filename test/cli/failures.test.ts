import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { linkSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { text } from 'node:stream/consumers';
import { describe, expect, it, vi } from 'vitest';
import { readAudio } from '../../lib/index.ts';
import { wav16 } from '../support/bytes.ts';
import { centsFrom, cut } from '../support/measure.ts';
import { scratchFolder } from '../support/scratch.ts';
import { A3, fromFunction, note } from '../support/signals.ts';
import { BIN, run, start } from './run.ts';

const path = scratchFolder();
const intonate = (line: string) => run(path(), line);
const isPosix = process.platform !== 'win32';

const flat = wav16(note(A3 - 0.3));
const long = wav16(fromFunction(20, () => 0.1));
writeFileSync(path('flat.wav'), flat);
writeFileSync(path('long.wav'), long);
writeFileSync(path('broken.wav'), flat.subarray(0, 30));
writeFileSync(path('bad.scl'), 'name\n2\n3/2\noctave\n');
linkSync(path('flat.wav'), path('alias.wav'));

/** A folder that holds an earlier output. Returns a check that it still holds just that. */
function folderWithOutput(name: string) {
  mkdirSync(path(name));
  writeFileSync(path(`${name}/out.wav`), 'earlier');
  return (ignored = /^$/) => {
    expect(readdirSync(path(name)).filter((entry) => !ignored.test(entry))).toEqual(['out.wav']);
    expect(readFileSync(path(`${name}/out.wav`), 'utf8')).toBe('earlier');
  };
}

describe('a command that is wrong', () => {
  it.each([
    ['', 2, 'Usage:'],
    ['tuen a b', 2, 'Did you mean tune?'],
    ['tune flat.wav', 2, 'give an input and an output'],
    ['tune flat.wav o.wav --prest hard', 2, 'Did you mean --preset?'],
    ['tune flat.wav o.wav --harmony-level loud', 2, '--harmony-level must be a number from -60 to 6, but got "loud".'],
    ['tune flat.wav o.wav --raw s16:1', 2, 'ENCODING:RATE:CHANNELS'],
    ['tune flat.wav notes.json', 2, '--edits notes.json'],
    ['tune flat.wav bad.scl --force', 2, '--scale bad.scl'],
    ['tune flat.wav o.wav song.MID', 2, '--midi song.MID'],
    ['tune flat.wav page.html', 2, '--report page.html'],
    ['tune flat.wav alias.wav', 2, 'alias.wav is the input'],
    ['tune flat.wav long.wav broken.wav', 2, 'several inputs need a folder'],
    ['tune flat.wav o.wav --key A minor', 2, 'Quote a key'],
    ['tune flat.wav o.wav --reference 442 Hz', 2, 'a value with its unit'],
    ['tune flat.wav long.wav o.m4a', 2, 'several inputs need a folder'],
    ['tune flat.wav o.wav --report long.wav', 2, 'ends in .html'],
    ['shift flat.wav o.wav', 2, 'say what to change'],
    ['tune absent.wav o.wav', 1, 'cannot read absent.wav: there is no such file.'],
    ['tune flat.wav absent/o.wav', 1, 'its folder does not exist'],
    ['tune flat.wav o.wav --scale bad.scl', 1, 'bad.scl, line 4'],
    ['key long.wav', 1, 'found no sung notes'],
  ])('"%s" exits with %i', async (line, status, message) => {
    expect(await intonate(line)).toMatchObject({ status, stdout: '', stderr: expect.stringContaining(message) });
    expect(readFileSync(path('flat.wav')).equals(flat)).toBe(true);
  });
});

describe('an existing output is left as it was', () => {
  it('when the input is broken', async () => {
    const check = folderWithOutput('broken');
    expect((await intonate('tune broken.wav broken/out.wav')).status).toBe(1);
    check();
  });

  it.runIf(isPosix)('when the disk has no more room', () => {
    const check = folderWithOutput('full');
    const line = [
      '-c',
      'ulimit -f 200; trap "" XFSZ; exec "$@"',
      'sh',
      process.execPath,
      BIN,
      'tune',
      'long.wav',
      'full/out.wav',
    ];
    expect(spawnSync('sh', line, { cwd: path(), encoding: 'utf8' })).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('cannot write'),
    });
    check();
  });

  it.runIf(isPosix).each(['SIGINT', 'SIGTERM', 'SIGKILL'] as const)('after %s', async (signal) => {
    const check = folderWithOutput(signal);
    const child = start(path(), 'tune', '-', `${signal}/out.wav`);
    child.stdin.on('error', () => {}).write(long.subarray(0, 500_000));
    await vi.waitFor(() => expect(readdirSync(path(signal)).length).toBe(2), 30_000);
    child.kill(signal);
    expect((await once(child, 'close'))[1]).toBe(signal);
    check(signal === 'SIGKILL' ? /\.part$/ : undefined);
  });
});

describe('a pipe that is closed early', () => {
  it.each(['tune long.wav -', 'pitch long.wav'])('ends "%s" quietly', async (line) => {
    const child = start(path(), ...line.split(' '));
    child.stdout.destroy();
    expect(await Promise.all([text(child.stderr), once(child, 'close')])).toEqual(['', [0, null]]);
  });
});

describe('several inputs', () => {
  it('go on past a bad file', async () => {
    const { status, stderr } = await intonate('tune broken.wav flat.wav absent.wav alias.wav batch --format flac');
    expect([status, readdirSync(path('batch'))]).toEqual([1, ['alias.flac', 'flat.flac']]);
    expect(stderr).toMatch(/broken\.wav.*2 of 4 files failed/s);
    expect(centsFrom(A3, cut(await readAudio(path('batch/flat.flac')), 0.3, 0.8))).toBeCloseTo(0, 0);
  });

  it('never write over an input or each other', async () => {
    writeFileSync(path('flat.aiff'), flat);
    const errorsOf = async (line) => JSON.parse((await intonate(`${line} --json`)).stdout).map(({ error }) => error);
    expect(await errorsOf('tune flat.wav flat.aiff twins')).toEqual([
      undefined,
      expect.stringContaining('as flat.wav is'),
    ]);
    expect(await errorsOf('tune flat.wav .')).toEqual([expect.stringContaining('is the input')]);
    expect(readFileSync(path('flat.wav')).equals(flat)).toBe(true);
  });
});
