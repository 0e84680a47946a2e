// What the addon and its TypeScript twin have in common. Music reaches them as plain numbers.
import type { Planes } from '../base/planes.ts';
import type { MelodyPrior } from '../music/meant/prior.ts';

export const MAX_HARMONIES = 4;
export const MAX_COPIES = 24;
/** A chorus makes three copies of each shift. */
export const MAX_SHIFTS = MAX_COPIES / 3;

/** What is fixed for the life of an engine. */
export interface Config {
  sampleRate: number;
  channels: number;
  /** `track` only listens, and writes no output. */
  method: 'peak' | 'psola' | 'mix' | 'track';
  latencyFrames: number;
  lowestHz: number;
  highestHz: number;
  tempo: number;
  /** RMS below which nothing is tracked. At 0 the gate follows the recording. */
  gateLevel: number;
  /** What `track` found at each hop. Given these, a voice is not tracked again. */
  pitches?: Float32Array;
  /** A backing's `ChordTable`. */
  chords?: Float32Array;
  chordSeconds?: number;
  /** Long blocks may be shared with a second thread, where the engine has one. The output is the same. */
  sharesWork?: boolean;
}

/** A pitch to pull towards, as a MIDI number, and how many semitones from it each harmony voice sings. */
export interface Note {
  pitch: number;
  harmony: readonly number[];
}

/** What one note gets beside its pitch. */
export interface Shape {
  /** Added to the share that the settings keep. */
  vibrato: number;
  /** The share of its slow drift that is kept. */
  drift: number;
  /** The pitch that it drifts round. At 0, the one on which it first settles. */
  centre: number;
  /** Added to the settings'. */
  formant: number;
  gain: number;
}

export const UNSHAPED: Shape = { vibrato: 0, drift: 0, centre: 0, formant: 0, gain: 1 };

/** A stretch of the input whose note is dictated. */
export interface Span {
  startFrame: number;
  endFrame: number;
  amount: number;
  /** Semitones to the note's neighbour on the sung side, for flex. At 0, flex does not apply. */
  gap: number;
  note: Note;
  shape?: Shape | undefined;
}

/** How the notes that are meant are found as the voice comes. */
export interface NoteModel {
  /** It hears the notes, and tells of them in the readings. */
  listens: boolean;
  /** It also picks their targets. If not, each is the nearest. */
  chooses: boolean;
  prior: MelodyPrior;
  /** A bit for each pitch class that may be picked, from C. */
  allowed: number;
  /** Semitones above A4 = 440 Hz: of the keyboard that it hears on, and of the one that `notes` are on. */
  keyboard: number;
  reference: number;
  /** Where the backing begins in the input. */
  backingFrame: number;
}

/** One copy of every peak of a mix, with a slow sway in its pitch. */
export interface Copy {
  semitones: number;
  gain: number;
  swayCents: number;
  swayHz: number;
}

/** What may change while an engine runs. */
export interface Settings {
  bypass: boolean;
  /** A span's note is taken in the octave nearest the singer. */
  anyOctave: boolean;
  amount: number;
  retuneMs: number;
  vibrato: number;
  flex: number;
  humanize: number;
  /** The evidence that a change of note needs, in semitones times milliseconds. */
  noteChangeCost: number;
  /** How much faster evidence builds for a note that is plainly nearer. */
  urgency: number;
  /** A note shorter than this is taken for part of a slide. */
  shortNoteMs: number;
  transpose: number;
  formant: number;
  /** Of the output, as a factor. */
  gain: number;
  model: NoteModel;
  /** Ascending. With none, nothing is corrected. */
  notes: readonly Note[];
  /** In order, and not overlapping. */
  spans: readonly Span[];
  /** For each harmony voice, its gain in each channel. */
  harmonyGains: readonly (readonly number[])[];
  copies: readonly Copy[];
  /** Where each frequency of a mix goes: even steps from 0 to half the sample rate, in shares of that. May be empty. */
  frequencyMap: readonly number[];
}

/** What the engine heard and did at one moment of the input. */
export interface Reading {
  seconds: number;
  /** 0 where there is no pitch. */
  hz: number;
  confidence: number;
  /** RMS, full scale 1. */
  level: number;
  /** The note, as a MIDI number. */
  target: number;
  /** In semitones, apart from any transposing. */
  correction: number;
}

/** An engine gives readings as rows of numbers. The last five are of a note that has ended, or are 0 seconds long. */
export const ROW = {
  frame: 0,
  hz: 1,
  confidence: 2,
  level: 3,
  target: 4,
  correction: 5,
  pitch: 6,
  noteEndFrame: 7,
  noteSeconds: 8,
  notePitch: 9,
  noteSpread: 10,
  noteMeant: 11,
} as const;
export const READING_FIELDS = 12;
/** An engine keeps this many readings, which is over a second and a half at any rate. */
export const KEPT_READINGS = 512;

export interface Core {
  use(settings: Settings): void;
  /** For the input from now on. The output then needs room for the slowest tempo that there has been. */
  setTempo?(tempo: number): void;
  /** Returns the frames written: as many as were given, unless the tempo is changed. A voice takes part of a block too. */
  process(input: Planes, output: Planes, start?: number, end?: number): number;
  /** The same on Node's thread pool, where the core can do that. */
  processAsync?(input: Planes, output: Planes): Promise<number>;
  /** Moves out the readings since the last call, and returns how many. */
  takeReadings?(rows: Float64Array): number;
  close?(): void;
}

/** Leaves out the moments before the input began. */
export function toReadings(rows: Float64Array, sampleRate: number): Reading[] {
  const readings: Reading[] = [];
  for (let at = 0; at < rows.length; at += READING_FIELDS) {
    if (rows[at] < 0) continue;
    readings.push({
      seconds: rows[at] / sampleRate,
      hz: rows[at + 1],
      confidence: rows[at + 2],
      level: rows[at + 3],
      target: rows[at + 4],
      correction: rows[at + 5],
    });
  }
  return readings;
}
