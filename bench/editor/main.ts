// Times the editor in Chromium, on five minutes of stereo singing. Usage: npm run bench:editor
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { inPackage } from '../../lib/files/host/package-root.ts';
import { writeAudio } from '../../lib/index.ts';
import { wanderingMelody } from '../../lib/music/synth/melody.ts';
import { sing } from '../../lib/music/synth/singer.ts';
import { executablePath } from '../../test/support/chromium.ts';
import { centsFrom, cut, median } from '../../test/support/measure.ts';
import { tapSpeakers } from '../../test/support/tap.js';

const SECONDS = 300;
const HELD = { pitch: 57, seconds: 12, restSeconds: 0.3 };
const MOVES = 9;
const WINDOW_SECONDS = 0.02;

/** Milliseconds from a key to the end of the first short window that is at the new pitch. */
async function responseMs(page, key: string, pitch: number): Promise<number> {
  await page.keyboard.press(key);
  const heard = await page.evaluate('heard.since(0.5)');
  for (let at = 0; at < 0.5 - WINDOW_SECONDS; at += 0.002) {
    const window = cut(heard, at, at + WINDOW_SECONDS);
    const isLoud = window.channelData[0].subarray(0, 100).some((sample) => Math.abs(sample) > 0.01);
    if (isLoud && Math.abs(centsFrom(pitch, window)) < 40) return 1000 * (at + WINDOW_SECONDS);
  }
  return Infinity;
}

async function responses(page): Promise<string> {
  const times = [];
  for (let move = 0; move <= MOVES; move++)
    times.push(await responseMs(page, move % 2 ? 'ArrowDown' : 'ArrowUp', HELD.pitch + (move % 2 ? 0 : 1)));
  return `${median(times).toFixed(0)} ms, at worst ${Math.max(...times).toFixed(0)}`;
}

const SCROLL = `(async () => {
  const gaps = [];
  for (let last = performance.now(); gaps.length < 200; last += gaps.at(-1)) {
    document.getElementById('lanes').dispatchEvent(new WheelEvent('wheel', { deltaX: 40 }));
    await new Promise(requestAnimationFrame);
    gaps.push(performance.now() - last);
  }
  return gaps;
})()`;

const folder = mkdtempSync(join(tmpdir(), 'intonate-'));
const browser = await chromium.launch({ executablePath });
try {
  const { sampleRate, channelData } = sing([HELD, ...wanderingMelody(SECONDS - HELD.seconds)], {
    sampleRate: 44_100,
    breath: 0.02,
  });
  const stereo = { sampleRate, channelData: [channelData[0], channelData[0].map((sample) => 0.7 * sample)] };
  for (const depth of [16, 'float'] as const) {
    const [take, path] = ['take.wav', 'take.html'].map((name) => join(folder, name));
    await writeAudio(take, stereo, { depth });
    execFileSync(process.execPath, [
      inPackage('bin/intonate.js'),
      'edit',
      take,
      path,
      '--no-open',
      '--quiet',
      '--force',
    ]);
    const page = await browser.newPage();
    await page.addInitScript(tapSpeakers);
    await page.goto(pathToFileURL(path).href, { waitUntil: 'commit' });
    const secondsUntil = async (selector: string): Promise<string> => {
      const now = await page.waitForFunction(`document.querySelector('${selector}') && performance.now()`);
      return `${((await now.jsonValue()) / 1000).toFixed(1)} s`;
    };
    const figures = {
      page: `${(statSync(path).size / 1e6).toFixed(0)} MB`,
      'notes shown': await secondsUntil('#facts:not(:empty)'),
      'ready to play': await secondsUntil('#map[style]:not([style*=" 0%"])'),
      'all rendered': await secondsUntil('#map[aria-busy=false]'),
    };
    await page.keyboard.press('ArrowRight');
    const stopped = await responses(page);
    await page.keyboard.press('l');
    await page.waitForTimeout(500);
    const looping = await responses(page);
    const gaps = await page.evaluate<number[]>(SCROLL);
    const frames = `${median(gaps).toFixed(0)} ms, at worst ${Math.max(...gaps).toFixed(0)}`;
    console.log(`depth ${depth}`);
    console.table({ ...figures, 'a move is heard': stopped, 'in a loop': looping, 'a frame of scrolling': frames });
    await page.close();
  }
} finally {
  await browser.close();
  rmSync(folder, { recursive: true });
}
