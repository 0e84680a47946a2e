import type { Source } from '../base/audio.ts';
import type { PitchCurve } from '../music/heard/pitch-curve.ts';
import type { HeardNote } from '../music/heard/segmentation.ts';
import type { Key } from '../music/key.ts';
import type { Accompaniment } from '../music/meant/accompaniment.ts';
import type { Summary } from '../music/meant/tally.ts';
import type { MeantNote } from '../music/meant/whole-take.ts';
import type { MidiNote, MidiTrack } from '../music/midi/reader.ts';
import type { Scale } from '../music/scale.ts';
import type { Checked } from './check.ts';
import type { SHIFT_OPTIONS, TUNE_OPTIONS } from './declarations.ts';

export type Task = 'tune' | 'shift';

/** Those of the other task are at their defaults. */
export type Options = Checked<typeof TUNE_OPTIONS & typeof SHIFT_OPTIONS>;

/** Gives the name that an error uses for an option: the library's, or a flag. */
export type Spell = (name: string) => string;

/** What is to be done to some audio: checked, and independent of the audio's format. A job never changes. */
export interface Job {
  readonly task: Task;
  readonly options: Options;
  /** The names of those that the caller gave, which win over a notes file's. */
  readonly given: readonly string[];
  readonly spell: Spell;
  /** The part of the MIDI file that is followed. */
  readonly part?: MidiTrack | undefined;
  /** That part, one note at a time. */
  readonly guide: readonly MidiNote[];
  readonly backing?: Backing;
  /** Without it, a stream listens as it goes. */
  readonly decision?: Decision;
}

/** Where a backing lies in a take. */
export interface Alignment {
  /** When it starts. */
  offsetSeconds: number;
  /** By this share it lasts longer there, since no two clocks agree. */
  drift: number;
}

/** A backing's sound in a take. */
export interface Bleed extends Alignment {
  /** Against the rest of the take. */
  levelDb: number;
  /** The start of the take without it, and for each channel the state of the echo canceller after that. */
  head: Float32Array[];
  rooms: Float32Array[];
}

/** The option `backing`, once it has been listened to. */
export interface Backing extends Alignment {
  name: string;
  channels: number;
  /** On the take's time. Undefined if it has no notes. */
  chords: Accompaniment | undefined;
  open(): Promise<Source>;
  bleed?: Bleed | undefined;
}

/** What a pass over the whole take found. */
export interface Decision {
  heard: Heard;
  /** Undefined if nothing was sung. */
  summary: Summary | undefined;
  /** Each note's target, on the keyboard of the job's tuning. Undefined where the engine chooses as it goes. */
  notes: readonly (HeardNote & MeantNote)[] | undefined;
  /** What may be wrong with those targets, for the user. */
  doubts: readonly string[];
  /** The notes as they were sung, at A4 = 440 Hz. */
  sung: readonly HeardNote[];
  /** The tracker's, a pitch for each hop. */
  curve: PitchCurve;
}

/** What listening has found. A part that is missing is not known yet. */
export interface Heard {
  key?: Key;
  scale?: Scale;
  referenceHz?: number;
  /** They come from a backing that fits, and so hold without `auto`. */
  isBacked?: boolean;
}
