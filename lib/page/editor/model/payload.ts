// What the command writes into the page for its script.
import type { Audio } from '../../../base/audio.ts';
import { IntonateError } from '../../../base/errors.ts';
import type { StoredOptions } from '../../../job/stored-options.ts';
import type { Alignment, Decision } from '../../../job/types.ts';
import type { HeardNote } from '../../../music/heard/segmentation.ts';
import type { EditedNotes } from '../../../music/notes-file.ts';
import { depthOf, type Packing } from './packing.ts';
import type { Proposal } from './proposal.ts';

/** The page holds a take three times over as it plays. This is twenty minutes of stereo at 48 kHz. */
const MOST_SAMPLES = 20 * 60 * 48_000 * 2;

export interface TakeFacts {
  name: string;
  /** Stands for the file's contents, whatever it is called. */
  id: string;
  sampleRate: number;
  channels: number;
  frames: number;
  /** Of the file, and so of the export. */
  depth: Packing['depth'];
}

export interface Payload {
  facts: TakeFacts;
  /** Those that a notes file can hold. */
  flags: StoredOptions;
  engine: 'js' | 'auto';
  /** The arrays of the curve are base64 of little-endian floats. */
  curve: { firstSeconds: number; stepSeconds: number; pitches: string; levels: string };
  heard: HeardNote[];
  proposal: Proposal;
  /** What the proposal came from, so that the page can play before it has decided anything itself. */
  decision: Pick<Decision, 'heard' | 'notes'>;
  /** What `--edits` or a MIDI guide asked for. */
  edits: EditedNotes | undefined;
  isGuided: boolean;
  alignment: Alignment | undefined;
  /** Each one's samples follow the script, in elements of that class. The take's are without any bleed. */
  packings: { take: Packing; backing?: Packing | undefined };
}

export function checkLength(
  name: string,
  frames: number,
  { sampleRate, channels }: { sampleRate: number; channels: number },
): void {
  if (frames * channels <= MOST_SAMPLES) return;
  const minutes = Math.floor(MOST_SAMPLES / (60 * sampleRate * channels));
  const message = `${name} is longer than ${minutes} min, the most that the editor holds at its rate and channels. Cut it into songs.`;
  throw new IntonateError('ERR_INTONATE_LIMIT', message);
}

/** A take from a pipe has no `id` of a file, and goes by its samples. */
export function factsOf(name: string, audio: Audio, id?: string): TakeFacts {
  const { sampleRate, channelData } = audio;
  const [channels, frames] = [channelData.length, channelData[0].length];
  if (frames === 0) throw new IntonateError('ERR_INTONATE_FORMAT', `${name} has no audio in it.`);
  checkLength(name, frames, { sampleRate, channels });
  return { name, id: id ?? channelData.map(hashOf).join('-'), sampleRate, channels, frames, depth: depthOf(audio) };
}

/** 64 bits, from two multiplicative hashes that fold their high bits down. It need not withstand forgery. */
export function hashOf({ buffer, byteOffset, byteLength }: ArrayBufferView): string {
  const view = new DataView(buffer, byteOffset, byteLength);
  let [first, second] = [1, byteLength];
  for (let at = 0; at < byteLength; at += at + 4 <= byteLength ? 4 : 1) {
    const word = at + 4 <= byteLength ? view.getInt32(at) : view.getUint8(at);
    first = Math.imul(first ^ (first >>> 15) ^ word, 0x9e3779b1);
    second = Math.imul((second ^ (second >>> 13)) + word, 0x85ebca6b);
  }
  return [first, second].map((half) => (half >>> 0).toString(16).padStart(8, '0')).join('');
}
