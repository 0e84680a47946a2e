import { nameOfPitch, nameOfPitchClass, pitchClassOf } from '../../music/pitch.ts';

const SPELLINGS = [
  Array.from({ length: 12 }, (_, pitchClass) => nameOfPitchClass(pitchClass)),
  'C C# D D# E F F# G G# A A# B'.split(' '),
  'C Db D Eb E F Gb G Ab A Bb B'.split(' '),
];

/** Names pitches as the key spells them: E major has G♯, and F minor A♭. A pitch between keys gets its cents. */
export function createNamer(scale: readonly number[], summary = ''): (pitch: number) => string {
  const lettersUsed = (names: string[]) => new Set(scale.map((pitch) => names[pitchClassOf(pitch)][0])).size;
  // E♭ minor and F♯ major have the same notes, so only the key's name, which opens the summary, tells them apart.
  const hasTonic = (names: string[]) => Number(names.includes(summary.split(' ')[0]));
  const [names] = SPELLINGS.toSorted((a, b) => lettersUsed(b) - lettersUsed(a) || hasTonic(b) - hasTonic(a));
  return (pitch) => {
    const name = nameOfPitch(pitch).replace(nameOfPitchClass(pitch), names[pitchClassOf(pitch)]);
    const cents = Math.round(100 * (pitch - Math.round(pitch)));
    return name.replace('#', '♯').replace('b', '♭') + (cents === 0 ? '' : signed(cents));
  };
}

/** A rounded number with its sign, or a dash for none. */
export function signed(value: number | undefined, digits = 0): string {
  if (value === undefined || !Number.isFinite(value)) return '–';
  const size = Math.round(Math.abs(value) * 10 ** digits) / 10 ** digits;
  return size === 0 ? '0' : `${value < 0 ? '−' : '+'}${size}`;
}

export const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;

/** A warning is written to follow a colon. */
export const asSentence = (warning: string): string => warning[0].toUpperCase() + warning.slice(1);

/** Such as "1:07.3". */
export function clock(seconds: number, decimals: number): string {
  const rounded = Number(seconds.toFixed(decimals));
  return `${Math.floor(rounded / 60)}:${rounded % 60 < 10 ? '0' : ''}${(rounded % 60).toFixed(decimals)}`;
}
