import type { Audio } from '../../lib/index.ts';
import { whiteNoise } from '../../lib/music/synth/singer.ts';

/** Direct sound, and as much again in sparse reflections. Each is its delay in frames and its gain. */
export function room(sampleRate: number, delaySeconds: number, reverbSeconds = 0, seed = 1) {
  const noise = whiteNoise(seed);
  const reflections = Array.from({ length: reverbSeconds ? 60 : 0 }, (_, at) => {
    const seconds = (reverbSeconds * (at + 1 + noise() / 4)) / 60;
    return [seconds, 0.5 * Math.sign(noise()) * 10 ** ((-3 * seconds) / reverbSeconds)];
  });
  return [[0, 1], ...reflections].map(([seconds, gain]) => [Math.round((delaySeconds + seconds) * sampleRate), gain]);
}

/** The first channel as the room makes it. */
export function inRoom({ channelData: [samples] }: Audio, taps: number[][], frames = samples.length) {
  const heard = new Float32Array(frames);
  for (const [delay, gain] of taps)
    for (let at = Math.max(0, delay); at < Math.min(frames, samples.length + delay); at++)
      heard[at] += gain * samples[at - delay];
  return heard;
}
