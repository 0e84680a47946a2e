import { types } from 'node:util';
import { type Audio, checkAudio, readWhole } from '../base/audio.ts';
import { describe, optionError, wrongValue } from '../base/errors.ts';
import { emitWarning } from '../base/host.ts';
import { Limiter } from '../base/limiter.ts';
import { slicePlanes } from '../base/planes.ts';
import type { Input } from './bytes/open-input.ts';
import { type Depth, isBounded } from './output-encoder.ts';
import { createAudioSink } from './sink.ts';
import { openAudio } from './source.ts';

const WRITE_FRAMES = 16_384;

export interface WriteOptions {
  /** By default, float for WAV and 24 bits for FLAC. Fewer bits are dithered. */
  depth?: 8 | 16 | 24 | 32 | 'float';
  /** For MP3 and other lossy formats, in kbit/s. */
  bitrate?: number;
}

/** A path, the bytes of a file, a `Blob`, or a stream of Node's or the web's, or any other async iterable of bytes. */
export type AudioInput =
  string | ArrayBufferView | ArrayBuffer | AsyncIterable<Uint8Array> | { getReader(): unknown } | { stream(): unknown };

/** Reads a whole recording, of any format that the command line reads. Damage is told by a process warning. */
export async function readAudio(input: AudioInput): Promise<Audio> {
  return readWhole(await openAudio(toInput(input), { onWarning: emitWarning }));
}

function toInput(input: unknown): Input {
  if (typeof input === 'string') return input;
  if (ArrayBuffer.isView(input)) return new Uint8Array(input.buffer, input.byteOffset, input.byteLength);
  if (types.isAnyArrayBuffer(input)) return new Uint8Array(input);
  if (Symbol.asyncIterator in Object(input)) return input as Input;
  if (typeof Object(input).stream === 'function') return toInput((input as Blob).stream());
  throw wrongValue('the input', 'a path, bytes, a Blob or a stream', input);
}

/** Writes the format that the name asks for. The file appears only when it is whole. */
export async function writeAudio(path: string, audio: Audio, options: WriteOptions = {}): Promise<void> {
  if (typeof path !== 'string' || path === '') throw wrongValue('the output', 'a path', path);
  const { depth, bitrate, ...others } = options;
  const [unknown] = Object.keys(others);
  if (unknown !== undefined)
    throw optionError(`unknown option ${describe(unknown)}. The options are depth and bitrate.`);
  const { sampleRate, channelData } = checkAudio(audio);
  const format = {
    sampleRate,
    channels: channelData.length,
    encoding: 'f32le',
    frames: channelData[0].length,
  } as const;
  const asked = { depth: depth?.toString() as Depth | undefined, bitrate };
  const sink = await createAudioSink(path, format, asked);
  const limiter = isBounded(path, format, asked) ? new Limiter(sampleRate, format.channels, true) : undefined;
  for (const block of slicePlanes(channelData, WRITE_FRAMES)) await sink.write(limiter?.push(block) ?? block);
  if (limiter) await sink.write(limiter.drain());
  await sink.finish();
  const warning = limiter?.warning(path, 'quieter audio');
  if (warning) emitWarning(warning);
}
