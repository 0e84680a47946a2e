// MIDI files byte by byte, so that the reader is not tested against its own library's writer.
const word = (value: number, bytes: number) =>
  Array.from({ length: bytes }, (_, at) => (value >> (8 * (bytes - 1 - at))) & 255);
const chunk = (name: string, bytes: number[]) => [...Buffer.from(name), ...word(bytes.length, 4), ...bytes];

/** Times are in ticks, of which a beat has 96. */
const wait = (ticks: number) => (ticks < 128 ? [ticks] : [128 + (ticks >> 7), ticks & 127]);
export const named = (name: string) => [0, 0xff, 0x03, Buffer.byteLength(name), ...Buffer.from(name)];
export const tempo = (ticks: number, secondsPerBeat: number) => [
  ...wait(ticks),
  0xff,
  0x51,
  3,
  ...word(1e6 * secondsPerBeat, 3),
];

/** The note ends by running status, with a velocity of 0. */
export const played = (restTicks: number, pitch: number, ticks: number, channel = 0) => [
  ...[...wait(restTicks), 0x90 + channel, pitch, 90],
  ...[...wait(ticks), pitch, 0],
];

export const midiFile = (...tracks: number[][]) =>
  Buffer.from([
    ...chunk('MThd', [...word(tracks.length > 1 ? 1 : 0, 2), ...word(tracks.length, 2), ...word(96, 2)]),
    ...tracks.flatMap((events) => chunk('MTrk', [...events, 0, 0xff, 0x2f, 0])),
  ]);
