// What the model makes of a take. The command works it out for the page, and the page's worker for what changes there.

import type { Job } from '../../../job/types.ts';
import { nameOfKey } from '../../../music/key.ts';
import { pitchesOf } from '../../../music/scale.ts';
import { type DecidedJob, decide, placeNotes } from '../../../pipeline/analysis/decide.ts';
import { type KeyReport, rounded, toKeyReport } from '../../../pipeline/analysis/findings.ts';
import type { Take } from '../../../pipeline/analysis/listen.ts';
import { tuningOf } from '../../../pipeline/settings/tuning.ts';
import { markedOf } from './marks.ts';
import type { Note } from './notes.ts';

export interface Proposal {
  notes: Note[];
  referenceHz: number;
  /** The key that was given, or else the one that was heard. */
  grid: { name: string; pitches: readonly number[] };
  /** Only where it was heard from the voice. */
  heardKey: KeyReport | undefined;
  doubts: readonly string[];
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
  const marked = job.guide.length === 0 ? markedOf(placed, isModelled) : new Set();
  const notes = placed.map(({ startSeconds, endSeconds, pitch, target }, at) => ({
    start: rounded(startSeconds, 3),
    end: rounded(endSeconds, 3),
    sung: pitch,
    target: rounded(target, 4),
    amount: 1,
    bypass: false,
    isUnsure: marked.has(at),
  }));
  const { name, pitches, referenceHz } = tuningOf(options, decision.heard);
  const { key, scale } = decision.heard;
  const isOpen = !(options.key || options.notes || options.scale || options.keymap);
  const grid = isOpen && key && scale ? { name: nameOfKey(key), pitches: pitchesOf(scale) } : { name, pitches };
  const isHeard = (isOpen || options.key === 'auto') && !decision.heard.isBacked;
  const heardKey = isHeard && decision.summary ? toKeyReport(decision.summary) : undefined;
  return { notes, referenceHz: rounded(referenceHz, 3), grid, heardKey, doubts: decision.doubts, decision };
}
