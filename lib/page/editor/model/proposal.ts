// What the model makes of a take. The command works it out for the page, and the page's worker for what changes there.
import { changeJob } from '../../../job/job.ts';
import type { Job, Options } from '../../../job/types.ts';
import { nameOfKey } from '../../../music/key.ts';
import { pitchesOf } from '../../../music/scale.ts';
import { type DecidedJob, decide, placeNotes } from '../../../pipeline/analysis/decide.ts';
import { rounded } from '../../../pipeline/analysis/findings.ts';
import type { Take } from '../../../pipeline/analysis/listen.ts';
import { tuningOf } from '../../../pipeline/settings/tuning.ts';
import type { Note } from './notes.ts';

/** The model gives a marked note less than this chance of being the one meant. */
const SURE = 0.9;
/** Where there are more such notes than both of these, only the least sure are marked. */
const MOST_MARKED = { count: 5, share: 0.1 };
/** Where no model chose, a note is marked if it was sung this far from its target. */
const DOUBTFUL_SEMITONES = 0.35;

/** What has been chosen in the page, over the command's options. */
export interface Choices {
  key?: string;
  preset?: Options['preset'];
  /** That of a notes file. */
  referenceHz?: number;
}

export interface Proposal {
  notes: Note[];
  referenceHz: number;
  /** The key that was given, or else the one that was heard. */
  grid: { name: string; pitches: readonly number[] };
  doubts: readonly string[];
}

export function withChoices(job: Job, { key, preset, referenceHz }: Choices): Job {
  const edits = { version: 1, reference: referenceHz, notes: [] };
  return changeJob(job, {
    ...(key && { key }),
    ...(preset && { preset }),
    ...(referenceHz && { edits, midi: undefined, midiTrack: undefined }),
  });
}

/** The model proposes under either preset, which then only says how the notes are reached. */
export function propose(
  job: Job,
  take: Take,
  warn: (message: string) => void,
): Proposal & Pick<DecidedJob, 'decision'> {
  const options = { ...job.options, preset: 'natural', latency: undefined } as const;
  const decided = decide({ ...job, options }, take, warn);
  const { decision } = decided;
  const isModelled = Boolean(decision.notes) && job.guide.length === 0;
  // A guide's notes are the engine's to place.
  const placed = placeNotes(isModelled ? decided : { ...decided, decision: { ...decision, notes: undefined } }, take);
  const doubts = placed.map(({ pitch, target, sureness }) =>
    isModelled ? SURE - sureness : Math.abs(pitch - target) - DOUBTFUL_SEMITONES,
  );
  const marked = job.guide.length === 0 ? mostDoubted(doubts) : new Set();
  const notes = placed.map(({ startSeconds, endSeconds, pitch, target }, at) => ({
    start: rounded(startSeconds, 3),
    end: rounded(endSeconds, 3),
    sung: pitch,
    target: rounded(target, 4),
    amount: 1,
    bypass: false,
    isUnsure: marked.has(at),
    isByHand: false,
  }));
  const { name, pitches, referenceHz } = tuningOf(options, decision.heard);
  const { key, scale } = decision.heard;
  const isOpen = !(options.key || options.notes || options.scale || options.keymap);
  const grid = isOpen && key && scale ? { name: nameOfKey(key), pitches: pitchesOf(scale) } : { name, pitches };
  return { notes, referenceHz: rounded(referenceHz, 3), grid, doubts: decision.doubts, decision };
}

function mostDoubted(doubts: readonly number[]): Set<number> {
  const ranked = [...doubts.keys()].filter((at) => doubts[at] > 0).sort((a, b) => doubts[b] - doubts[a]);
  return new Set(ranked.slice(0, Math.max(MOST_MARKED.count, MOST_MARKED.share * doubts.length)));
}
