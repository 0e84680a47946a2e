import { whiteNoise } from '../../lib/music/synth/singer.ts';
import { hzOf } from './measure.ts';
import { fromFunction } from './signals.ts';

/** I, V, IV and V in D major, each with its bass. */
const CHORDS = [
  [38, 57, 62, 66],
  [45, 57, 61, 64],
  [43, 55, 59, 62],
  [45, 57, 61, 64],
];

/** Sustained chords, a second and three quarters each, moved by some semitones. */
export const band = (seconds: number, semitones = 0, sampleRate = 22_050) =>
  fromFunction(
    seconds,
    (t) => {
      let sum = 0;
      for (const pitch of CHORDS[Math.floor(t / 1.76) % CHORDS.length]) {
        const radians = 2 * Math.PI * hzOf(pitch + semitones) * t + pitch;
        sum += Math.sin(radians) + 0.4 * Math.sin(2 * radians) + 0.2 * Math.sin(3 * radians);
      }
      return 0.04 * sum;
    },
    sampleRate,
  );

/** The same chords, struck at uneven times over drums, so that no two bars are alike. */
export function rhythmBand(seconds: number, sampleRate = 16_000, seed = 1) {
  const noise = whiteNoise(seed);
  let [level, untilStroke] = [0, 0];
  const samples = band(seconds, 0, sampleRate).channelData[0].map((sample) => {
    if (--untilStroke < 0) [level, untilStroke] = [1, sampleRate * (0.3 + 0.1 * noise())];
    level *= 1 - 4 / sampleRate;
    return level * (sample + 0.08 * level * noise());
  });
  return { sampleRate, channelData: [samples] };
}
