// The guard's twin in a closed loop. test/native/feedback.cpp does the same for the live callback.
import { describe, expect, it } from 'vitest';
import { FeedbackGuard } from '../../lib/engine/js/feedback/feedback-guard.ts';
import { Engine } from '../../lib/index.ts';
import { wanderingMelody } from '../../lib/music/synth/melody.ts';
import { sing } from '../../lib/music/synth/singer.ts';
import { cut, decibels, power } from '../support/measure.ts';
import { room } from '../support/room.ts';
import { fromFunction, mono, sameSamples, samplesOf } from '../support/signals.ts';

const [RATE, BLOCK] = [16_000, 64];
const voice = sing(wanderingMelody(18), { sampleRate: RATE, breath: 0.02 });
samplesOf(voice).fill(0, 3 * RATE, 5 * RATE);
const levelOf = (audio, from: number, to: number) => decibels(power(samplesOf(cut(audio, from, to))));

function closeLoop(sung, options, gainAt = (_seconds: number) => 0, taps = [], guards = true) {
  const [engine, guard] = [new Engine({ sampleRate: RATE, latency: 5, ...options }), new FeedbackGuard(RATE)];
  const played = new Float32Array(samplesOf(sung).length);
  for (let at = 0; at + BLOCK <= played.length; at += BLOCK) {
    const heard = samplesOf(sung).slice(at, at + BLOCK);
    for (const [delay, gain] of taps)
      for (let i = 0; i < BLOCK; i++) heard[i] += gainAt(at / RATE) * gain * (played[at + i - delay] ?? 0);
    const output = played.subarray(at, at + BLOCK);
    engine.process([heard], [output]);
    if (guards) guard.process(heard, [output]);
    output.set(output.map((sample) => Math.max(-1, Math.min(1, sample))));
  }
  return { ...mono(played, RATE), hasActed: guard.hasActed };
}

describe.each(['natural', 'hard'])('the feedback guard, under %s', (preset) => {
  it.each([
    [1.6, 0.08, 0],
    [1.1, 0.3, 0],
    [6, 0.03, 0],
    [1, 0.07, 0.4],
  ])('stops a loop of gain %d, %d s late, in a room of %d s, and gives the level back', (gain, delay, reverb) => {
    const played = closeLoop(voice, { preset }, (seconds) => (seconds < 8 ? gain : 0), room(RATE, delay, reverb));
    const voiceDb = levelOf(voice, 0, 3);
    expect(played.hasActed).toBe(true);
    expect(levelOf(played, 1.5, 3)).toBeLessThan(voiceDb + 3);
    expect(levelOf(played, 4, 5)).toBeLessThan(voiceDb - 20);
    expect(levelOf(played, 5, 8)).toBeGreaterThan(voiceDb - 30);
    expect(levelOf(played, 16, 17.5)).toBeCloseTo(levelOf(voice, 16, 17.5), 0);
  });

  it('lets a weak leak be', () => {
    expect(closeLoop(cut(voice, 0, 9), { preset }, () => 0.3, room(RATE, 0.08)).hasActed).toBe(false);
  });

  it('does not turn down a synthesiser, whose samples repeat as a loop would', () => {
    const sawtooth = fromFunction(8, (t) => ((220 * t) % 1) - 0.5, RATE);
    expect(closeLoop(sawtooth, { preset }).hasActed).toBe(false);
  });

  it.each([
    ['a singer', cut(voice, 0, 8)],
    ['a long, pure, loud note', fromFunction(8, (t) => 0.95 * Math.sin(2 * Math.PI * 440 * t), RATE)],
    ['one that swells', fromFunction(8, (t) => 0.9 * 2 ** (t - 8) * Math.sin(2 * Math.PI * 523 * t), RATE)],
    ['a sawtooth', fromFunction(8, (t) => ((219.37 * t) % 1) - 0.5, RATE)],
  ])('leaves %s bit for bit, with no leak', (_, sung) => {
    expect(sameSamples(closeLoop(sung, { preset }), closeLoop(sung, { preset }, undefined, [], false))).toBe(true);
  });
});
