import type { Format } from '../../base/audio.ts';
import type { Note, Settings, Span } from '../../engine/core.ts';
import { isClassic } from '../../job/traits.ts';
import type { Heard, Job, Options } from '../../job/types.ts';
import { semitonesOfReference } from '../../music/pitch.ts';
import { harmonySemitones, pitchesOf } from '../../music/scale.ts';
import { noteModelOf } from './note-model.ts';
import { type SettledNote, settledNotes } from './spans.ts';
import { pitchesOfList, type Tuning, tuningOf } from './tuning.ts';

export const PRESETS = {
  // A change of note must outweigh half a cycle of wide vibrato, and what is shorter than a quick syllable is a slide.
  natural: { retuneMs: 12, vibrato: 1, noteChangeCost: 90, urgency: 0, shortNoteMs: 140 },
  hard: { retuneMs: 0, vibrato: 0, noteChangeCost: 15, urgency: 30, shortNoteMs: 0 },
};
const USUAL_SPREAD = 0.7;

export function tuneSettings(job: Job, format: Format, heard?: Heard): Partial<Settings> {
  const { options } = job;
  const { amount, flex, humanize, transpose, anyOctave, heldNotes = [] } = options;
  const { key, notes, scale, keymap, reference } = options;
  const preset = PRESETS[options.preset];
  const tuning = tuningOf(options, heard);
  const noteAt = noteMaker(tuning, options.harmony ?? []);
  const isHeld = heldNotes.length > 0;
  // Given no scale, a classic method uses the one in its paper.
  const hasScale = !isClassic(options.method) || [key, notes, scale, keymap, reference].some(Boolean);
  const vibrato = options.vibrato ?? preset.vibrato;
  const spanOf = ({
    startSeconds,
    endSeconds,
    pitch,
    amount: share,
    gap = 0,
    shape,
    centre = 0,
  }: SettledNote): Span => ({
    startFrame: Math.round(startSeconds * format.sampleRate),
    endFrame: Math.round(endSeconds * format.sampleRate),
    amount: share * amount,
    gap,
    note: noteAt(pitch),
    shape: shape && {
      vibrato: (shape.vibrato ?? vibrato) - vibrato,
      drift: shape.drift ?? 0,
      centre,
      formant: shape.formant ?? 0,
      gain: 10 ** ((shape.gain ?? 0) / 20),
    },
  });
  return {
    ...preset,
    ...(isHeld && { shortNoteMs: 0 }),
    retuneMs: options.retune ?? preset.retuneMs,
    vibrato,
    amount,
    flex,
    humanize,
    transpose,
    anyOctave,
    model: noteModelOf(job, heard),
    notes: (isHeld ? pitchesOfList(heldNotes, anyOctave) : hasScale ? tuning.pitches : []).map(noteAt),
    spans: isHeld ? [] : settledNotes(job, tuning).map(spanOf),
    harmonyGains: harmonyGains(options, format.channels),
  };
}

/** The engine's keyboard is always at 440 Hz, so another reference moves every note. */
function noteMaker({ scale, referenceHz }: Tuning, intervals: readonly number[]): (pitch: number) => Note {
  const offset = semitonesOfReference(referenceHz);
  const pitches = pitchesOf(scale);
  return (pitch) => ({
    pitch: pitch + offset,
    harmony: intervals.map((interval) => harmonySemitones(pitch, interval, scale, pitches)),
  });
}

/** The voices take turns left and right, each pair nearer the middle, at a power that is the same in any place. */
function harmonyGains({ harmony = [], harmonyLevel, spread = USUAL_SPREAD }: Options, channels: number): number[][] {
  const level = 10 ** (harmonyLevel / 20);
  return harmony.map((_, voice) => {
    const pan = (spread * (voice % 2 === 0 ? -1 : 1)) / (1 + (voice >> 1));
    const sides = channels > 1 ? [Math.sqrt(1 - pan), Math.sqrt(1 + pan)] : [];
    return Array.from({ length: channels }, (_, channel) => level * (sides[channel] ?? 1));
  });
}
