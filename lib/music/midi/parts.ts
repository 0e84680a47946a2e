// Which part of a MIDI file a voice should follow.
import { describe, IntonateError, optionError } from '../../base/errors.ts';
import type { MidiNote, MidiTrack } from './reader.ts';

const SUNG_NAME = /voc|voice|voix|voz|vox|m[eé]lod|sing|gesang|canto|chant|вокал|мелоди|歌|旋律|ボーカル|メロ|보컬/i;
const BACKING_NAME = /back|harm|choir|chorus|chor\b|\bb\.?g?\.?v|\bbg\b|doubl|\bdbl|ad.?lib|counter|2nd|second/i;
const LEAD_NAME = /lead|main|solo/i;
/** From E2 to C6. */
const [LOWEST_SUNG, HIGHEST_SUNG] = [40, 84];
/** Most of a pop or folk melody lies within half an octave of here. */
const USUAL_SUNG_PITCH = 66;
/** Notes that overlap by more than this are a chord, and not legato. */
const CHORD_SECONDS = 0.1;
/** A later part must be this much more like a melody to be taken before an earlier one. */
const CLEAR_LEAD = 0.1;

const isBass = (program = 0): boolean => program >= 32 && program <= 39;
const isVoice = (program = 0): boolean => program === 53 || program === 54 || program === 85;

/**
 * The part that `wish` names: by its track's number, by its channel in a file of one track, as TRACK:CHANNEL, or by part
 * of its name. Of several, or with no wish, the one most like a melody, and most like `sung` if that is given.
 */
export function chooseTrack(
  parts: readonly MidiTrack[],
  wish: number | string | undefined,
  sung: readonly MidiNote[] = [],
): MidiTrack {
  if (parts.length === 0)
    throw new IntonateError('ERR_INTONATE_FORMAT', 'the MIDI file has no notes, apart from drums.');
  const candidates = wish === undefined ? parts : partsNamed(parts, wish);
  if (candidates.length === 1) return candidates[0];
  if (candidates.length === 0) {
    const problem = `the MIDI file has no track ${describe(wish)} with notes`;
    throw optionError(`${problem}. Those with notes are ${listParts(parts, parts)}.`);
  }
  const mostNotes = candidates.reduce((most, { notes }) => Math.max(most, notes.length), 0);
  return candidates
    .map((part) => ({ part, score: melodyScore(part, mostNotes) + 12 * agreement(part.notes, sung) }))
    .reduce((best, next) => (next.score > best.score + CLEAR_LEAD ? next : best)).part;
}

/** Says which part is followed, where there was a choice. `option` is what picks another. */
export function describeChoice(parts: readonly MidiTrack[], chosen: MidiTrack, option: string): string | undefined {
  if (parts.length < 2) return undefined;
  const others = listParts(
    parts,
    parts.filter((part) => part !== chosen),
  );
  return `Following ${isOneTrack(parts) ? 'channel' : 'track'} ${listParts(parts, [chosen])} of the MIDI file. ${option} picks another: ${others}.`;
}

const isOneTrack = (parts: readonly MidiTrack[]): boolean =>
  parts.length > 1 && parts.every(({ track }) => track === 1);

function partsNamed(parts: readonly MidiTrack[], wish: number | string): readonly MidiTrack[] {
  if (typeof wish === 'number') {
    const onChannel = parts.every(({ track }) => track === 1) ? parts.filter(({ channel }) => channel === wish) : [];
    return onChannel.length > 0 ? onChannel : parts.filter(({ track }) => track === wish);
  }
  const fold = (text: string): string => text.normalize().toLowerCase();
  return parts.filter((part) => `${part.track}:${part.channel}` === wish || fold(part.name).includes(fold(wish)));
}

/** Each as `wish` would give it. */
function listParts(all: readonly MidiTrack[], parts: readonly MidiTrack[]): string {
  const labels = parts.slice(0, 32).map((part) => {
    const sharesTrack = all.some((other) => other !== part && other.track === part.track);
    const number = isOneTrack(all) ? part.channel : sharesTrack ? `${part.track}:${part.channel}` : part.track;
    return `${number}${part.name && ` (${describe(part.name)})`}`;
  });
  return labels.join(', ');
}

/** A name or words count most. After them, a melody is one note at a time, in a voice's range, and moves by steps. */
function melodyScore({ name, program, lyricShare, notes }: MidiTrack, mostNotes: number): number {
  const share = (holds: (note: MidiNote, next: MidiNote) => boolean): number =>
    notes.filter((note, index) => holds(note, notes[index + 1] ?? notes[index - 1] ?? note)).length / notes.length;
  const chords = share(
    (note, next) =>
      next !== note &&
      Math.min(note.endSeconds, next.endSeconds) - Math.max(note.startSeconds, next.startSeconds) > CHORD_SECONDS,
  );
  const singable = share(({ pitch }) => pitch >= LOWEST_SUNG && pitch <= HIGHEST_SUNG);
  const steps = share(({ pitch }, next) => next.pitch !== pitch && Math.abs(next.pitch - pitch) <= 2);
  const meanPitch = notes.reduce((sum, { pitch }) => sum + pitch, 0) / notes.length;
  const octavesOff = Math.max(0, Math.abs(meanPitch - USUAL_SUNG_PITCH) - 6) / 12;
  const fullness = Math.min(1, (4 * notes.length) / mostNotes);
  const shape = 2 * singable + steps + fullness - 3 * chords - 2 * octavesOff;
  return nameScore(name) + 4 * lyricShare + shape + Number(isVoice(program)) - 2 * Number(isBass(program));
}

function nameScore(name: string): number {
  if (BACKING_NAME.test(name)) return SUNG_NAME.test(name) ? 1 : -1;
  return (SUNG_NAME.test(name) ? 8 : 0) + (LEAD_NAME.test(name) ? 2 : 0);
}

/** The share of the singing during which the part has that note, in any octave, less what its other notes would get. */
function agreement(notes: readonly MidiNote[], sung: readonly MidiNote[]): number {
  let [agreedSeconds, sungSeconds, next] = [0, 0, 0];
  let sounding: MidiNote[] = [];
  for (const { startSeconds, endSeconds, pitch } of sung) {
    const middle = (startSeconds + endSeconds) / 2;
    while (notes[next]?.startSeconds <= middle) sounding.push(notes[next++]);
    sounding = sounding.filter((note) => note.endSeconds > middle);
    const isNear = (note: MidiNote): boolean => Math.abs(((pitch - note.pitch + 246) % 12) - 6) < 0.8;
    if (sounding.some(isNear)) agreedSeconds += (endSeconds - startSeconds) / sounding.length;
    sungSeconds += endSeconds - startSeconds;
  }
  return agreedSeconds / (sungSeconds || 1);
}

/** Legato playing overlaps notes by up to about this much, and the newer note is the one that is meant. */
const LEGATO_SECONDS = 0.1;

/** One note at a time, for a singer: the highest of those that sound together. */
export function topLine(notes: readonly MidiNote[]): MidiNote[] {
  const changes = notes.flatMap((note, index) => {
    const nextStart = notes[index + 1]?.startSeconds ?? Infinity;
    const isLegato = nextStart - note.startSeconds > LEGATO_SECONDS && note.endSeconds - nextStart < LEGATO_SECONDS;
    return [
      { seconds: note.startSeconds, pitch: note.pitch, step: 1 },
      { seconds: isLegato ? Math.min(note.endSeconds, nextStart) : note.endSeconds, pitch: note.pitch, step: -1 },
    ];
  });
  changes.sort((a, b) => a.seconds - b.seconds);

  const sounding = new Int32Array(128);
  const line: MidiNote[] = [];
  changes.forEach(({ seconds, pitch, step }, index) => {
    sounding[pitch] += step;
    const endSeconds = changes[index + 1]?.seconds ?? seconds;
    const top = endSeconds > seconds ? sounding.findLastIndex((count) => count > 0) : -1;
    const last = line.at(-1);
    if (last?.pitch === top && last.endSeconds === seconds) last.endSeconds = endSeconds;
    else if (top >= 0) line.push({ startSeconds: seconds, endSeconds, pitch: top });
  });
  return line;
}
