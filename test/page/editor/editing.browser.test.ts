import { beforeAll, describe, expect, it } from 'vitest';
import { hasBrowser } from '../../support/browser.ts';
import { centsFrom, cut, peakOf } from '../../support/measure.ts';
import { A3, note, samplesOf } from '../../support/signals.ts';
import { useEditor } from './driver.ts';
import { scaleTake, TUNE } from './takes.ts';

describe.runIf(hasBrowser)('editing', () => {
  const { intonate, openEditor, write } = useEditor();

  beforeAll(async () => {
    await write('take.wav', scaleTake());
    await write('held.wav', note(A3 + 0.3, 8));
    await write('doubtful.wav', scaleTake(44_100, 0, [0, 0, 0.45, 0, 0, -0.45, 0, 0]));
    for (const line of ['take.wav', 'held.wav', 'doubtful.wav --key chromatic'])
      await intonate(`edit ${line} --no-open`);
  });

  it('selects, moves, undoes and redoes by keys, and says what is selected', async () => {
    const { press, said, targets, close } = await openEditor('take.edit.html');
    await press('ArrowLeft');
    expect(await said()).toMatch(/^Note 1 of 8: C4, at 0:00.0, sung (19|2\d) cents sharp/);
    await press('ArrowRight', 'ArrowUp', 'ArrowUp');
    expect(await said()).toMatch(/^Note 2 of 8: E4.*set by hand/);
    await press('Control+z');
    expect(await targets()).toEqual(TUNE.with(1, 'Eb4'));
    await press('Control+Shift+z', 'ArrowRight', 'Shift+ArrowRight', 'Shift+ArrowDown', 'Alt+ArrowDown');
    expect(await said()).toMatch(/^2 notes selected/);
    expect(await targets()).toEqual(['C4', 'E4', 63.89, 64.89, ...TUNE.slice(4)]);
    await press('Control+a', 'Delete');
    expect(await targets()).toEqual(TUNE);
    await close();
  });

  it('sets the amount, bypasses, splits and joins, and exports that', async () => {
    const { page, press, saved, expectExportOf, close } = await openEditor('take.edit.html');
    await press('ArrowRight');
    await page.getByLabel('Amount').fill('40');
    await press('Escape', 'ArrowRight', 'x', 'ArrowRight', 's', 'ArrowRight', 'ArrowDown', 'End', 'ArrowLeft', 'j');
    const { notes } = await saved();
    expect(notes).toMatchObject([
      { amount: 0.4 },
      { bypass: true },
      { target: 'E4' },
      { target: 'Eb4' },
      {},
      {},
      {},
      {},
    ]);
    expect(notes[3].start).toBeCloseTo(notes[2].start + notes[2].length, 6);
    expect(notes[7].length).toBeGreaterThan(1.3);
    await expectExportOf('take.wav');
    await close();
  });

  it('moves a note by mouse in one step, selects with a band, and splits on a double click', async () => {
    const { page, press, said, targets, placeOfSelected, drag, close } = await openEditor('take.edit.html');
    await press('ArrowRight');
    const first = await placeOfSelected();
    await press('ArrowRight', 'ArrowRight');
    const third = await placeOfSelected();
    await press('Escape');
    await drag(first, { x: first.x, y: third.y });
    expect(await targets()).toEqual(TUNE.with(0, 'E4'));
    await page.getByRole('button', { name: 'Undo' }).click();
    expect(await targets()).toEqual(TUNE);
    await drag({ x: third.x, y: first.y + 20 }, { x: first.x, y: third.y - 20 });
    expect(await said()).toMatch(/^3 notes selected/);
    await page.mouse.dblclick(third.x, third.y);
    expect(await targets()).toEqual(TUNE.toSpliced(2, 0, 'E4'));
    await close();
  });

  it('selects and moves by touch, on a narrow screen', async () => {
    const phone = { hasTouch: true, isMobile: true, viewport: { width: 390, height: 844 } };
    const { page, press, said, targets, placeOfSelected, close } = await openEditor('take.edit.html', phone);
    await press('ArrowRight');
    const first = await placeOfSelected();
    await press('ArrowRight');
    const second = await placeOfSelected();
    await page.getByRole('button', { name: 'Select many' }).tap();
    await page.touchscreen.tap(first.x, first.y);
    expect(await said()).toMatch(/^2 notes selected/);
    const session = await page.context().newCDPSession(page);
    const touches = { touchStart: [first], touchMove: [{ x: first.x, y: second.y }], touchEnd: [] };
    for (const [type, touchPoints] of Object.entries(touches))
      await session.send('Input.dispatchTouchEvent', { type, touchPoints });
    expect(await targets()).toEqual(['D4', 'E4', ...TUNE.slice(2)]);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(390);
    await close();
  });

  it('gives typed cents to the note that they were typed for, as one step', async () => {
    const { page, press, said, targets, close } = await openEditor('take.edit.html');
    await press('End');
    await said();
    await page.getByLabel('Cents').click();
    await press('Control+a', '7', '5', 'Escape', 'Home');
    expect(await targets()).toEqual(TUNE.with(7, 60.75));
    await press('Control+z');
    expect(await targets()).toEqual(TUNE);
    await close();
  });

  it('goes through the unsure notes with one key', async () => {
    const { page, press, said, close } = await openEditor('doubtful.edit.html');
    await press('n');
    expect(await said()).toMatch(/^Note 3 .*unsure/);
    await press('Enter', 'n');
    expect(await said()).toMatch(/^Note 6 .*unsure/);
    await press('ArrowDown');
    await page.getByRole('button', { name: 'None unsure' }).waitFor();
    await close();
  });

  it('keeps what was set by hand through a change of key and of preset', async () => {
    const { page, press, targets, expectExportOf, close } = await openEditor('take.edit.html');
    await press('End', 'ArrowUp');
    await page.getByLabel('Key', { exact: true }).selectOption('Bb minor pentatonic');
    await page.getByLabel('Preset').selectOption('hard');
    await expect.poll(targets, { timeout: 20_000 }).not.toContain('E4');
    for (const target of (await targets()).slice(0, -1)) expect(target).toMatch(/^(Bb|C#|Eb|F|Ab|G#)\d$/);
    await page.getByLabel('Key', { exact: true }).selectOption('C major');
    await expect.poll(targets, { timeout: 20_000 }).toEqual(TUNE.with(7, 'C#4'));
    await expectExportOf('take.wav');
    await close();
  });

  it('pins only what is moved or confirmed, and joins only neighbours', async () => {
    const { page, press, saved, targets, told, placeOfSelected, close } = await openEditor('take.edit.html');
    await press('Home', 'ArrowRight', 'Enter', 'Control+a', '[');
    await page.getByLabel('Key', { exact: true }).selectOption('Bb minor pentatonic');
    const { notes } = await saved();
    expect(notes.map(({ target }) => target).filter((target) => /^[CDEG]4/.test(target))).toEqual(['D4']);
    expect(notes).toMatchObject(TUNE.map(() => ({ amount: 0.9 })));
    await press('Escape', 'Home');
    const first = await placeOfSelected();
    await press('ArrowRight', 'ArrowRight');
    await page.keyboard.down('Shift');
    await page.mouse.click(first.x, first.y);
    await page.keyboard.up('Shift');
    await press('j');
    await told('Only notes that are next to each other');
    expect(await targets()).toHaveLength(8);
    await close();
  });

  it('shapes notes and the whole take, switches to After, and exports that', async () => {
    const { page, press, saved, expectExportOf, close } = await openEditor('take.edit.html');
    await press('Home', 'Shift+ArrowRight', 'b');
    const values = { Vibrato: '50', Drift: '100', Level: '-6', Formant: '2', Strength: '80', Retune: '40' };
    for (const [name, value] of Object.entries(values)) await page.getByRole('slider', { name }).fill(value);
    await page.getByRole('button', { name: 'After', pressed: true }).waitFor();
    const shape = { vibrato: 0.5, drift: 1, gain: -6, formant: 2 };
    const file = await saved();
    expect(file).toMatchObject({ version: 2, options: { amount: 0.8, retune: 40 } });
    expect(file.notes.slice(0, 3)).toMatchObject([shape, shape, expect.not.objectContaining({ gain: -6 })]);
    await expectExportOf('take.wav');
    await close();
  });

  it('snaps a drag to the key unless Shift is held, and takes it back on Esc', async () => {
    const { page, press, targets, placeOfSelected, drag, close } = await openEditor('take.edit.html');
    await press('Home');
    const c = await placeOfSelected();
    await press('ArrowRight');
    const d = await placeOfSelected();
    const between = { x: c.x, y: c.y + 0.65 * (d.y - c.y) };
    await drag(c, between, () => press('Escape'));
    expect(await targets()).toEqual(TUNE);
    expect(await page.getByRole('button', { name: 'Undo' }).isDisabled()).toBe(true);
    await drag(c, between);
    expect(await targets()).toEqual(TUNE.with(0, 'D4'));
    await press('Control+z');
    await page.keyboard.down('Shift');
    await drag(await placeOfSelected(), between);
    expect(await targets()).toEqual(TUNE.with(0, 'C#4'));
    await close();
  });

  it('drags a free end and a border', async () => {
    const { press, saved, placeOfSelected, drag, close } = await openEditor('take.edit.html');
    const [whole] = (await saved()).notes;
    const dragEnd = async (pixels) => {
      const { right, y } = await placeOfSelected();
      await drag({ x: right - 2, y }, { x: right - 2 + pixels, y });
      return (await saved()).notes;
    };
    await press('Home');
    const [cut, rest] = await dragEnd(-50);
    expect(cut.length).toBeLessThan(whole.length - 0.2);
    expect(rest).toMatchObject({ start: expect.closeTo(cut.start + cut.length), bypass: true });
    const [longer, shorter] = await dragEnd(20);
    expect(longer.length).toBeGreaterThan(cut.length + 0.05);
    expect(longer.length + shorter.length).toBeCloseTo(whole.length, 3);
    expect(await dragEnd(100)).toHaveLength(8);
    await close();
  });

  it('loops what is dragged on the ruler, zooms round the selection, and offers the second key', async () => {
    const { page, press, saved, placeOfSelected, drag, close } = await openEditor('take.edit.html');
    const { y } = await page.locator('#ruler').boundingBox();
    await drag({ x: 300, y: y + 10 }, { x: 500, y: y + 10 });
    await expect.poll(() => page.locator('#looped').boundingBox()).toMatchObject({ width: expect.closeTo(200, -1) });
    await press('End', '+', '+', 'PageUp', 'PageUp');
    const near = await placeOfSelected();
    const roll = await page.locator('#roll').boundingBox();
    expect(Math.abs(near.y - roll.y - roll.height / 2)).toBeLessThan(5);
    const offered = await page.locator('#runner-up').textContent();
    await page.locator('#runner-up').click();
    expect(offered).toContain(`${(await saved()).options.key} (`);
    await close();
  });

  it('shows the roll without scrolling on a low screen', async () => {
    const { page, close } = await openEditor('take.edit.html', { viewport: { width: 800, height: 360 } });
    const { y, height } = await page.locator('#roll').boundingBox();
    expect(height).toBeGreaterThan(130);
    expect(y + height).toBeLessThan(360);
    await close();
  });

  it('plays a moved note, a change in a loop, and the take as it was', async () => {
    const { page, press, heard, close } = await openEditor('held.edit.html');
    const centsHeardFrom = async (pitch) => centsFrom(pitch, cut(await heard(1.4), 1, 1.4));
    await press('ArrowRight');
    expect(peakOf(samplesOf(await heard(0.3)))).toBe(0);
    await press('ArrowUp');
    expect(await centsHeardFrom(A3 + 1)).toBeCloseTo(0, -1);
    await press('l', 'ArrowUp');
    expect(await centsHeardFrom(A3 + 2)).toBeCloseTo(0, -1);
    await press('b');
    expect(await centsHeardFrom(A3)).toBeCloseTo(30, -1);
    await page.getByRole('button', { name: 'Pause' }).waitFor();
    await press('Space');
    expect(peakOf(samplesOf(cut(await heard(1), 0.7, 1)))).toBe(0);
    await close();
  });
});
