// Playwright cannot drive a Firefox as its makers ship it, so these tests use Puppeteer.
import { existsSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { type Browser, launch } from 'puppeteer-core';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { readAudio, writeAudio } from '../../lib/index.ts';
import { wanderingMelody } from '../../lib/music/synth/melody.ts';
import { sing } from '../../lib/music/synth/singer.ts';
import { run } from '../cli/run.ts';
import { scaleTake } from '../page/editor/takes.ts';
import { hasWasm, inBlocks } from '../support/engines.ts';
import { centsFrom, cut, differenceDb } from '../support/measure.ts';
import { available } from '../support/required.ts';
import { scratchFolder } from '../support/scratch.ts';
import { samplesOf } from '../support/signals.ts';
import { useSite } from './site.ts';

const executablePath = process.env.INTONATE_FIREFOX ?? ['/usr/bin/firefox-esr', '/usr/bin/firefox'].find(existsSync);
const engine = hasWasm ? 'wasm' : 'js';

describe.runIf(available(Boolean(executablePath), 'Firefox'))('Firefox', { timeout: 120_000 }, () => {
  const [site, inScratch] = [useSite(), scratchFolder()];
  let browser: Browser;
  beforeAll(async () => {
    const extraPrefsFirefox = { 'browser.download.folderList': 2, 'browser.download.dir': inScratch() };
    browser = await launch({ browser: 'firefox', executablePath, extraPrefsFirefox, timeout: 100_000 });
  }, 120_000);
  afterAll(() => browser?.close());

  it.each([
    ['createTunerNode', { latency: 22 }, true],
    ['createShifterNode', { semitones: -3 }, false],
  ])('renders with %s what Node does', async (create, options, tellsPitch) => {
    const [voice, page] = [sing(wanderingMelody(2), { breath: 0.02, sampleRate: 16_000 }), await browser.newPage()];
    await page.goto(site());
    const found = await page.evaluate(
      async (create, options, json) => {
        let [pitches, tuner] = [0, {}];
        const audio = { sampleRate: 16_000, channelData: [Float32Array.from(JSON.parse(json))] };
        const { engine, channelData } = await render(create, options, audio, (node) => {
          tuner = node;
          node.addEventListener('pitch', () => pitches++);
        });
        await new Promise((resolve) => setTimeout(resolve, 300));
        tuner.close();
        return { engine, tellsPitch: pitches > 50, json: JSON.stringify([...channelData[0]]) };
      },
      ...[create, options, JSON.stringify([...samplesOf(voice)])],
    );
    expect(found).toMatchObject({ engine, tellsPitch });
    expect(differenceDb(JSON.parse(found.json), samplesOf(inBlocks(voice, { ...options, engine })))).toBeLessThan(-80);
  });

  it('edits a note, keeps that through a reload, and exports it', async () => {
    await writeAudio(inScratch('take.wav'), scaleTake(), { depth: 16 });
    await run(inScratch(), 'edit take.wav --no-open');
    const page = await browser.newPage();
    const shown = (text: string) => page.waitForSelector(`#facts::-p-text(${text})`);
    await page.goto(pathToFileURL(inScratch('take.edit.html')).href);
    await page.waitForSelector('#map[aria-busy=false]');
    for (const key of ['ArrowRight', 'ArrowUp']) await page.keyboard.press(key);
    await shown('1 set by hand');
    await page.reload();
    await shown('1 set by hand');
    await page.click('#export');
    const exported = async () => centsFrom(61, cut(await readAudio(inScratch('take.tuned.wav')), 0.2, 0.5));
    await expect.poll(exported, { timeout: 30_000 }).toBeCloseTo(0, -1);
  });
});
