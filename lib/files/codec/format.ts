import { IntonateError } from '../../base/errors.ts';
import type { Block, PcmFormat } from '../../base/pcm.ts';
import type { FoundTags } from './found-tags.ts';

export interface RiffChunk {
  id: string;
  data: Uint8Array;
}

/** The time stamp, cues and tags of a WAV file, as they were read. */
export interface WavMetadata {
  leadingChunks: RiffChunk[];
  /** The chunks after the audio. The decoder adds to this array when it gets there, so share it and never copy it. */
  trailingChunks: RiffChunk[];
  /** How many bytes the header says follow the audio. A writer that cannot seek sets that much room aside. */
  trailingBytes: number;
}

/** The moving picture that an input's sound goes with. */
export interface VideoTrack {
  /** Undefined for a pipe, which cannot be read again. */
  path: string | undefined;
  codec: string;
  /** When the sound starts in that file. It is known once the sound has been read. */
  soundStartSeconds(): number;
}

/** How some audio differs from what its metadata and its picture were made for. */
export interface Changes {
  tempo: number;
  semitones: number;
}

export const UNCHANGED: Changes = { tempo: 1, semitones: 0 };

interface ChangeOptions {
  tempo?: number;
  channels?: number;
  semitones?: readonly number[];
  transpose?: number;
}

export interface AudioFormat extends PcmFormat {
  /** The length, when it is known beforehand. */
  frames?: number;
  /** Which speakers the channels feed, as in WAVE_FORMAT_EXTENSIBLE. */
  channelMask?: number;
  metadata?: WavMetadata;
  tags?: FoundTags;
  picture?: VideoTrack;
  changes?: Changes;
  /** `chosen` is lossless sound in a container that usually holds lossy sound. By default it is lossless. */
  fidelity?: 'lossy' | 'chosen';
}

/** The format of audio after its speed, its pitch or its channel count has changed. */
export function retimed(
  format: AudioFormat,
  { tempo = 1, channels = format.channels, semitones: shifts = [0], transpose = 0 }: ChangeOptions = {},
): AudioFormat {
  const result = { ...format, channels };
  if (format.frames !== undefined) result.frames = Math.round(format.frames / tempo);
  // The root of a chord is its unshifted voice, or else its first.
  const semitones = transpose + (shifts.includes(0) ? 0 : shifts[0]);
  if (tempo !== 1 || semitones !== 0) result.changes = { tempo, semitones };
  if (channels !== format.channels) delete result.channelMask;
  return result;
}

/** The warning for a recording that is shorter than its header says. */
export function cutOffWarning(name: string, frames: number, declaredFrames: number, sampleRate: number): string {
  const [seconds, declaredSeconds] = [frames, declaredFrames].map((count) => (count / sampleRate).toFixed(2));
  return `${name} is cut off after ${seconds} of ${declaredSeconds} seconds. Using what is there.`;
}

export function formatChangeError(name: string): IntonateError {
  return new IntonateError(
    'ERR_INTONATE_UNSUPPORTED',
    `${name} changes its codec, sample rate or channels part of the way through. Convert its parts to one format first.`,
  );
}

export function noAudioError(name: string): IntonateError {
  return new IntonateError('ERR_INTONATE_FORMAT', `${name} ends before its audio begins. It is cut off or damaged.`);
}

/** Each costs much work for a few bytes of input, so their number in one file is bounded. */
export const MAX_DAMAGED_PARTS = 10_000;

export function tooDamagedError(name: string, parts: string): IntonateError {
  const problem = `is too damaged to decode: more than ${MAX_DAMAGED_PARTS} of its ${parts} are`;
  return new IntonateError('ERR_INTONATE_FORMAT', `${name} ${problem}.`);
}

/** The usual speakers for one to eight channels, which are also the ones that FLAC and Vorbis imply. */
export const usualChannelMask = (channels: number): number =>
  [0x4, 0x3, 0x7, 0x33, 0x37, 0x3f, 0x70f, 0x63f][channels - 1];

/** Undefined where it would say nothing. */
export const unusualChannelMask = ({ channels, channelMask }: AudioFormat): number | undefined =>
  channelMask && channelMask !== usualChannelMask(channels) ? channelMask : undefined;

/** A file is `header()`, any number of `encode()`s, and `end()`. Each returns bytes that the caller owns. */
export interface FileEncoder {
  header(): Uint8Array;
  encode(block: Block): Uint8Array;
  end(): Uint8Array;
  /** Replaces `header()` after `end()`, where the output can seek. Tags that came late make it another length. */
  finalHeader(): Uint8Array;
}
