import { readFileSync, writeFileSync } from 'node:fs';
import { beforeAll, describe, expect, it } from 'vitest';
import { wanderingMelody } from '../../../lib/music/synth/melody.ts';
import { sing } from '../../../lib/music/synth/singer.ts';
import { band, rhythmBand } from '../../support/band.ts';
import { hasBrowser } from '../../support/browser.ts';
import { power } from '../../support/measure.ts';
import { mapped, samplesOf } from '../../support/signals.ts';
import { useEditor } from './driver.ts';
import { scaleTake, TUNE } from './takes.ts';

const HOSTILE = '</script><img src=x onerror=alert(1)>';
/** As a release wrote it and a user changed it. It must open whole in every later release. */
const VERSION_1 = {
  format: 'intonate-notes',
  version: 1,
  reference: 442,
  comment: 'second verse',
  notes: [
    { start: 0.0125, length: 0.55, target: 'D4', amount: 0.5, bypass: true, comment: HOSTILE },
    { start: 0.8, length: 0.6, target: 61.25 },
  ],
};

const VERSION_2 = {
  format: 'intonate-notes',
  version: 2,
  reference: 440,
  options: { key: 'Am', preset: 'hard', transpose: -1, latency: 30 },
  notes: [{ start: 0.02, length: 0.55, target: 'C4', vibrato: 0.5, drift: 1, gain: -3, formant: 1, confirmed: true }],
};

describe.runIf(hasBrowser)("the editor's files", () => {
  const { inScratch, intonate, openEditor, write } = useEditor();
  const fileOf = (name: string): [string, Uint8Array] => [name, readFileSync(inScratch(name))];

  beforeAll(async () => {
    const higher = scaleTake(22_050, 2);
    await write('take.wav', scaleTake());
    await write(
      'other.wav',
      { ...higher, channelData: [samplesOf(higher), samplesOf(mapped(higher, (x) => -0.5 * x))] },
      24,
    );
    await write('other.flac', scaleTake(32_000, -5));
    await write(
      'float.wav',
      mapped(scaleTake(96_000), (x) => 0.001 * x),
      'float',
    );
    await write('band.wav', band(7));
    writeFileSync(inScratch('old.json'), JSON.stringify(VERSION_1));
    writeFileSync(inScratch('new.json'), JSON.stringify(VERSION_2));
    await intonate('edit take.wav --no-open');
  });

  it.each([
    ['other.wav', '--transpose 2 --formant 1'],
    ['float.wav', '--latency 5'],
    ['take.wav', '--harmony 3 --spread 1 --key C --gain 12 --engine js'],
  ])('exports %s with %s as the command tunes it', async (take, flags) => {
    await intonate(`edit ${take} page.html --no-open ${flags}`);
    const { press, expectExportOf, close } = await openEditor('page.html');
    await press('ArrowRight', 'ArrowDown');
    await expectExportOf(take);
    await close();
  });

  it('plays and exports a backing at the level that is set', async () => {
    await intonate('edit take.wav backed.html --no-open --backing band.wav --backing-level -3');
    const { page, press, heard, expectExportOf, close } = await openEditor('backed.html');
    const powers = [];
    for (const level of ['-40', '6']) {
      await page.getByRole('slider', { name: 'Backing' }).fill(level);
      await press('Escape', 'Home', 'Space');
      powers.push(power(samplesOf(await heard(1.5))));
      await press('Space');
    }
    expect(powers[1]).toBeGreaterThan(1.5 * powers[0]);
    await expectExportOf('take.wav', '--backing band.wav');
    await page.getByLabel('in export').uncheck();
    await expectExportOf('take.wav', '--backing band.wav');
    await close();
  });

  it('keeps edits through a reload, and those of two takes apart', async () => {
    const { page, press, drop, targets, rendered, reload, expectExportOf, download, close } =
      await openEditor('take.edit.html');
    const dropTake = async (name, as = name) => {
      await drop([as, fileOf(name)[1]]);
      await page.getByRole('heading', { name: as }).waitFor();
    };
    await press('ArrowRight', 'ArrowUp');
    await dropTake('other.wav', 'take.wave');
    const others = await targets();
    expect(others[0]).toBe('D4');
    await press('End', 'ArrowUp');
    await expectExportOf('other.wav');
    await reload();
    expect(await targets()).toEqual(others.with(7, 'Eb4'));
    await Promise.all([page.waitForEvent('load'), page.getByRole('button', { name: 'Back to take.wav' }).click()]);
    await rendered();
    expect(await targets()).toEqual(TUNE.with(0, 'C#4'));
    await dropTake('other.wav');
    expect(await targets()).toEqual(others.with(7, 'Eb4'));
    await dropTake('other.flac');
    await expectExportOf('other.flac');
    expect(await download('Export audio', 'named.wav')).toBe('other.tuned.wav');
    await close();
  });

  it('shares edits between tabs, and keeps them under new options, which win', async () => {
    await intonate('edit take.wav keyed.html --no-open --key F --reference 432');
    const { page, press, targets, saved, reload, close } = await openEditor('take.edit.html');
    const second = await page.context().newPage();
    await second.goto(page.url());
    await second.locator('#map[aria-busy=false]').waitFor();
    for (const key of ['End', 'ArrowUp']) await second.keyboard.press(key);
    await page.getByText('1 set by hand').waitFor();
    await second.close();
    await press('Home', 'ArrowDown');
    await page.getByLabel('Key', { exact: true }).selectOption('C major');
    await expect.poll(targets).toEqual(TUNE.with(0, 'B3').with(7, 'C#4'));
    await reload('keyed.html');
    expect(await saved()).toMatchObject({ reference: 432, notes: TUNE.map(() => ({})).with(0, { target: 'B3' }) });
    expect(await page.getByLabel('Key', { exact: true }).inputValue()).toBe('');
    await close();
  });

  it.each(['given', 'dropped'])('opens a notes file of version 1 whole, %s', async (how) => {
    await intonate(`edit take.wav old.html --no-open ${how === 'given' ? '--edits old.json' : ''}`);
    const { page, press, drop, said, saved, expectExportOf, close } = await openEditor('old.html');
    if (how === 'dropped') await drop(fileOf('old.json')).then(() => page.getByText('Opened old.json').waitFor());
    await press('ArrowRight');
    expect(await said()).toContain(HOSTILE);
    const file = await saved();
    expect({ ...file, notes: file.notes.slice(0, 2) }).toMatchObject(VERSION_1);
    expect(file.notes.slice(2).map(({ target }) => target)).toEqual(TUNE.slice(2));
    await expectExportOf('take.wav');
    await close();
  });

  it.each(['given', 'dropped'])('opens a notes file of version 2 whole, %s', async (how) => {
    await intonate(`edit take.wav new.html --no-open ${how === 'given' ? '--edits new.json' : ''}`);
    const { page, drop, told, saved, expectExportOf, close } = await openEditor('new.html');
    if (how === 'dropped') await drop(fileOf('new.json')).then(() => told('Opened new.json'));
    const file = await saved();
    expect({ ...file, notes: file.notes.slice(0, 1) }).toMatchObject(VERSION_2);
    expect(await page.getByLabel('Key', { exact: true }).inputValue()).toBe('A minor');
    await expectExportOf('take.wav');
    await close();
  });

  it('takes a band for the backing, keeps it through a reload, and follows a guide', async () => {
    const { page, press, drop, told, reload, targets, expectExportOf, close } = await openEditor('take.edit.html');
    await press('Home', 'ArrowUp');
    await drop(fileOf('band.wav'));
    await told('band.wav sounds like a band');
    await page.getByLabel('in export').check();
    await reload();
    await page.getByRole('heading', { name: 'take.wav' }).waitFor();
    await expectExportOf('take.wav', '--backing band.wav');
    await page.getByRole('button', { name: 'Remove' }).click();
    await page.getByRole('button', { name: 'Add backing' }).waitFor();
    await intonate('notes other.wav --midi guide.mid');
    await drop(fileOf('guide.mid'));
    await told('guide.mid moved 7 notes');
    expect(await targets()).toEqual(['C#4', 'E4', 'F#4', 'G4', 'A4', 'F#4', 'E4', 'D4']);
    await close();
  });

  it('plays and exports the take without its bleed, from a backing given or added', async () => {
    const [voice, backing] = [sing(wanderingMelody(15), { sampleRate: 16_000, breath: 0.02 }), rhythmBand(15)];
    const bled = samplesOf(voice).map((sample, at) => 0.5 * sample + 0.25 * (samplesOf(backing)[at - 20_000] ?? 0));
    await Promise.all([write('bled.wav', { ...voice, channelData: [bled] }), write('long.wav', backing)]);
    await intonate('edit bled.wav given.html --no-open --backing long.wav --backing-level -6');
    await intonate('edit bled.wav added.html --no-open');
    const { page, reload, told, expectExportOf, close } = await openEditor('given.html');
    await expectExportOf('bled.wav', '--backing long.wav');
    await reload('added.html');
    const [chooser] = await Promise.all([page.waitForEvent('filechooser'), page.getByText('Add backing').click()]);
    await chooser.setFiles(inScratch('long.wav'));
    await told('was taken out');
    await expectExportOf('bled.wav', '--backing long.wav');
    await close();
  });

  it('says what is wrong with a dropped file, as text, and loses nothing', async () => {
    const { page, press, drop, targets, close } = await openEditor('take.edit.html');
    await press('ArrowRight', 'ArrowUp');
    for (const [name, text, message] of [
      [`${HOSTILE}.mp3`, 'no audio', `${HOSTILE}.mp3 is not audio that this browser can decode`],
      ['a.json', '{ "version": 3, "notes": [] }', 'a.json is a notes file of version 3'],
      ['b.json', '{ "version": 1, "notes": [{ "start": 1 }] }', 'b.json, note 1: "target" must be'],
    ]) {
      await drop([name, Buffer.from(text)]);
      await page.getByRole('alert').getByText(message).waitFor();
    }
    expect(await page.locator('img').count()).toBe(0);
    expect(await targets()).toEqual(TUNE.with(0, 'C#4'));
    await close();
  });
});
