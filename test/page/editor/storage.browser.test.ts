import { readFileSync, writeFileSync } from 'node:fs';
import { beforeAll, describe, expect, it } from 'vitest';
import { hashOf } from '../../../lib/page/editor/model/payload.ts';
import { hasBrowser } from '../../support/browser.ts';
import { useEditor } from './driver.ts';
import { scaleTake, TUNE } from './takes.ts';

const NOTE = {
  start: 0.012,
  end: 0.6,
  sung: 60.2,
  target: 61,
  amount: 0.5,
  bypass: false,
  isUnsure: false,
  comment: 'bright',
};
const CHOSEN = { choices: { key: 'C major', preset: 'hard' }, extras: { comment: 'verse' } };
/** As releases stored them. Each must open whole in every later one. */
const STORED = {
  'intonate-edit:1:ID:new': { notes: [{ ...NOTE, isByHand: true }], ...CHOSEN, origin: '0123456789abcdef' },
  'intonate-edit:2:ID': {
    notes: [{ ...NOTE, pin: 'moved', anchor: 0.3 }],
    steps: [{ edits: [0], ...CHOSEN }],
    at: 0,
    flags: {},
    seen: [],
  },
};

describe.runIf(hasBrowser)("the editor's storage", () => {
  const { inScratch, intonate, openEditor, write } = useEditor();

  beforeAll(async () => {
    await write('take.wav', scaleTake());
    await intonate('edit take.wav --no-open');
  });

  it.each(Object.entries(STORED))('opens %s whole, and undo stops there', async (key, value) => {
    const { page, press, reload, told, saved, close } = await openEditor('take.edit.html');
    const entry = [key.replace('ID', hashOf(readFileSync(inScratch('take.wav')))), JSON.stringify(value)];
    await page.evaluate(([key, text]) => localStorage.setItem(key, text), entry);
    await reload();
    await told('Restored your work: 1 edited note, the key C major, the preset hard.');
    await press('End', 'ArrowUp', 'Control+z', 'Control+z');
    await reload();
    expect(await saved()).toMatchObject({
      comment: 'verse',
      options: CHOSEN.choices,
      notes: TUNE.map((target) => ({ target })).with(0, { target: 'C#4', amount: 0.5, comment: 'bright' }),
    });
    await close();
  });

  it('lays work of version 1 over the notes file that its page was made with', async () => {
    const file = { version: 1, notes: [{ start: 0.8, length: 0.6, target: 'B3' }] };
    writeFileSync(inScratch('old.json'), JSON.stringify(file));
    await intonate('edit take.wav old.html --no-open --edits old.json');
    const { page, reload, targets, close } = await openEditor('take.edit.html');
    const [id, mark] = ['take.wav', 'old.json'].map((name) => hashOf(readFileSync(inScratch(name))));
    const entry = [`intonate-edit:1:${id}:${mark}`, JSON.stringify(STORED['intonate-edit:1:ID:new'])];
    await page.evaluate(([key, text]) => localStorage.setItem(key, text), entry);
    await reload('old.html');
    expect(await targets()).toEqual(TUNE.with(0, 'C#4').with(1, 'B3'));
    await close();
  });

  it("lays the command's guide under pinned notes, in place of the last one, and tells other tabs", async () => {
    await Promise.all([2, -1].map((semitones) => write(`${semitones + 1}.wav`, scaleTake(22_050, semitones))));
    for (const name of [3, 0]) {
      await intonate(`notes ${name}.wav --midi ${name}.mid`);
      await intonate(`edit take.wav ${name}.html --no-open --midi ${name}.mid`);
    }
    const { page, press, targets, close } = await openEditor('take.edit.html');
    await press('Home', 'ArrowUp');
    const second = await page.context().newPage();
    for (const [name, last] of [
      [3, 'D4'],
      [0, 'B3'],
    ]) {
      await second.goto(page.url().replace('take.edit', name));
      await expect
        .poll(async () => (await targets()).filter((_, at) => at % 7 === 0), { timeout: 20_000 })
        .toEqual(['C#4', last]);
    }
    await close();
  });

  it('keeps undo and redo through a reload', async () => {
    const { page, press, reload, targets, close } = await openEditor('take.edit.html');
    await press('Home', 'ArrowUp', 'ArrowRight', 'ArrowUp');
    await page.getByText('Saved in this browser', { exact: true }).waitFor();
    await reload();
    await press('End', 'ArrowUp', 'Control+z', 'Control+z');
    await reload();
    expect(await targets()).toEqual(TUNE.with(0, 'C#4'));
    await press('Control+y', 'Control+y');
    expect(await targets()).toEqual(TUNE.with(0, 'C#4').with(1, 'Eb4').with(7, 'C#4'));
    await close();
  });

  it('has one history for a take, whatever flags and notes its pages were made with', async () => {
    const { page, press, reload, told, saved, targets, close } = await openEditor('take.edit.html');
    await press('Home', 'Enter');
    await page.getByLabel('Key', { exact: true }).selectOption('C major');
    expect((await saved('first.json')).notes[0].confirmed).toBe(true);
    await page.getByLabel('Preset').selectOption('hard');
    await intonate('edit take.wav flagged.html --no-open --formant 1');
    await intonate('edit take.wav filed.html --no-open --edits first.json');
    await reload('flagged.html');
    expect((await saved()).options).toEqual({ key: 'C major', preset: 'hard', formant: 1 });
    await reload('filed.html');
    await told('Undo goes back to your earlier work');
    expect(await saved()).toEqual(JSON.parse(readFileSync(inScratch('first.json'), 'utf8')));
    await press('End', 'ArrowUp');
    await reload('take.edit.html');
    expect(await targets()).toEqual(TUNE.with(7, 'C#4'));
    await press('Control+z', 'Control+z');
    expect((await saved()).options).toEqual({ key: 'C major', preset: 'hard' });
    await close();
  });
});
