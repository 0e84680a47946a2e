import { describe, IntonateError } from './errors.ts';

import { MAX_CHANNELS, MAX_SAMPLE_RATE, MIN_SAMPLE_RATE } from './limits.ts';
import { createPlanes, isFloat32Array, type Planes, pastePlanes } from './planes.ts';

/** A whole recording: one array a channel, all of one length, with full scale at ±1. */
export interface Audio {
  sampleRate: number;
  channelData: Float32Array[];
}

export interface Format {
  sampleRate: number;
  channels: number;
}

export type Blocks = Iterable<Planes> | AsyncIterable<Planes>;

/** A recording that is read once, a block at a time. */
export interface Source {
  format: Format;
  blocks: Blocks;
}

export const sourceOf = ({ sampleRate, channelData }: Audio): Source => ({
  format: { sampleRate, channels: channelData.length },
  blocks: [channelData],
});

/** `onFrames` is told how many there are so far, before they are kept. */
export async function readWhole({ format, blocks }: Source, onFrames?: (frames: number) => void): Promise<Audio> {
  const copies: Planes[] = [];
  let frames = 0;
  for await (const block of blocks) {
    frames += block[0].length;
    onFrames?.(frames);
    copies.push(block.map((plane) => plane.slice()));
  }
  const channelData = createPlanes(format.channels, frames);
  let written = 0;
  for (const block of copies) written = pastePlanes(block, channelData, written);
  return { sampleRate: format.sampleRate, channelData };
}

/** Checks a recording from a caller who may have no types. */
export function checkAudio(audio: Audio): Audio {
  const refuse = (field: string, expected: string, value: unknown): never => {
    throw new IntonateError('ERR_INTONATE_ARGUMENT', `${field} must be ${expected}, but got ${describe(value)}.`);
  };
  if (typeof audio !== 'object' || audio === null) refuse('the audio', '{ sampleRate, channelData }', audio);
  const { sampleRate, channelData } = audio;
  if (!Number.isInteger(sampleRate) || sampleRate <= 0) refuse('sampleRate', 'a whole number of hertz', sampleRate);
  if (!Array.isArray(channelData) || channelData.length === 0 || !Array.from(channelData).every(isFloat32Array)) {
    refuse('channelData', 'an array with a Float32Array for each channel', channelData);
  }
  const lengths = channelData.map((plane) => plane.length);
  if (lengths.some((length) => length !== lengths[0])) refuse("the channels' lengths", 'equal', lengths);
  checkLimits('the audio', { sampleRate, channels: channelData.length });
  return audio;
}

/** Refuses a recording that the engine cannot take, before any of it is decoded. */
export function checkLimits(name: string, { sampleRate, channels }: Format): void {
  if (!(sampleRate > 0 && channels > 0)) {
    throw new IntonateError(
      'ERR_INTONATE_FORMAT',
      `${name} is damaged: its header gives ${channels} channels at ${sampleRate} Hz.`,
    );
  }
  if (sampleRate < MIN_SAMPLE_RATE || sampleRate > MAX_SAMPLE_RATE) {
    throw new IntonateError(
      'ERR_INTONATE_LIMIT',
      `${name} has a sample rate of ${sampleRate} Hz. Resample it to between ${MIN_SAMPLE_RATE} and ${MAX_SAMPLE_RATE} Hz.`,
    );
  }
  if (channels > MAX_CHANNELS) {
    throw new IntonateError(
      'ERR_INTONATE_LIMIT',
      `${name} has ${channels} channels. Split it into files of at most ${MAX_CHANNELS}.`,
    );
  }
}
