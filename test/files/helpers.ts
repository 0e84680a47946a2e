import { execFileSync, spawnSync } from 'node:child_process';
import type { Readable } from 'node:stream';
import type { Block } from '../../lib/base/pcm.ts';
import { type AudioFormat, retimed } from '../../lib/files/codec/format.ts';
import type { SinkOptions } from '../../lib/files/output-encoder.ts';
import { createAudioSink } from '../../lib/files/sink.ts';
import { openAudio, type SourceOptions } from '../../lib/files/source.ts';
import { WavEncoder } from '../../lib/files/wav/encoder.ts';
import { available } from '../support/required.ts';

export const hasFfmpeg = available(spawnSync('ffmpeg', ['-version']).status === 0, 'ffmpeg');

export function ffmpeg(args: string[], input?: Uint8Array): Buffer {
  return execFileSync('ffmpeg', ['-v', 'error', '-y', ...args], { input, maxBuffer: 2 ** 28, stdio: 'pipe' });
}

export function decodeWithFfmpeg(path: string, channels: number): Block {
  const samples = new Float32Array(new Uint8Array(ffmpeg(['-i', path, '-f', 'f32le', '-'])).buffer);
  return Array.from({ length: channels }, (_, channel) => samples.filter((_, i) => i % channels === channel));
}

/** A different low tone on each channel, already rounded to `bits`. */
export function tones({ frames = 5000, channels = 2, sampleRate = 44100, bits = 16 } = {}): Block {
  const fullScale = 2 ** (bits - 1);
  return Array.from({ length: channels }, (_, channel) => {
    const radiansPerFrame = (2 * Math.PI * (channel === 3 ? 50 : 200 + 70 * channel)) / sampleRate;
    return Float32Array.from(
      { length: frames },
      (_, i) => ((0.5 * fullScale * Math.sin(i * radiansPerFrame)) | 0) / fullScale,
    );
  });
}

export function joinBlocks(blocks: Block[], channels: number): Block {
  return Array.from({ length: channels }, (_, channel) =>
    Float32Array.from(blocks.flatMap((block) => [...block[channel]])),
  );
}

/** The largest difference between two recordings, or Infinity if their shapes differ. */
export function maxError(actual: Block, expected: Block): number {
  if (actual.length !== expected.length || actual[0].length !== expected[0].length) return Infinity;
  return Math.max(
    ...actual.map((samples, channel) =>
      samples.reduce((max, x, i) => Math.max(max, Math.abs(x - expected[channel][i])), 0),
    ),
  );
}

/** The power of the difference, relative to the signal's. */
export function errorDb(actual: Block, expected: Block): number {
  const power = (valueAt: (channel: number, i: number) => number) =>
    expected.reduce((sum, samples, channel) => samples.reduce((sum, _, i) => sum + valueAt(channel, i) ** 2, sum), 0);
  return 10 * Math.log10(power((c, i) => actual[c][i] - expected[c][i]) / power((c, i) => expected[c][i]));
}

export function split(bytes: Uint8Array, chunkBytes: number): Uint8Array[] {
  return Array.from({ length: Math.ceil(bytes.length / chunkBytes) }, (_, i) =>
    bytes.subarray(i * chunkBytes, (i + 1) * chunkBytes),
  );
}

export function pushAll(
  decoder: {
    readonly format: AudioFormat | undefined;
    push(bytes: Uint8Array): Block | undefined;
    flush?(): Block | undefined;
    end(): string | undefined;
  },
  bytes: Uint8Array,
  chunkBytes = bytes.length,
) {
  const blocks = split(bytes, chunkBytes || 1).map((chunk) => decoder.push(chunk)?.map((samples) => samples.slice()));
  blocks.push(decoder.flush?.());
  const warning = decoder.end();
  const format = decoder.format as AudioFormat;
  return {
    format,
    warning,
    audio: joinBlocks(
      blocks.filter((block) => block !== undefined),
      format.channels,
    ),
  };
}

export async function readAll(input: string | Readable, options: SourceOptions = {}) {
  const warnings: string[] = [];
  const source = await openAudio(input, { ...options, onWarning: (message) => warnings.push(message) });
  const blocks: Block[] = [];
  for await (const block of source.blocks) blocks.push(block.map((samples) => samples.slice()));
  return {
    format: source.format,
    audio: joinBlocks(blocks, source.format.channels),
    warnings,
    progress: source.progress(),
  };
}

export async function writeAll(path: string, format: AudioFormat, audio: Block, options?: SinkOptions) {
  const sink = await createAudioSink(path, format, options);
  for (let start = 0; start < audio[0].length; start += 3000) {
    await sink.write(audio.map((samples) => samples.subarray(start, start + 3000)));
  }
  return sink.finish();
}

/** Copies the samples as they are, and tells the writer that they went through `changes`. Returns the warnings. */
export async function convertFile(
  input: string | Readable,
  output: string,
  changes: Parameters<typeof retimed>[1] = {},
  options: SinkOptions = {},
): Promise<string[]> {
  const warnings: string[] = [];
  const onWarning = (message: string) => void warnings.push(message);
  const source = await openAudio(input, { onWarning });
  try {
    const sink = await createAudioSink(output, retimed(source.format, changes), { ...options, onWarning });
    for await (const block of source.blocks) await sink.write(block);
    await sink.finish();
  } finally {
    await source.close();
  }
  return warnings;
}

export function wavOf(format: AudioFormat, audio: Block): Buffer {
  const encoder = new WavEncoder({ ...format, frames: audio[0].length });
  return Buffer.concat([encoder.header(), encoder.encode(audio), encoder.end()]);
}
