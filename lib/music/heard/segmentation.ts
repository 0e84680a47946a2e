// The twin of native/take/segmentation.cpp, which gives the reasons.
import { median } from '../../base/math.ts';
import type { PitchCurve } from './pitch-curve.ts';
import { Staircase } from './staircase.ts';
import { syllableStarts } from './syllables.ts';
import { VibratoFilter } from './vibrato-filter.ts';

export const SHORTEST_NOTE_SECONDS = 0.1;
const SHORTEST_PHRASE_SECONDS = 0.05;
export const SMALLEST_STEP_SEMITONES = 0.5;
const WHOLE_CYCLES_SECONDS = 0.27;
const WANDER_SEMITONES = 0.15;
const WIDEST_SCOOP_SEMITONES = 6;
const VOWEL_SHARE = 0.6;
const BRIEF_SECONDS = 0.25;
const FAINT_SHARE = 0.2;
const [CENTRE_STEPS, CENTRE_WIDTH_SEMITONES] = [3, 0.5];

export interface HeardNote {
  startSeconds: number;
  endSeconds: number;
  /** The median, as a MIDI number. */
  pitch: number;
  /** Where it settles. A singer reaches a note late, so this says more of what was meant than the median does. */
  centre: number;
  /** The mean distance of its pitches from the centre, in semitones. */
  spread: number;
  level: number;
  /** Its voiced sound begins and ends here, with the consonant or the creak before it and its tail. */
  onsetSeconds: number;
  tailSeconds: number;
}

/** Cuts a take into notes. It knows no key, so a note may lie anywhere. */
export function findNotes(sung: PitchCurve): HeardNote[] {
  const curve = { ...sung, pitches: withoutWideVibrato(sung) };
  const { pitches, stepSeconds } = curve;
  const stairs = new Staircase(stepSeconds);
  const notes: HeardNote[] = [];
  for (let from = 0, to = 0; from < pitches.length; from = to + 1) {
    to = pitches.indexOf(0, from);
    if (to < 0) to = pitches.length;
    if ((to - from) * stepSeconds < SHORTEST_PHRASE_SECONDS) continue;
    const starts = noteStarts(pitches.subarray(from, to), curve.levels.subarray(from, to), stairs, stepSeconds);
    starts.push(to - from);
    for (let index = 1; index < starts.length; index++)
      notes.push(toNote(curve, from + starts[index - 1], from + starts[index]));
  }
  return sungNotes(notes);
}

function withoutWideVibrato({ pitches, stepSeconds }: PitchCurve): Float32Array {
  const filter = new VibratoFilter(stepSeconds);
  const centres = new Float32Array(pitches.length);
  for (let at = 0, phraseStart = 0; at < pitches.length; at++) {
    filter.pitch = pitches[at];
    if (filter.pitch === 0) {
      filter.reset();
      phraseStart = at + 1;
    } else {
      const hops = filter.add();
      for (let back = Math.min(hops - 1, at - phraseStart); back >= 0; back--) centres[at - back] = filter.centre;
    }
  }
  return centres;
}

function sungNotes(notes: readonly HeardNote[]): HeardNote[] {
  const lasting = notes.filter((note) => !isBrief(note));
  const usualLevel = median((lasting.length > 0 ? lasting : notes).map(({ level }) => level));
  const isSung = (note: HeardNote): boolean => !isBrief(note) || note.level > FAINT_SHARE * usualLevel;
  const touches = (at: number): boolean => notes[at].tailSeconds === notes[at + 1]?.onsetSeconds;
  return notes.flatMap((note, at) => {
    if (!isSung(note)) return [];
    const hasOnset = at > 0 && !isSung(notes[at - 1]) && touches(at - 1);
    const hasTail = touches(at) && !isSung(notes[at + 1]) && !(touches(at + 1) && isSung(notes[at + 2]));
    return { ...note, onsetSeconds: notes[at - +hasOnset].onsetSeconds, tailSeconds: notes[at + +hasTail].tailSeconds };
  });
}

const isBrief = ({ startSeconds, endSeconds }: HeardNote): boolean => endSeconds - startSeconds < BRIEF_SECONDS;

function noteStarts(pitches: Float32Array, levels: Float32Array, stairs: Staircase, stepSeconds: number): number[] {
  const shortest = SHORTEST_NOTE_SECONDS / stepSeconds;
  const syllables = syllableStarts(levels, stepSeconds);
  const starts = [0];
  for (const at of Int32Array.from(pitchChanges(pitches, stairs).concat(syllables)).sort()) {
    if (at - starts[starts.length - 1] >= shortest && pitches.length - at >= shortest) starts.push(at);
  }
  for (let index = 1; index < starts.length; ) {
    const at = starts[index];
    const isSyllable = syllables.some((start) => start >= at && start < at + shortest);
    if (
      !isSyllable &&
      isOneNote(pitches.subarray(starts[index - 1], at), pitches.subarray(at, starts[index + 1]), stepSeconds)
    )
      starts.splice(index, 1);
    else index++;
  }
  return starts;
}

function pitchChanges(pitches: Float32Array, stairs: Staircase): number[] {
  const lastStarts = new Int32Array(pitches.length);
  stairs.reset();
  for (let at = 0; at < pitches.length; at++) {
    stairs.add(pitches, at);
    lastStarts[at] = stairs.start;
  }
  const changes: number[] = [];
  for (let at = lastStarts[pitches.length - 1]; at > 0; at = lastStarts[at - 1]) changes.push(at);
  return changes;
}

function isOneNote(first: Float32Array, second: Float32Array, stepSeconds: number): boolean {
  const [firstCentre, secondCentre] = [median(first), median(second)];
  const [longer, centre] = first.length > second.length ? [first, firstCentre] : [second, secondCentre];
  const excess = Math.abs(firstCentre - secondCentre) - SMALLEST_STEP_SEMITONES;
  if (Math.min(first.length, second.length) * stepSeconds > WHOLE_CYCLES_SECONDS) return excess < WANDER_SEMITONES;
  let further = 0;
  for (let at = 0; at < longer.length; at++) if (Math.abs(longer[at] - centre) > excess) further++;
  return 2 * further >= longer.length;
}

function toNote({ pitches, levels, firstSeconds, stepSeconds }: PitchCurve, from: number, to: number): HeardNote {
  const level = median(levels.subarray(from, to));
  const rough = median(pitches.subarray(from, to));
  let first = from;
  while (
    first < to &&
    (levels[first] < VOWEL_SHARE * level || Math.abs(pitches[first] - rough) >= WIDEST_SCOOP_SEMITONES)
  )
    first++;
  if (first === to) first = from;
  const secondsAt = (at: number): number => Math.max(0, firstSeconds + (at - 0.5) * stepSeconds);
  const vowel = pitches.subarray(first, to);
  const pitch = first === from ? rough : median(vowel);
  const centre = centreOf(vowel, pitch);
  let distances = 0;
  for (let at = 0; at < vowel.length; at++) distances += Math.min(1, Math.abs(vowel[at] - centre));
  return {
    startSeconds: secondsAt(first),
    endSeconds: secondsAt(to),
    pitch,
    centre,
    spread: distances / vowel.length,
    level,
    onsetSeconds: secondsAt(from),
    tailSeconds: secondsAt(to),
  };
}

function centreOf(pitches: Float32Array, median: number): number {
  let centre = median;
  for (let step = 0; step < CENTRE_STEPS; step++) {
    let total = 0;
    let weights = 0;
    for (let at = 0; at < pitches.length; at++) {
      const place = (at + 0.5) / pitches.length;
      const distance = (pitches[at] - centre) / CENTRE_WIDTH_SEMITONES;
      const weight = (place * place * (1 - place)) / (1 + distance * distance);
      total += weight * pitches[at];
      weights += weight;
    }
    centre = total / weights;
  }
  return centre;
}
