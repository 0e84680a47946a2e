// Takes whose right notes are known.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Audio } from '../../lib/index.ts';
import { asAmateur, ODE_TO_JOY, type Tune } from '../../lib/music/synth/amateur.ts';
import { sing } from '../../lib/music/synth/singer.ts';
import { intonate } from './product.ts';

export interface ScoredTake {
  audio: Audio;
  /** Times are in seconds, and pitches are MIDI numbers. */
  notes: { start: number; end: number; meant: number; sung: number }[];
  backing?: string;
}

const evenly = (tonic: number, steps: number[]): Tune =>
  steps.map((step, at) => [tonic + step, at % 8 === 7 ? 0.9 : 0.45, 0.06]);

/** Beethoven, Twinkle Twinkle Little Star, and Frère Jacques. */
const TUNES = [
  ODE_TO_JOY,
  evenly(48, [0, 0, 7, 7, 9, 9, 7, 5, 5, 4, 4, 2, 2, 0, 7, 7, 5, 5, 4, 4, 2, 7, 7, 5, 5, 4, 4, 2]),
  evenly(57, [0, 2, 4, 0, 0, 2, 4, 0, 4, 5, 7, 4, 5, 7, 7, 9, 7, 5, 4, 0, 7, 9, 7, 5, 4, 0, 0, -5, 0]),
];
const HABITS = [
  { from: 0.4, to: 0.4, scatter: 0.18 },
  { from: 0.2, to: -0.7, scatter: 0.18 },
  { from: -0.2, to: -0.4, scatter: 0.28 },
];

export const syntheticAmateurs = (): ScoredTake[] =>
  TUNES.flatMap((tune, row) =>
    HABITS.map((habits, column) => {
      const notes = asAmateur(tune, { ...habits, seed: 1 + 3 * row + column });
      return {
        audio: sing(notes, { sampleRate: 24_000, breath: 0.02 }),
        notes: notes.map(({ startSeconds: start, seconds, target, pitch }) => ({
          start,
          end: start + seconds,
          meant: target,
          sung: pitch,
        })),
      };
    }),
  );

/** Each NAME.csv has a heading, then start,end,meant,sung. A NAME.backing.flac, or the like, is used if it is there. */
export async function readAmateurs(folder: string): Promise<ScoredTake[]> {
  const takes: ScoredTake[] = [];
  for (const file of readdirSync(folder)
    .filter((name) => name.endsWith('.csv'))
    .sort()) {
    const beside = (suffix: string): string[] =>
      ['wav', 'flac', 'mp3', 'ogg'].map((type) => join(folder, file.replace(/csv$/, suffix + type))).filter(existsSync);
    const [path] = beside('');
    if (!path) throw new Error(`${file} has no recording of the same name beside it.`);
    const rows = readFileSync(join(folder, file), 'utf8').trim().split('\n').slice(1);
    const notes = rows
      .map((row) => row.split(',').map(Number))
      .map(([start, end, meant, sung]) => ({ start, end, meant, sung }));
    takes.push({ audio: await intonate.readAudio(path), notes, backing: beside('backing.')[0] });
  }
  if (takes.length === 0) throw new Error(`${folder} holds no NAME.csv.`);
  return takes;
}
