import { type Audio, createTuner, tune } from 'intonate';

export const tuned: Promise<Audio> = tune({ sampleRate: 48_000, channelData: [new Float32Array(480)] });
// @ts-expect-error: a misspelt option
createTuner({ presset: 'hard' });
