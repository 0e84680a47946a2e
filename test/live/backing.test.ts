import { writeFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { band } from '../support/band.ts';
import { wav16 } from '../support/bytes.ts';
import { amplitudeAt, centsFrom, hzOf } from '../support/measure.ts';
import { scratchFolder } from '../support/scratch.ts';
import { note, samplesOf } from '../support/signals.ts';
import { RATE } from './rig/card.ts';
import { hasCard, plugIn, SAFE_BUFFER } from './rig/fixture.ts';
import { runScript } from './rig/scripts.ts';
import { afterOnset, onsetOf } from './rig/signals.ts';

const path = scratchFolder();

it.skipIf(!hasCard)('startLive plays a backing, and tunes the voice to its reference', async () => {
  writeFileSync(path('band.wav'), wav16(band(10, 0.3)));
  const card = await plugIn();
  const script = runScript(
    card,
    { buffer: SAFE_BUFFER, backing: path('band.wav') },
    async ({ startLive, cue }, options) => {
      const live = await startLive({ ...options, backingLevel: -6 });
      await cue();
      await live.stop();
      return live.key;
    },
  );
  await script.ready();
  await card.sing(samplesOf(note(81, 1.5)));
  await script.cue();
  expect(await script.result()).toBe('D major');

  const { microphone, speaker } = card.recording();
  expect(amplitudeAt(afterOnset(speaker, 0.2, 1.2), hzOf(38.3))).toBeCloseTo(0.02, 2);
  const sung = speaker.subarray(onsetOf(microphone) + 0.8 * RATE, onsetOf(microphone) + 1.4 * RATE);
  expect(Math.abs(centsFrom(81.3, { sampleRate: RATE, channelData: [sung] }))).toBeLessThan(3);
});
