import { describe, expect, it } from 'vitest';
import { MODES, nameOfKey, parseKey, scaleOfKey } from '../../lib/music/key.ts';
import { parseNote } from '../../lib/music/pitch.ts';
import { harmonySemitones, pitchesOf } from '../../lib/music/scale.ts';

describe('keys as people type them', () => {
  it.each([
    ['Am', 'A minor'],
    ['a minor', 'A minor'],
    ['AM', 'A major'],
    ['Bb', 'Bb major'],
    ['bbm', 'Bb minor'],
    ['b', 'B major'],
    ['B blues', 'B blues'],
    ['F♯ dorian', 'F# dorian'],
    [' e-flat  Minor Pentatonic ', 'Eb minor pentatonic'],
    ['C sharp min', 'C# minor'],
    ['D pentatonic minor', 'D minor pentatonic'],
    ['g_harmonic_minor', 'G harmonic minor'],
    ['A aeolian', 'A minor'],
    ['Chromatic', 'chromatic'],
  ])('reads %j as %s', (typed, name) => {
    expect(nameOfKey(parseKey(typed))).toBe(name);
  });

  it('reads every name that it writes', () => {
    for (const mode of Object.keys(MODES).filter((name) => name !== 'chromatic')) {
      for (let tonic = 0; tonic < 12; tonic++) expect(parseKey(nameOfKey({ tonic, mode }))).toEqual({ tonic, mode });
    }
  });

  it.each(['', 'H', 'minor', 'C constructor', 'A# # major'])('refuses %j', (typed) => {
    expect(() => parseKey(typed)).toThrow('unknown key');
  });

  it.each([
    ['A4', 69],
    ['c♯4', 61],
    ['Cb4', 59],
    ['B#3', 60],
    ['C-1', 0],
  ])('reads the note %s as %i', (name, pitch) => {
    expect(parseNote(name)).toEqual({ pitch, hasOctave: true });
  });
});

describe('a harmony', () => {
  it.each([
    ['C', 60, 3, 4],
    ['C', 62, 3, 3],
    ['C', 71, 5, 6],
    ['C', 60, -3, -3],
    ['C', 64, 10, 15],
    ['A minor pentatonic', 69, 5, 7],
    ['A minor pentatonic', 69, -8, -12],
    ['chromatic', 60, 3, 4],
  ])('in %s, from %i, at the interval %i is %i semitones', (key, pitch, interval, semitones) => {
    const scale = scaleOfKey(parseKey(key));
    expect(harmonySemitones(pitch, interval, scale, pitchesOf(scale))).toBe(semitones);
  });
});
