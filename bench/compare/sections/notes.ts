import { basename } from 'node:path';
import type { TuneOptions } from '../../../lib/index.ts';
import { nameOfKey } from '../../../lib/music/key.ts';
import { hzOfPitch, pitchOfHz } from '../../../lib/music/pitch.ts';
import { mean, median } from '../../../test/support/measure.ts';
import { readAmateurs, type ScoredTake, syntheticAmateurs } from '../amateurs.ts';
import { medianHz } from '../measure/note-scores.ts';
import { percentile } from '../measure/percentile.ts';
import { type Curve, percentOf } from '../measure/pitch-scores.ts';
import { praatVersion, readPitches, type Take } from '../measure/praat.ts';
import { intonate } from '../product.ts';
import type { Section } from '../section.ts';
import type { Cell } from '../table.ts';

const RIGHT_SEMITONES = 0.25;
const CENTRED_SEMITONES = 0.1;
const WRECKED_POINTS = 15;

type Cases = Record<string, (take: ScoredTake) => TuneOptions>;

const UNACCOMPANIED: Cases = {
  'nearest note': () => ({ key: 'chromatic' }),
  'no options': () => ({}),
  '--key': (take) => ({ key: keyOf(take) }),
  '--latency 5': () => ({ latency: 5 }),
  '--latency 5 --key': (take) => ({ latency: 5, key: keyOf(take) }),
};
const { 'nearest note': nearest, 'no options': plain, '--latency 5': live } = UNACCOMPANIED;
const IN_KEY: Cases = { 'nearest note': nearest, 'no options': plain, '--latency 5': live };
const ACCOMPANIED: Cases = {
  ...IN_KEY,
  '--backing': ({ backing }) => ({ backing }),
  '--latency 5 --backing': ({ backing }) => ({ latency: 5, backing }),
};

/** Does it land on the notes that the singers meant? */
export const notes: Section = async ({ takes: folders, inKey = [], folder }) => {
  const rows: Cell[][] = [];
  for (const given of praatVersion ? (folders ?? [undefined]) : []) {
    const takes = given ? await readAmateurs(given) : syntheticAmateurs();
    const set = given ? basename(given) : 'synthetic';
    const cases = takes[0].backing ? ACCOMPANIED : inKey.includes(set) ? IN_KEY : UNACCOMPANIED;
    // A singer on their own may be given either of two keys, as long as the whole take is in one.
    const shifts = cases === UNACCOMPANIED ? [0, -1, 1] : [0];
    for (const [name, optionsFor] of Object.entries(cases)) {
      const tuned: Take[] = [];
      for (const take of takes)
        tuned.push({ audio: await intonate.tune(take.audio, optionsFor(take)), range: rangeOf(take) });
      const scores = (await readPitches(tuned, folder)).map((curve, index) => scoresOf(takes[index], curve, shifts));
      const means = [0, 1, 2].map((column) => mean(scores.map((row) => row[column])));
      rows.push([`${takes.length} ${set}`, name, ...means, scores.filter((row) => row[3]).length]);
    }
  }
  const caption = praatVersion
    ? 'Notes beside the score, as the mean over the takes.'
    : 'The right note needs Praat, which is not installed.';
  return [
    {
      name: 'notes',
      caption,
      columns: { Takes: 0, Options: 0, 'Right, %': 0, 'Centred, %': 0, 'Spoiled, %': 0, 'Takes wrecked': 0 },
      rows,
    },
  ];
};

/** The major key that holds most of the notes; of equals, the one whose triad holds most. */
function keyOf({ notes }: ScoredTake): string {
  const held = (tonic: number, steps: number[]): number =>
    notes.filter(({ meant }) => steps.includes((Math.round(meant) - tonic) % 12)).length;
  const scores = Array.from(
    { length: 12 },
    (_, tonic) => notes.length * held(tonic, [0, 2, 4, 5, 7, 9, 11]) + held(tonic, [0, 4, 7]),
  );
  return nameOfKey({ tonic: scores.indexOf(Math.max(...scores)), mode: 'major' });
}

function rangeOf({ notes }: ScoredTake): Take['range'] {
  const sung = notes.map((note) => hzOfPitch(note.sung));
  return [0.7 * percentile(sung, 2), 1.5 * percentile(sung, 98)];
}

function scoresOf({ notes }: ScoredTake, curve: Curve, shifts: number[]): number[] {
  const errors = notes.map(({ start, end, meant }) => {
    const hz = medianHz(curve, { start: start + 0.2 * (end - start), length: 0.65 * (end - start), hz: 0 });
    return hz > 0 ? pitchOfHz(hz) - meant : Number.NaN;
  });
  const rightAt = (shift: number): number =>
    percentOf(errors.map((error) => Math.abs(error - shift) <= RIGHT_SEMITONES));
  const shift = shifts.reduce((best, other) => (rightAt(other) > rightAt(best) ? other : best));
  const ownKey = median(notes.map(({ sung, meant }) => sung - meant));
  const wereRight = errors.filter((_, at) => Math.abs(notes[at].sung - notes[at].meant - ownKey) < 0.5);
  const nearestAt = (other: number): number =>
    percentOf(notes.map(({ sung, meant }) => Math.abs(Math.round(sung) - meant - other) < 0.5));
  const onSemitone = percentOf(errors.filter(Number.isFinite).map((error) => Math.abs(error - shift) < 0.5));
  return [
    rightAt(shift),
    percentOf(errors.map((error) => Math.abs(error - Math.round(error)) <= CENTRED_SEMITONES)),
    percentOf(wereRight.map((error) => Math.abs(error - shift) >= 0.5)),
    Number(onSemitone < Math.max(...shifts.map(nearestAt)) - WRECKED_POINTS),
  ];
}
