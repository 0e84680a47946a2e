// What the user should know of a decision that may be wrong, each with the option that settles it.
import { median, sum } from '../../base/math.ts';
import type { Job } from '../../job/types.ts';
import type { HeardNote } from '../../music/heard/segmentation.ts';
import { nameOfKey } from '../../music/key.ts';
import type { Summary } from '../../music/meant/tally.ts';
import type { Interpretation } from '../../music/meant/whole-take.ts';

/** Fewer notes than this keep the nearest ones, whatever their key. */
const FEWEST_NOTES = 8;
const LEAST_CERTAINTY = 0.8;
/** Keys a fifth apart share all but one note, so a doubt between them matters only if it leaves notes in doubt. */
const [LEAST_KEY_CHANCE, LEAST_SURENESS] = [0.7, 0.88];
/** A stretch is this many notes. A backing is meant to move a singer who is off, and so may move them further. */
const STRETCH_NOTES = 7;
const [FAR_SEMITONES, FAR_FROM_BACKING_SEMITONES] = [0.68, 0.8];

/** `sung` are on the keyboard of the targets. */
export function doubtsOf(
  job: Job,
  sung: readonly HeardNote[],
  meant: Interpretation,
  summary: Summary,
  isBacked: boolean,
): string[] {
  if (sung.length < FEWEST_NOTES) return [];
  const isOpen = !isBacked && (!job.options.key || job.options.key === 'auto');
  const doubts = [isOpen && keyDoubt(job, meant, summary), stretchDoubt(job, sung, meant, isOpen, isBacked)];
  return doubts.filter((doubt) => typeof doubt === 'string');
}

function keyDoubt(
  { spell }: Job,
  { notes, keyChance, certainty }: Interpretation,
  { key }: Summary,
): string | undefined {
  const remedy = `Name the key with ${spell('key')}, or give the accompaniment with ${spell('backing')}.`;
  if (certainty < LEAST_CERTAINTY)
    return `the key is unsure: the singer sits between ${nameOfKey(key)} and a key a semitone from it. ${remedy}`;
  if (keyChance >= LEAST_KEY_CHANCE || sum(notes.map(({ sureness }) => sureness)) >= LEAST_SURENESS * notes.length)
    return undefined;
  return `the key is unsure: ${nameOfKey(key)} is only a guess, so some notes may be wrong. ${remedy}`;
}

function stretchDoubt(
  { spell }: Job,
  sung: readonly HeardNote[],
  { notes }: Interpretation,
  isOpen: boolean,
  isBacked: boolean,
): string | undefined {
  const moves = sung.map(({ pitch }, at) => notes[at].target - pitch);
  const limit = isBacked ? FAR_FROM_BACKING_SEMITONES : FAR_SEMITONES;
  const isFar = (at: number): boolean =>
    at + STRETCH_NOTES <= moves.length &&
    Math.abs(median(moves.slice(at, at + STRETCH_NOTES))) > limit &&
    Math.abs(notes[at + (STRETCH_NOTES >> 1)].offset) > limit - 0.15;
  const first = moves.findIndex((_, at) => isFar(at));
  if (first < 0) return undefined;
  let last = first;
  while (isFar(last + 1)) last++;
  const cents = 100 * median(moves.slice(first, last + STRETCH_NOTES));
  const [from, to] = [sung[first].startSeconds, sung[last + STRETCH_NOTES - 1].endSeconds].map(Math.round);
  const remedy = isOpen
    ? `If it was sung as meant, ${spell('key')} chromatic takes the nearest notes, and ${spell('backing')} the band's.`
    : `Check ${spell(isBacked ? 'backing' : 'key')}, or take the nearest notes with ${spell('key')} chromatic.`;
  return `from ${from} to ${to} s the voice is moved ${cents > 0 ? 'up' : 'down'} by about ${10 * Math.round(Math.abs(cents) / 10)} cents, to keep it in one key. ${remedy}`;
}
