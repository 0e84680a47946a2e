/// <reference lib="dom" />

import { type Audio, checkLimits, sourceOf } from '../base/audio.ts';
import { IntonateError } from '../base/errors.ts';
import { host, useHost } from '../base/host.ts';
import { AiffDecoder } from '../files/aiff/decoder.ts';
import { ForeignAudioError, identify } from '../files/codec/identify.ts';
import { sampleRateOf } from '../files/codec/sample-rate.ts';
import { WavDecoder } from '../files/wav/decoder.ts';
import { refusePath } from './host.ts';
import { prepare } from './prepare.ts';

/** Opus always has it, and so do most files whose header is not known. */
const USUAL_RATE = 48_000;

/** As `prepare`, and lets the core read a backing from the bytes of its file. A node has none, and does without. */
export async function prepareForRecordings(): Promise<void> {
  await prepare();
  useHost({
    ...host,
    openAudio: async (source) =>
      typeof source === 'string' ? refusePath(source) : sourceOf(await decodeAudio(source, 'the backing')),
  });
}

export function toAudio(recording: Audio | AudioBuffer): Audio {
  if (!('getChannelData' in Object(recording))) return recording as Audio;
  const buffer = recording as AudioBuffer;
  const channelData = Array.from({ length: buffer.numberOfChannels }, (_, channel) => buffer.getChannelData(channel));
  return { sampleRate: buffer.sampleRate, channelData };
}

/** Decodes a file at its own rate. A plain WAV or AIFF gives the very samples that Node reads, which a browser's decoder may not. */
export async function decodeAudio(bytes: Uint8Array, name: string): Promise<Audio> {
  const plain = decodePlain(bytes, name);
  if (plain) return plain;
  if (typeof OfflineAudioContext === 'undefined') {
    throw new IntonateError(
      'ERR_INTONATE_UNSUPPORTED',
      `a worker cannot decode ${name}. Give its samples, or a plain WAV.`,
    );
  }
  const sampleRate = sampleRateOf(bytes) ?? USUAL_RATE;
  checkLimits(name, { sampleRate, channels: 1 });
  const buffer = await new OfflineAudioContext(1, 1, sampleRate)
    .decodeAudioData(bytes.slice().buffer)
    .catch((cause) => {
      throw new IntonateError('ERR_INTONATE_FORMAT', `${name} is not audio that this browser can decode.`, { cause });
    });
  checkLimits(name, { sampleRate, channels: buffer.numberOfChannels });
  return toAudio(buffer);
}

function decodePlain(bytes: Uint8Array, name: string): Audio | undefined {
  const reader = identify(bytes)?.reader;
  if (reader !== 'wav' && reader !== 'aiff') return undefined;
  const decoder = new (reader === 'wav' ? WavDecoder : AiffDecoder)({ name });
  try {
    const channelData = decoder.push(bytes)?.map((plane) => plane.slice());
    if (!channelData || !decoder.format) throw decoder.missingHeaderError();
    return { sampleRate: decoder.format.sampleRate, channelData };
  } catch (error) {
    if (error instanceof ForeignAudioError) return undefined;
    throw error;
  }
}
