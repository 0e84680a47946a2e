import type { Audio, Format } from '../../base/audio.ts';

/** What must be known of a recording before it is read a block at a time. */
export interface SizedFormat extends Format {
  frames: number;
}

const framesOf = (audio: Audio | SizedFormat): number =>
  'frames' in audio ? audio.frames : (audio.channelData[0]?.length ?? 0);
export const secondsOf = (audio: Audio | SizedFormat): number => framesOf(audio) / audio.sampleRate;

export const outlineOf = (audio: Audio): SizedFormat => ({
  sampleRate: audio.sampleRate,
  channels: audio.channelData.length,
  frames: framesOf(audio),
});

export function isSame(first: Float32Array, second: Float32Array): boolean {
  for (let i = 0; i < first.length; i++) if (first[i] !== second[i]) return false;
  return true;
}

/** The channels, less any copies of the first: a voice is often saved with the same samples in both. */
export function distinctChannels({ channelData }: Audio): Float32Array[] {
  const [first] = channelData;
  return channelData.filter((samples, index) => index === 0 || !isSame(samples, first));
}

/** The channels' mean, in which NaN and infinity count as 0. */
export function mixDown(channels: readonly Float32Array[]): Float32Array {
  const mix = new Float32Array(channels[0].length);
  const share = 1 / channels.length;
  for (const samples of channels) {
    for (let i = 0; i < mix.length; i++) if (Number.isFinite(samples[i])) mix[i] += share * samples[i];
  }
  return mix;
}
