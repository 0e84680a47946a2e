import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { beforeEach, expect, it } from 'vitest';
import { readAudio, writeAudio } from '../../lib/index.ts';
import { decode, wav16 } from '../../test/support/bytes.ts';
import { centsFrom, cut, differenceDb } from '../../test/support/measure.ts';
import { A3, note, samplesOf } from '../../test/support/signals.ts';
import { CLI, type Host, inProject, thisMachine } from './host.ts';

export const HARD = ['--preset', 'hard', '--engine', 'native'];
const flat = note(A3 - 0.3);

export async function expectPitch(path: string, pitch = A3): Promise<void> {
  expect(Math.abs(centsFrom(pitch, cut(await readAudio(inProject(path)), 0.3, 0.8)))).toBeLessThan(1);
}

/** Before each test, leaves work/ with nothing in it but flat.wav. */
export function startAfresh(): void {
  beforeEach(() => {
    rmSync(inProject('work'), { recursive: true, force: true });
    mkdirSync(inProject('work'));
    writeFileSync(inProject('work/flat.wav'), wav16(flat));
  });
}

/** Declares a test for each everyday use of the installed package. */
export function itDoesEverydayWork(host: () => Host): void {
  it.each([
    ['tune --method peak', -60],
    ['tune --method psola', -60],
    ['tune --method fixed-point', -60],
    ['shift --semitones 3', -60],
  ])("%s is within %d dB of this machine's output", async (line, mostDb) => {
    const [command, ...flags] = line.split(' ');
    const render = async (on: Host, output: string) => {
      on.intonate(command, 'work/flat.wav', output, '--engine', 'native', '--depth', 'float', ...flags);
      return samplesOf(await readAudio(inProject(output)));
    };
    const [there, here] = [await render(host(), 'work/there.wav'), await render(thisMachine, 'work/here.wav')];
    expect(there.length).toBe(samplesOf(flat).length);
    // Where the note is cut off, the tracker's window is half silent and its peak flat, so rounding moves the period.
    // PSOLA places each grain from the last, which adds that up to a shift of a fraction of a frame.
    const held = (samples: Float32Array) => samples.subarray(0, -0.1 * flat.sampleRate);
    expect(differenceDb(held(there), held(here))).toBeLessThan(mostDb);
    expect(differenceDb(there, here)).toBeLessThan(-40);
  });

  it.each(['import.mjs', 'require.cjs', 'worker.mjs'])('%s tunes a note on the native engine', async (program) => {
    expect(host().node([program, 'work/flat.wav', 'work/out.wav']).toString().trim()).toBe('native');
    await expectPitch('work/out.wav');
  });

  it('tunes a note on the WebAssembly', async () => {
    host().intonate('tune', 'work/flat.wav', 'work/out.wav', '--preset', 'hard', '--engine', 'wasm');
    await expectPitch('work/out.wav');
  });

  it('turns an exception in the addon into an error', () => {
    expect(host().node(['refuse.cjs']).toString()).toMatch(/Error/);
  });

  it('reads the pitch and the notes', () => {
    const rows = host().intonate('pitch', 'work/flat.wav').trim().split('\n');
    expect(Number(rows[rows.length >> 1].split(',')[1])).toBeCloseTo(220 * 2 ** (-0.3 / 12), 0);
    expect(host().intonate('notes', 'work/flat.wav')).toContain('A3');
  });

  it('tunes from standard input to standard output', async () => {
    const tuned = await decode(host().node([CLI, 'tune', '-', '-', ...HARD], { input: wav16(flat) }));
    expect(Math.abs(centsFrom(A3, cut(tuned, 0.3, 0.8)))).toBeLessThan(1);
  });

  it.each(['wav', 'flac', 'mp3'])('writes and reads %s under a name with spaces and accents', async (extension) => {
    const name = `work/première prise 歌.${extension}`;
    host().intonate('tune', 'work/flat.wav', name, ...HARD);
    expect(readdirSync(inProject('work'))).toContain(name.slice('work/'.length));
    host().intonate('tune', name, 'work/out.wav', '--amount', '0');
    await expectPitch('work/out.wav');
  });

  it('replaces a file, and keeps the old one', async () => {
    const old = wav16(note(A3 + 5, 2));
    writeFileSync(inProject('work/out.wav'), old);
    host().intonate('tune', 'work/flat.wav', 'work/out.wav', ...HARD);
    await expectPitch('work/out.wav');
    expect(readdirSync(inProject('work'))).toEqual(['flat.wav', 'out.wav', 'out.wav.bak']);
    expect(readFileSync(inProject('work/out.wav.bak')).equals(old)).toBe(true);
  });

  it('tunes a batch that a pattern names', async () => {
    const pitches = [A3, A3 + 2, A3 + 4];
    for (const pitch of pitches) await writeAudio(inProject(`work/také ${pitch}.wav`), note(pitch - 0.3));
    host().intonate('tune', 'work/také *.wav', 'work/all tuned/', ...HARD);
    for (const pitch of pitches) await expectPitch(`work/all tuned/také ${pitch}.wav`, pitch);
  });

  it('names a file that is not there, and fails', () => {
    const { status, stderr } = host().attempt([CLI, 'tune', 'work/égaré.wav', 'work/out.wav']);
    expect(stderr).toContain('égaré.wav');
    expect(status).toBe(1);
  });
}
