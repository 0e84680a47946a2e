import { type SungNote, whiteNoise } from './singer.ts';

export interface AmateurNote extends SungNote {
  /** The MIDI number that the singer was aiming at. */
  target: number;
  startSeconds: number;
}

interface SingerErrors {
  /** How far the tune lies above its notes at the start, and at the end, in semitones. */
  from: number;
  to: number;
  /** The standard deviation of each note round that. */
  scatter: number;
  seed?: number;
}

/** A tune is its MIDI numbers, each with its length in seconds and any rest after it. */
export type Tune = readonly (readonly [pitch: number, seconds: number, restSeconds?: number])[];

/** The first eight bars of Beethoven's Ode to Joy, in D major. */
export const ODE_TO_JOY: Tune = [
  [66, 66, 67, 69, 69, 67, 66, 64, 62, 62, 64, 66, 66, 64, 64],
  [66, 66, 67, 69, 69, 67, 66, 64, 62, 62, 64, 66, 64, 62, 62],
].flatMap((line) =>
  line.map((pitch, at) => [pitch, [0.6, 0.16, 0.8][at - 12] ?? 0.36, at === 14 ? 0.3 : 0.08] as const),
);

/** The tune as an amateur sings it. Seeded. */
export function asAmateur(tune: Tune, { from, to, scatter, seed = 1 }: SingerErrors): AmateurNote[] {
  const noise = whiteNoise(seed);
  let elapsed = 0;
  return tune.map(([target, seconds, restSeconds], at) => {
    const startSeconds = elapsed;
    elapsed += seconds + (restSeconds ?? 0);
    const error = from + ((to - from) * at) / tune.length + (scatter * (noise() + noise() + noise())) / Math.sqrt(3);
    return { target, pitch: target + error, startSeconds, seconds, restSeconds, vibratoCents: seconds > 0.5 ? 25 : 8 };
  });
}
