import { describe, expect, it } from 'vitest';
import { wanderingMelody } from '../../lib/music/synth/melody.ts';
import { sing } from '../../lib/music/synth/singer.ts';
import { decibels, power } from '../support/measure.ts';
import { samplesOf } from '../support/signals.ts';
import { RATE } from './rig/card.ts';
import { hasCard, plugIn, SAFE_BUFFER } from './rig/fixture.ts';
import { runScript } from './rig/scripts.ts';

const voice = samplesOf(sing(wanderingMelody(3), { breath: 0.02 }));

describe.skipIf(!hasCard)('a microphone that hears the speaker', () => {
  it.each([
    ['startLive', true, 1],
    ['streams', true, 1],
    ['startLive', false, 0],
  ])('through %s, with a guard: %s', async (path, feedbackGuard, warnings) => {
    const card = await plugIn();
    const script = runScript(card, { path, feedbackGuard, buffer: SAFE_BUFFER }, async (kit, { path, ...options }) => {
      const told = [];
      const tell = (message) => told.push(message);
      const input = path === 'streams' ? kit.microphone({ buffer: options.buffer }) : await kit.startLive(options);
      input.on('warning', tell);
      const playing =
        path === 'streams' &&
        kit.pipeline(input, kit.createTuner().on('warning', tell), kit.speakers(options).on('warning', tell));
      await kit.cue();
      await Promise.all([input.stop(), playing]);
      return told.filter((message) => message.includes('feedback')).length;
    });
    await script.ready();
    await card.leak(1.6);
    await card.sing(voice);
    await card.pass(2);
    const restDb = decibels(power(card.recording().speaker.subarray(-RATE / 2)) / power(voice));
    await script.cue();
    expect(await script.result()).toBe(warnings);
    expect(restDb).toSatisfy((level) => (feedbackGuard ? level < -20 : level > 0));
  });
});
