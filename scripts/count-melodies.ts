// Rewrites lib/music/meant/degree-counts.ts from a folder of MIDI files:  npx tsx scripts/count-melodies.ts FOLDER
//
// Each file's tune is its track named MELODY. FOLDER/keys.tsv has a heading and then one row for each stretch in a key:
// the file's name without .mid, its start and end in seconds, and the key, such as Gb:maj or E:min.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import midi from 'midi-file';
import { parseKey } from '../lib/music/key.ts';
import { pitchClassOf } from '../lib/music/pitch.ts';

const TABLE = new URL('../lib/music/meant/degree-counts.ts', import.meta.url);

/** The notes of the melody track, with their starts in seconds. */
function melodyOf(path: string): { seconds: number; pitch: number }[] {
  const { header, tracks } = midi.parseMidi(readFileSync(path));
  const isMelody = (track: midi.MidiEvent[]) => track.some((event) => 'text' in event && event.text === 'MELODY');
  const events = tracks.flatMap((track) => {
    let ticks = 0;
    const counts = isMelody(track);
    return track.map((event) => {
      ticks += event.deltaTime;
      return { event, ticks, counts };
    });
  });
  const notes = [];
  let [seconds, lastTicks, beatSeconds] = [0, 0, 0.5];
  for (const { event, ticks, counts } of events.sort((a, b) => a.ticks - b.ticks)) {
    seconds += ((ticks - lastTicks) / (header.ticksPerBeat ?? 480)) * beatSeconds;
    lastTicks = ticks;
    if (event.type === 'setTempo') beatSeconds = event.microsecondsPerBeat / 1e6;
    if (counts && event.type === 'noteOn') notes.push({ seconds, pitch: event.noteNumber });
  }
  return notes;
}

const [folder] = process.argv.slice(2);
if (!folder) throw new Error('give a folder of MIDI files, with its keys.tsv');
const rows = readFileSync(join(folder, 'keys.tsv'), 'utf8').trim().split(/\r?\n/).slice(1);
const stretches = rows.map((row) => row.split('\t'));
const tunes = stretches.map(([song, start, end, keyName]) => {
  const { tonic, mode } = parseKey(keyName);
  const major = tonic + (mode === 'minor' ? 3 : 0);
  const notes = melodyOf(join(folder, `${song}.mid`));
  return notes.filter(({ seconds }) => seconds >= +start && seconds < +end).map(({ pitch }) => pitch - major);
});

// Repeats are left out, since a tracker runs them together.
const counts = new Array<number>(12).fill(0);
for (const tune of tunes)
  for (const [at, pitch] of tune.entries()) if (pitch !== tune[at - 1]) counts[pitchClassOf(pitch)]++;

writeFileSync(
  TABLE,
  `// Written by scripts/count-melodies.ts, from ${new Set(stretches.map(([song]) => song)).size} songs. THIRD-PARTY-NOTICES.md credits them.

/** How often a tune lands on each semitone above the tonic of its major key, or of its relative major. */
export const DEGREE_COUNTS: readonly number[] = [${counts.join(', ')}];
`,
);
