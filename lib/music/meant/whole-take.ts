// The twin of native/take/interpretation.cpp, which gives the reasons.
import { ramp, sum, times } from '../../base/math.ts';
import type { HeardNote } from '../heard/segmentation.ts';
import { driftingTonic, driftOf, type Tonic } from './drift.ts';
import { KEYS, KeyFilter } from './key-filter.ts';
import { NoteChooser } from './note-chooser.ts';
import { type ChordTable, Observation } from './observation.ts';
import type { MelodyPrior } from './prior.ts';
import { smooth } from './smoothing.ts';

const BETWEEN_KEYS_SEMITONES = 0.45;

export interface MeantNote {
  /** A whole MIDI number. */
  target: number;
  /** Semitones by which the singer then lay above the notes. */
  offset: number;
  /** The chance that the target is the one meant, if the tune lies where it is thought to. */
  sureness: number;
}

export interface Interpretation {
  notes: MeantNote[];
  /** The share of the take that is in each major key from C, or in its relative minor, and last in none. */
  keys: Float64Array;
  /** The chance of the likeliest of those at each note, as a mean. */
  keyChance: number;
  /** The chance that the tune is not a semitone away from where it was put. */
  certainty: number;
}

/** The pitches must be on the keyboard that is tuned to. */
export const observe = (sung: readonly HeardNote[], chords?: ChordTable): Observation[] =>
  sung.map(({ centre, spread, startSeconds, endSeconds }, at) => {
    const note = new Observation();
    note.pitch = centre;
    note.spread = spread;
    note.seconds = endSeconds - startSeconds;
    note.restSeconds = at > 0 ? startSeconds - sung[at - 1].endSeconds : 0;
    note.startSeconds = startSeconds;
    note.hear(chords);
    return note;
  });

/** Finds the notes that were meant. */
export function interpret(observed: readonly Observation[], prior: MelodyPrior): Interpretation {
  const notes = [...observed];
  const choosers = times(notes.length, () => new NoteChooser());
  const tonics = new Array<Tonic | undefined>(notes.length);
  const drifts = new Float64Array(notes.length);
  const isAnchored = prior.isKeyKnown || prior.hasBacking;
  const filter = new KeyFilter();
  const expect = (at: number, others: Float32Array, all: Float32Array): void => {
    choosers[at].peak = choosers[at + 1]?.peak ?? -1;
    choosers[at].commit(all);
    choosers[at].expect(others, prior);
  };
  const logEvidence = smooth(filter.begin(prior), notes, (at, others, all) => {
    tonics[at] = isAnchored ? undefined : driftingTonic(all);
    if (!tonics[at]) expect(at, others, all);
  });

  for (let first = 0, end = 0; first < notes.length; first = ++end) {
    while (tonics[end]) end++;
    if (end === first) continue;
    drifts.set(driftOf(tonics.slice(first, end) as Tonic[], notes.slice(first, end)), first);
    for (let at = first; at < end; at++)
      notes[at] = Object.assign(new Observation(), notes[at], { pitch: notes[at].pitch - drifts[at] });
    smooth(filter.begin(prior, true), notes.slice(first, end), (at, ...beliefs) => expect(first + at, ...beliefs));
  }

  for (const chooser of choosers) chooser.trust(logEvidence, prior);
  learnUsage(choosers, notes);
  const keys = new Float64Array(KEYS);
  let [keyChance, certainty] = [0, 0];
  const meant = choosers.map((chooser, at) => {
    chooser.weigh(notes[at]);
    for (let key = 0; key < KEYS; key++) keys[key] += chooser.keys[key] / notes.length;
    keyChance += Math.max(...chooser.keys) / notes.length;
    certainty += chooser.certainty / notes.length;
    const target = chooser.likeliest();
    return { target, offset: chooser.offset + drifts[at], sureness: chooser.chances[target - chooser.lowest] };
  });
  const offset = Math.abs(sum(meant.map((note) => note.offset)) / meant.length);
  if (!isAnchored) certainty = Math.min(certainty, 1 - ramp(offset, BETWEEN_KEYS_SEMITONES, 0.5) / 2);
  return { notes: meant, keys, keyChance, certainty };
}

function learnUsage(choosers: readonly NoteChooser[], notes: readonly Observation[]): void {
  for (const [at, chooser] of choosers.entries()) chooser.weigh(notes[at]);
  for (const order of [[...notes.keys()], [...notes.keys()].reverse()]) {
    const usage = new Float32Array(12);
    for (const at of order) {
      for (let pitchClass = 0; pitchClass < 12; pitchClass++) choosers[at].usage[pitchClass] += usage[pitchClass];
      choosers[at].addTo(usage, notes[at]);
    }
  }
}
