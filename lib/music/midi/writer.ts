import type { MidiNote } from './reader.ts';

/** At 120 beats a minute, a tick is about half a millisecond. */
const TICKS_PER_BEAT = 960;
const MICROSECONDS_PER_BEAT = 500_000;
const VELOCITY = 96;
const [NOTE_OFF, NOTE_ON, META] = [0x80, 0x90, 0xff];
const [NAME, END_OF_TRACK, TEMPO, PRIVATE] = [0x03, 0x2f, 0x51, 0x7f];
/** The maker's number that anyone may use. */
const NON_COMMERCIAL = 0x7d;
const TRACK_NAME = 'Intonate melody';

const ascii = (text: string): number[] => Array.from(text, (letter) => letter.charCodeAt(0));
const bigEndian = (value: number, bytes: number): number[] =>
  Array.from({ length: bytes }, (_, at) => (value >> (8 * (bytes - 1 - at))) & 0xff);
const chunk = (id: string, data: number[]): number[] => [...ascii(id), ...bigEndian(data.length, 4), ...data];
const meta = (type: number, data: number[]): number[] => [0, META, type, data.length, ...data];

/** Seven bits to a byte, with the top bit set in all but the last. */
const quantity = (value: number, flag = 0): number[] => [
  ...(value > 0x7f ? quantity(value >> 7, 0x80) : []),
  (value & 0x7f) | flag,
];

/** A type 0 file of notes that do not overlap, each on the nearest semitone. `mark` goes where sequencers ignore it. */
export function writeMidi(notes: readonly MidiNote[], mark?: string): Uint8Array {
  let lastTick = 0;
  const waitUntil = (seconds: number): number[] => {
    const ticks = Math.max(0, Math.round(((seconds * 1e6) / MICROSECONDS_PER_BEAT) * TICKS_PER_BEAT) - lastTick);
    lastTick += ticks;
    return quantity(ticks);
  };
  const track = [...meta(NAME, ascii(TRACK_NAME)), ...meta(TEMPO, bigEndian(MICROSECONDS_PER_BEAT, 3))];
  for (const { startSeconds, endSeconds, pitch } of notes) {
    const key = Math.max(0, Math.min(127, Math.round(pitch)));
    track.push(...waitUntil(startSeconds), NOTE_ON, key, VELOCITY, ...waitUntil(endSeconds), NOTE_OFF, key, 0);
  }
  if (mark) track.push(...meta(PRIVATE, [NON_COMMERCIAL, ...ascii(mark)]));
  track.push(...meta(END_OF_TRACK, []));
  const header = [0, 1, TICKS_PER_BEAT].flatMap((field) => bigEndian(field, 2));
  return Uint8Array.from([...chunk('MThd', header), ...chunk('MTrk', track)]);
}
