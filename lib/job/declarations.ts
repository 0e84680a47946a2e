// Every option, once. The library's types and checks, the flags, their help and the docs' tables come from here.

import { MAX_CHANNELS, MAX_REFERENCE_HZ, MAX_SAMPLE_RATE, MIN_REFERENCE_HZ, MIN_SAMPLE_RATE } from '../base/limits.ts';
import { checkPcmFormat, type PcmFormat } from '../base/pcm.ts';
import { CLASSIC_METHODS } from '../engine/classic/types.ts';
import { MAX_HARMONIES, MAX_SHIFTS } from '../engine/core.ts';
import { flag, type Kind, listOf, number, numberOrAuto, numberOrName, oneOf, recording, wholeNumber } from './kinds.ts';
import * as musical from './musical-kinds.ts';

export interface Declaration {
  kind: Kind<never, unknown>;
  help: string;
  /** What stands for the value in help. A switch has none. */
  value?: string;
  /** As a caller would give it. Where the default depends on other things, `help` tells it. */
  default?: unknown;
  /** `set()` cannot change it. */
  fixed?: true;
  /** It has no flag. */
  libraryOnly?: true;
}

export type Declarations = Record<string, Declaration>;

export const flagOf = (name: string): string => `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;

export const SCALE_OPTIONS = {
  key: {
    kind: musical.key,
    value: 'KEY',
    help: '"A minor", Am, Bb, "F# dorian", auto, or chromatic for the nearest note (default: any note that was meant)',
  },
  notes: {
    kind: listOf(musical.note, [1, 128]),
    value: 'LIST',
    help: 'the only notes allowed, such as C,Eb,G or A3,C4',
  },
  scale: {
    kind: musical.scalaFile,
    value: 'FILE',
    help: "a Scala file, starting on middle C or on the key's tonic above it",
  },
  keymap: {
    kind: musical.keymapFile,
    value: 'FILE',
    help: 'a Scala keyboard map (.kbm), which picks degrees of the scale and sets its frequency',
  },
  reference: {
    kind: numberOrAuto(MIN_REFERENCE_HZ, MAX_REFERENCE_HZ),
    value: 'HZ',
    help: 'the pitch of A4 (default: 440)',
  },
} satisfies Declarations;

const ACCOMPANIMENT_OPTIONS = {
  backing: {
    kind: recording,
    value: 'FILE',
    fixed: true,
    help: 'the accompaniment; it gives the reference, the key and the chords, and its bleed is taken out of the take',
  },
  backingOffset: {
    kind: number(-86_400, 86_400),
    value: 'SECONDS',
    fixed: true,
    help: 'when the accompaniment starts in the take (default: found from its bleed, or else 0)',
  },
  keepBleed: { kind: flag, default: false, fixed: true, help: "leaves the accompaniment's sound in the take" },
} satisfies Declarations;

export const BACKING_OPTIONS = {
  ...ACCOMPANIMENT_OPTIONS,
  backingLevel: {
    kind: number(-120, 12),
    value: 'DB',
    fixed: true,
    help: 'mixes the accompaniment into the output (default: not mixed; live, 0)',
  },
} satisfies Declarations;

export const CORRECTION_OPTIONS = {
  preset: {
    kind: oneOf(['natural', 'hard']),
    value: 'NAME',
    default: 'natural',
    help: 'natural centres each note on the one meant, and keeps vibrato and slides; hard snaps to the nearest',
  },
  retune: { kind: number(0, 1000), value: 'MS', help: 'how slowly the pull acts (default: from the preset)' },
  amount: { kind: number(0, 1), value: 'SHARE', default: 1, help: 'the share of the error that is removed' },
  vibrato: {
    kind: number(0, 2),
    value: 'SHARE',
    help: 'the share of the vibrato that is kept (default: from the preset)',
  },
  flex: {
    kind: number(0, 1),
    value: 'SHARE',
    default: 0,
    help: 'leaves pitches far from any note alone; more leaves more',
  },
  humanize: { kind: number(0, 1), value: 'SHARE', default: 0, help: 'slows the pull on held notes only' },
  transpose: { kind: number(-24, 24), value: 'ST', default: 0, help: 'moves the corrected pitch, in semitones' },
} satisfies Declarations;

export const HARMONY_OPTIONS = {
  harmony: {
    kind: listOf(musical.interval, [0, MAX_HARMONIES]),
    value: 'LIST',
    help: `adds up to ${MAX_HARMONIES} voices by intervals in the key, such as 3,5; negative is below`,
  },
  harmonyLevel: { kind: number(-60, 6), value: 'DB', default: -6, help: 'the level of each added voice' },
  spread: {
    kind: number(0, 1),
    value: 'SHARE',
    help: 'the stereo width of the added voices; giving it makes a mono file stereo (default: 0.7)',
  },
} satisfies Declarations;

export const GUIDE_OPTIONS = {
  midi: {
    kind: musical.midiFile,
    value: 'FILE',
    help: 'a guide melody that gives the notes; its rests fall back to the key',
  },
  midiTrack: {
    kind: numberOrName,
    value: 'TRACK',
    help: 'by track or channel from 1, or part of a name (default: the part most like the sung melody)',
  },
  midiOffset: {
    kind: number(-86_400, 86_400),
    value: 'SECONDS',
    default: 0,
    help: 'when the guide starts in the audio',
  },
  anyOctave: { kind: flag, default: false, help: "takes each guide note or held note in the singer's own octave" },
  heldNotes: {
    kind: listOf(musical.note, [0, 128]),
    value: 'LIST',
    libraryOnly: true,
    help: 'notes held on a keyboard, which replace the key until the list is empty',
  },
  edits: { kind: musical.notesFile, value: 'FILE', help: 'an edited file from "intonate notes --json"' },
} satisfies Declarations;

export const SHIFT_ONLY_OPTIONS = {
  semitones: {
    kind: listOf(number(-24, 24), [1, MAX_SHIFTS]),
    value: 'N',
    default: 0,
    help: `how far to shift; a list of up to ${MAX_SHIFTS}, such as 0,4,7, sounds them together`,
  },
  voice: { kind: flag, default: false, fixed: true, help: 'the audio is one voice, whose formants should stay' },
  tempo: {
    kind: number(0.25, 4),
    value: 'RATIO',
    default: 1,
    help: 'changes the speed and not the pitch',
  },
} satisfies Declarations;

export const EFFECT_OPTIONS = {
  chorus: { kind: number(0, 100), value: 'CENTS', default: 0, help: 'adds two copies whose pitch sways this far' },
  stretch: {
    kind: number(0.5, 2),
    value: 'POWER',
    default: 1,
    help: 'widens every interval from the pivot by this factor',
  },
  pivot: { kind: number(20, 20_000), value: 'HZ', default: 440, help: 'the frequency that stretching leaves in place' },
  invert: {
    kind: number(20, 20_000),
    value: 'HZ',
    help: 'turns the spectrum upside down, from 0 to twice this frequency',
  },
  frequencyMap: {
    kind: musical.frequencyMap,
    value: 'PAIRS',
    help: 'where frequencies go, such as 200:300,1000:1200; the library also takes a function',
  },
} satisfies Declarations;

export const TRACKER_OPTIONS = {
  range: {
    kind: musical.pitchRange,
    value: 'LOW-HIGH',
    fixed: true,
    help: 'the pitches to listen for, in Hz (default: 60-1400)',
  },
  gate: {
    kind: number(-120, 0),
    value: 'DB',
    fixed: true,
    help: 'sound under this level is not tracked (default: follows the recording)',
  },
  engine: {
    kind: oneOf(['auto', 'native', 'wasm', 'js']),
    value: 'NAME',
    default: 'auto',
    fixed: true,
    help: 'auto takes the first of native, wasm and js that loads, and warns if that is not native',
  },
} satisfies Declarations;

export const PROCESSING_OPTIONS = {
  formant: { kind: number(-12, 12), value: 'ST', default: 0, help: "moves a voice's formants, in semitones" },
  gain: { kind: number(-60, 40), value: 'DB', default: 0, help: 'the level of the output' },
  latency: {
    kind: number(1, 2000),
    value: 'MS',
    fixed: true,
    help: 'the most delay that processing may add (default: what sounds best; live, 5)',
  },
  method: {
    kind: oneOf(['auto', 'peak', 'psola', ...CLASSIC_METHODS]),
    value: 'NAME',
    default: 'auto',
    fixed: true,
    help: 'auto takes peak, or psola under 20 ms of latency; the rest are classic methods, for study',
  },
  smoothing: {
    kind: oneOf(['median', 'hold', 'none']),
    value: 'NAME',
    fixed: true,
    help: 'what follows the detector of wavelet-psola and fixed-point (default: median)',
  },
  bypass: {
    kind: flag,
    default: false,
    libraryOnly: true,
    help: 'passes the sound through unchanged, as late as ever',
  },
  ...TRACKER_OPTIONS,
} satisfies Declarations;

const sampleRate = wholeNumber(MIN_SAMPLE_RATE, MAX_SAMPLE_RATE);

export const STREAM_OPTIONS = {
  pcm: {
    kind: { check: checkPcmFormat } as Kind<PcmFormat>,
    value: 'FORMAT',
    fixed: true,
    help: 'the bytes have no header, and are in this { sampleRate, channels, encoding }',
  },
} satisfies Declarations;

export const BLOCK_OPTIONS = {
  sampleRate: { kind: sampleRate, value: 'HZ', fixed: true, help: 'frames a second' },
  channels: { kind: wholeNumber(1, MAX_CHANNELS), value: 'N', default: 1, fixed: true, help: 'arrays in a block' },
} satisfies Declarations;

export const TUNE_OPTIONS = {
  ...SCALE_OPTIONS,
  ...BACKING_OPTIONS,
  ...CORRECTION_OPTIONS,
  ...HARMONY_OPTIONS,
  ...GUIDE_OPTIONS,
  ...PROCESSING_OPTIONS,
};
export const SHIFT_OPTIONS = { ...SHIFT_ONLY_OPTIONS, ...EFFECT_OPTIONS, ...PROCESSING_OPTIONS };
/** All that decides which notes are chosen. */
export const TARGET_OPTIONS = { ...SCALE_OPTIONS, ...ACCOMPANIMENT_OPTIONS, preset: CORRECTION_OPTIONS.preset };
export const ANALYSIS_OPTIONS = { ...TARGET_OPTIONS, ...TRACKER_OPTIONS };
