import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { IntonateError } from '../../lib/index.ts';
import { chooseTrack, topLine } from '../../lib/music/midi/parts.ts';
import { parseMidi } from '../../lib/music/midi/reader.ts';
import { writeMidi } from '../../lib/music/midi/writer.ts';
import { parseNotesFile } from '../../lib/music/notes-file.ts';
import { parseScala } from '../../lib/music/scala.ts';
import { pitchesOf } from '../../lib/music/scale.ts';
import { midiFile, named, played, tempo } from '../support/midi.ts';

const file = (contents: string | Buffer) => ({ name: 'the.file', bytes: Buffer.from(contents) });

const SCALA = '! just.scl\n!\nA just triad, café style\n 3\n!\n 5/4 major third\n 701.955\n 2\n';

/** As version 1 was released. Users keep such files, so this text must never change. */
const NOTES_VERSION_1 = `{
  "format": "intonate-notes",
  "version": 1,
  "reference": 442,
  "notes": [
    { "start": 0.5, "length": 0.25, "sung": "A3", "hz": 223.1, "cents": 16, "target": "Bb3", "amount": 0.5, "bypass": false },
    { "start": 0.75, "length": 1, "sung": "C4", "hz": 260, "cents": -19, "target": 60.5, "amount": 1, "bypass": true }
  ]
}
`;

const MIDI = midiFile(
  [...tempo(96, 1)],
  [...named('Drums'), ...played(0, 36, 96, 9)],
  [...named('Tune'), ...played(0, 60, 96), ...played(48, 62, 192)],
);

const SAVINGS = {
  'a BOM': (text) => `\ufeff${text}`,
  CRLF: (text) => text.replaceAll('\n', '\r\n'),
  'bare CR': (text) => text.replaceAll('\n', '\r'),
  'UTF-16': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  'big-endian UTF-16': (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
  'Latin-1': (text) => Buffer.from(text, 'latin1'),
  'no last newline': (text) => text.trimEnd(),
};

describe.each([
  [parseScala, SCALA],
  [parseNotesFile, NOTES_VERSION_1],
])('%o', (parse, text) => {
  it.each(Object.keys(SAVINGS))('reads a file saved with %s', (way) => {
    expect(parse(file(SAVINGS[way](text)))).toEqual(parse(file(text)));
  });
});

describe('a Scala file', () => {
  it('gives ratios and cents from middle C', () => {
    const { root, steps, period } = parseScala(file(SCALA));
    expect([root, period, ...steps.map((step) => step.toFixed(3))]).toEqual([60, 12, '0.000', '3.863', '7.020']);
  });

  it('may repeat at other than an octave, and have an empty description', () => {
    const pitches = pitchesOf(parseScala(file('\n1\n3/1\n'))).filter((pitch) => pitch > 50 && pitch < 100);
    expect(pitches.map((pitch) => pitch.toFixed(2))).toEqual(['60.00', '79.02', '98.04']);
  });

  it.each([
    ['name\nthree\n', /line 2/],
    ['name\n2\n5/4\nfifth\n', /line 4/],
    ['name\n2\n5/0\n2\n', /line 3/],
    ['name\n3\n5/4\n2\n', /3/],
  ])('that reads %j is refused', (text, message) => {
    expect(() => parseScala(file(text))).toThrow(message);
  });
});

describe('a notes file', () => {
  it('of version 1 opens whole', () => {
    expect(parseNotesFile(file(NOTES_VERSION_1))).toMatchObject({
      referenceHz: 442,
      notes: [
        { startSeconds: 0.5, endSeconds: 0.75, pitch: 58, amount: 0.5 },
        { startSeconds: 0.75, endSeconds: 1.75, pitch: 60.5, amount: 0 },
      ],
    });
  });

  it('may have comments and a trailing comma', () => {
    const edited = NOTES_VERSION_1.replace('true }', 'true }, // the high note\n /* done */');
    expect(parseNotesFile(file(edited))).toEqual(parseNotesFile(file(NOTES_VERSION_1)));
  });

  it.each([
    ['"Bb3"', '"Bb"', 'note 1: "target" must be a note with its octave'],
    ['"amount": 1', '"amount": 100', 'note 2: "amount" must be a number from 0 to 1'],
    ['"bypass": true', '"bypas": true', 'Did you mean "bypass"?'],
    ['"start": 0.75', '"start": 0.6', 'note 1 lasts until 0.750'],
    ['"version": 1', '"version": 3', 'upgrade'],
    ['"bypass": true', '"gain": 3', '"gain" needs "version": 2'],
    ['false },', 'false }', 'line 7'],
  ])('with %s changed to %s is refused', (from, to, message) => {
    expect(() => parseNotesFile(file(NOTES_VERSION_1.replace(from, to)))).toThrow(message);
  });
});

describe('a MIDI file', () => {
  const notes = [
    { startSeconds: 0, endSeconds: 0.5, pitch: 60 },
    { startSeconds: 1, endSeconds: 3, pitch: 62 },
  ];

  it('follows the tempo of another track, and passes over drums', () => {
    expect(chooseTrack(parseMidi(file(MIDI)), undefined).notes).toEqual(notes);
  });

  it('lists its tracks when asked for one that it lacks', () => {
    expect(() => chooseTrack(parseMidi(file(MIDI)), 'alto')).toThrow('Those with notes are 3 ("Tune")');
  });

  it('is read back as it was written', () => {
    expect(parseMidi(file(writeMidi(notes)))[0].notes).toEqual(notes);
  });

  it('gives the top of a chord, and the newer of two notes that are played legato', () => {
    const chord = [64, 60].map((pitch) => ({ startSeconds: 0, endSeconds: 1.05, pitch }));
    const line = topLine([...chord.toReversed(), { startSeconds: 1, endSeconds: 2, pitch: 62 }]);
    expect(line.map(({ startSeconds, pitch }) => [startSeconds, pitch])).toEqual([
      [0, 64],
      [1, 62],
    ]);
  });
});

describe.each([
  [parseScala, SCALA],
  [parseNotesFile, NOTES_VERSION_1],
  [parseMidi, MIDI],
])('%o, given a damaged file,', (parse, original) => {
  const { bytes } = file(original);

  it('gives a result or a clear error', () => {
    const place = fc.nat(bytes.length - 1);
    const byte = fc.oneof(fc.nat(255), fc.constantFrom(0, 0x7f, 0xff, ...Buffer.from('09-./e\n')));
    const outcomes = new Set();
    const property = fc.property(
      fc.array(fc.tuple(place, byte), { maxLength: 5 }),
      fc.option(place, { freq: 2 }),
      (changes, end) => {
        const damaged = Buffer.from(bytes);
        for (const [at, value] of changes) damaged[at] = value;
        try {
          parse(file(damaged.subarray(0, end ?? undefined)));
          outcomes.add('result');
        } catch (error) {
          expect(error).toBeInstanceOf(IntonateError);
          expect(error.message).toContain('the.file');
          outcomes.add('error');
        }
      },
    );
    fc.assert(property, { seed: 11, numRuns: 1500 });
    expect(outcomes.size).toBe(2);
  });
});
