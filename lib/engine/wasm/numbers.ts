// A configuration and settings as runs of numbers, in the order that binding/wasm/numbers.h reads them.

import { MAX_CHANNELS } from '../../base/limits.ts';
import { sum } from '../../base/math.ts';
import { type Config, MAX_HARMONIES, type Note, type Settings, UNSHAPED } from '../core.ts';

const METHODS: Config['method'][] = ['peak', 'psola', 'mix', 'track'];

export function numbersOfConfig({ pitches, chords, chordSeconds = 1, ...config }: Config): Float64Array {
  const { sampleRate, channels, method, latencyFrames, lowestHz, highestHz, tempo, gateLevel } = config;
  const head = [sampleRate, channels, METHODS.indexOf(method), latencyFrames, lowestHz, highestHz, tempo, gateLevel];
  const parts = [head, ...[pitches ?? [], chords ?? []].flatMap((floats) => [[floats.length], floats]), [chordSeconds]];
  const numbers = new Float64Array(sum(parts.map(({ length }) => length)));
  let at = 0;
  for (const part of parts) {
    numbers.set(part, at);
    at += part.length;
  }
  return numbers;
}

export function numbersOfSettings(settings: Settings): number[] {
  const { bypass, anyOctave, amount, retuneMs, vibrato, flex, humanize, noteChangeCost, urgency } = settings;
  const { shortNoteMs, transpose, formant, gain } = settings;
  const { listens, chooses, prior, allowed, keyboard, reference, backingFrame } = settings.model;
  return [
    ...[Number(bypass), Number(anyOctave), amount, retuneMs, vibrato, flex, humanize, noteChangeCost, urgency],
    ...[shortNoteMs, transpose, formant, gain],
    ...[listens, chooses, ...fixed(prior.shares, 12), prior.isKeyKnown, prior.hasBacking].map(Number),
    ...[allowed, keyboard, reference, backingFrame],
    ...list(settings.notes, ofNote),
    ...list(settings.spans, (span) => [
      span.startFrame,
      span.endFrame,
      span.amount,
      span.gap,
      ...ofNote(span.note),
      ...ofShape(span.shape),
    ]),
    ...list(settings.harmonyGains, (gains) => fixed(gains, MAX_CHANNELS)),
    ...list(settings.copies, (copy) => [copy.semitones, copy.gain, copy.swayCents, copy.swayHz]),
    ...list(settings.frequencyMap, (share) => [share]),
  ];
}

const ofNote = ({ pitch, harmony }: Note): number[] => [pitch, ...fixed(harmony, MAX_HARMONIES)];

const fixed = (numbers: readonly number[], length: number): number[] =>
  Array.from({ length }, (_, index) => numbers[index] ?? 0);

const list = <Item>(items: readonly Item[], numbersOf: (item: Item) => number[]): number[] => [
  items.length,
  ...items.flatMap(numbersOf),
];

const ofShape = ({ vibrato, drift, centre, formant, gain } = UNSHAPED): number[] => [
  vibrato,
  drift,
  centre,
  formant,
  gain,
];
