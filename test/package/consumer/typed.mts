import type { Transform } from 'node:stream';
import { type Audio, createTuner, Engine, shift, tune } from 'intonate';

const audio: Audio = { sampleRate: 48_000, channelData: [new Float32Array(480)] };

export const tuned: Audio = await tune(audio, { key: 'A minor', preset: 'hard' });
export const shifted: Audio = await shift(audio, { semitones: -3 });
export const tuner: Transform = createTuner({ pcm: { sampleRate: 48_000, channels: 1, encoding: 'f32le' } });
export const latencyFrames: number = new Engine({ sampleRate: 48_000, channels: 1, latency: 22 }).latencyFrames;

// @ts-expect-error: a misspelt option
await tune(audio, { presset: 'hard' });
// @ts-expect-error: a preset that does not exist
await tune(audio, { preset: 'harder' });
// @ts-expect-error: no sample rate
new Engine({ channels: 1 });
