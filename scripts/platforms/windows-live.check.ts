// Wine's sound driver plays through the virtual sound card of the live tests.
import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import type { Device } from '../../lib/index.ts';
import { CARD_PACKAGES, Card, hasCardPackages } from '../../test/live/rig/card.ts';
import { A3, afterOnset, flatNote } from '../../test/live/rig/signals.ts';
import { centsCurve, median } from '../../test/support/measure.ts';
import { CLI, inProject } from './host.ts';
import { prepareWine, WINE_ENV, waitForWine, windowsNode } from './wine.ts';

describe("Windows' Node under Wine, with a sound card and no naudiodon", () => {
  let card: Card;
  beforeAll(async () => {
    if (!hasCardPackages()) throw new Error(`these checks need Debian's ${CARD_PACKAGES}.`);
    prepareWine();
    waitForWine();
    card = await Card.start();
  });
  afterAll(async () => {
    await card?.close();
    waitForWine();
  });

  /** Both of its streams go to one file, because Node under Wine cannot use a Unix pipe. */
  function start(...args: string[]) {
    const log = card.path(`${args[0]}.log`);
    const command = ['wine', windowsNode(), inProject(CLI), ...args];
    const program = card.run('sh', ['-c', ': >"$0"; exec "$@" </dev/null >"$0" 2>&1 3>&-', log, ...command], {
      env: WINE_ENV,
    });
    return { program, said: () => readFileSync(log, { encoding: 'utf8', flag: 'a+' }) };
  }

  it('lists a microphone and a speaker', async () => {
    const { program, said } = start('devices', '--json');
    expect((await program.ended).status, said()).toBe(0);
    const devices: Device[] = JSON.parse(said());
    expect(devices.filter((device) => device.defaultInput || device.defaultOutput)).toHaveLength(2);
    expect(devices.map((device) => device.hostApi)).toContain('Windows WASAPI');
  });

  it('brings a note sung 30 cents flat to the speaker in tune', { retry: 2 }, async () => {
    const { program, said } = start('live', '--preset', 'hard');
    try {
      await expect.poll(said, { timeout: 60_000 }).toContain('Headphones');
      const began = card.frames;
      await card.sing(flatNote(3));
      await card.pass(1.5);
      expect(Math.abs(median(centsCurve(A3, afterOnset(card.recording(began).speaker, 0.5, 2.5))))).toBeLessThan(2);
    } finally {
      await program.kill();
    }
  });
});
