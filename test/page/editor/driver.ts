import { readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { expect } from 'vitest';
import { type Audio, readAudio, writeAudio } from '../../../lib/index.ts';
import { run } from '../../cli/run.ts';
import { useBrowser } from '../../support/browser.ts';
import { differenceDb } from '../../support/measure.ts';
import { scratchFolder } from '../../support/scratch.ts';
import { tapSpeakers } from '../../support/tap.js';

/** A folder, a browser, and what a person does with an editor in them. */
export function useEditor() {
  const inScratch = scratchFolder();
  const open = useBrowser();

  async function intonate(line: string) {
    const result = await run(inScratch(), line);
    expect(result.status, result.stderr).toBe(0);
    return result;
  }

  async function openEditor(name: string, options = {}) {
    const page = await open(pathToFileURL(inScratch(name)).href, { before: tapSpeakers, offline: true, ...options });
    const rendered = () => page.locator('#map[aria-busy=false]').waitFor({ state: 'attached' });
    const frame = () => page.evaluate(() => new Promise((next) => requestAnimationFrame(() => setTimeout(next))));
    const download = async (button: string, as: string) => {
      const [file] = await Promise.all([
        page.waitForEvent('download'),
        page.getByRole('button', { name: button }).click(),
      ]);
      await file.saveAs(inScratch(as));
      return file.suggestedFilename();
    };
    const editor = {
      page,
      rendered,
      download,
      async press(...keys: string[]) {
        for (const key of keys) await page.keyboard.press(key);
      },
      said: () => frame().then(() => page.getByRole('status').textContent()),
      heard: (seconds: number): Promise<Audio> => page.evaluate((seconds) => heard.since(seconds), seconds),
      async saved(as = 'saved.json') {
        await download('Save notes', as);
        return JSON.parse(readFileSync(inScratch(as), 'utf8'));
      },
      async reload(name = '') {
        await (name ? page.goto(pathToFileURL(inScratch(name)).href) : page.reload());
        await rendered();
      },
      told: (text: string) => page.getByRole('alert').getByText(text).waitFor(),
      async drag(from, to, beforeRelease = async () => {}) {
        await page.mouse.move(from.x, from.y);
        await page.mouse.down();
        await page.mouse.move(to.x, to.y, { steps: 8 });
        await beforeRelease();
        await page.mouse.up();
      },
      targets: async () => (await editor.saved()).notes.map(({ target }) => target),

      async drop(...files: [name: string, bytes: Uint8Array][]) {
        const dataTransfer = await page.evaluateHandle(
          (files) => {
            const transfer = new DataTransfer();
            for (const [name, bytes] of files) transfer.items.add(new File([bytes], name));
            return transfer;
          },
          files.map(([name, bytes]) => [name, new Uint8Array(bytes)]),
        );
        await page.dispatchEvent('body', 'drop', { dataTransfer });
      },

      /** The middle of the selected note, found by its outline, which alone on the roll has the text's colour. */
      async placeOfSelected() {
        await page.waitForTimeout(400);
        return page.evaluate(() => {
          const roll = document.getElementById('roll');
          const { data, width } = roll.getContext('2d').getImageData(0, 0, roll.width, roll.height);
          const colour = getComputedStyle(document.querySelector('h1')).color.match(/\d+/g).map(Number);
          const found = [];
          for (let at = 0; at < data.length; at += 4)
            if (colour.every((part, k) => Math.abs(data[at + k] - part) < 4) && data[at + 3] > 250) found.push(at / 4);
          const [xs, ys] = [found.map((at) => at % width), found.map((at) => Math.floor(at / width))];
          const middle = (values) => (Math.min(...values) + Math.max(...values)) / 2 / devicePixelRatio;
          const { left, top } = roll.getBoundingClientRect();
          return { x: left + middle(xs), y: top + middle(ys), right: left + Math.max(...xs) / devicePixelRatio };
        });
      },

      /** The export must be what the command makes of the take and the saved notes. */
      async expectExportOf(take: string, flags = '') {
        await editor.saved();
        await download('Export audio', 'exported.wav');
        await intonate(`tune ${take} tuned.wav --force --edits saved.json ${flags}`);
        const [exported, tuned] = await Promise.all(
          ['exported.wav', 'tuned.wav'].map((each) => readAudio(inScratch(each))),
        );
        const shapeOf = ({ sampleRate, channelData }) => [sampleRate, channelData.length, channelData[0].length];
        expect(shapeOf(exported)).toEqual(shapeOf(tuned));
        for (const [at, plane] of tuned.channelData.entries())
          expect(differenceDb(exported.channelData[at], plane)).toBeLessThan(-40);
      },

      async close() {
        expect(page.errors).toEqual([]);
        await page.close();
      },
    };
    await rendered();
    return editor;
  }

  const write = (name: string, audio: Audio, depth: 16 | 24 | 'float' = 16) =>
    writeAudio(inScratch(name), audio, { depth });
  return { inScratch, intonate, openEditor, write };
}
