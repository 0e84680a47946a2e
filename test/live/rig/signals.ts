// What is sung into the card, and how its recording is read.
import type { Audio } from '../../../lib/base/audio.ts';
import { sing, whiteNoise } from '../../../lib/music/synth/singer.ts';
import { hzOf } from '../../support/measure.ts';
import { type CardRecording, RATE } from './card.ts';

export const A3 = 57;
const AUDIBLE = 0.002;
const MATCH_FRAMES = 256;

export const flatNote = (seconds: number): Float32Array => sing([{ pitch: A3 - 0.3, seconds }]).channelData[0];

/** It has no pitch, so a tuner passes it untouched, and any stretch of it can be found again. */
export function hiss(seconds: number): Float32Array {
  const noise = whiteNoise(1);
  return new Float32Array(seconds * RATE).map(() => 0.1 * noise());
}

export const onsetOf = (samples: Float32Array): number => samples.findIndex((x) => Math.abs(x) > AUDIBLE);

/** Between two times, counted from where the sound begins. */
export function afterOnset(samples: Float32Array, from: number, to: number, sampleRate = RATE): Audio {
  const onset = onsetOf(samples);
  if (onset < 0) throw new Error('there is only silence');
  return { sampleRate, channelData: [samples.subarray(onset + from * sampleRate, onset + to * sampleRate)] };
}

/** Where `whole` holds the hiss that `part` begins with, searching back from `lastFrame`. */
export function find(part: Float32Array, whole: Float32Array, lastFrame = whole.length): number | undefined {
  let energy = 0;
  for (let i = 0; i < MATCH_FRAMES; i++) energy += part[i] ** 2;
  for (let at = Math.min(lastFrame, whole.length - MATCH_FRAMES); at >= 0; at--) {
    let error = 0;
    for (let i = 0; i < MATCH_FRAMES && error < energy / 10; i++) error += (part[i] - whole[at + i]) ** 2;
    if (error < energy / 10) return at;
  }
  return undefined;
}

/** How late the speaker is, every 50 ms between two frames of the recording. It is undefined in a gap. */
export function delaysMs({ microphone, speaker }: CardRecording, from: number, to: number): (number | undefined)[] {
  const delays: (number | undefined)[] = [];
  for (let frame = from; frame < to; frame += 0.05 * RATE) {
    const sungAt = find(speaker.subarray(frame), microphone, frame);
    delays.push(sungAt === undefined ? undefined : (1000 * (frame - sungAt)) / RATE);
  }
  return delays;
}

/** The runs of silence, of a third of a millisecond or more, that lie between sounds. */
export function countGaps(samples: Float32Array): number {
  let [gaps, silentFrames] = [0, 0];
  for (const sample of samples.subarray(onsetOf(samples))) {
    if (sample !== 0 && silentFrames >= 16) gaps++;
    silentFrames = sample === 0 ? silentFrames + 1 : 0;
  }
  return gaps;
}

/** A3 sung flat, with so few harmonics that any step in it stands out. */
export function mellowNote(seconds: number): Float32Array {
  const radiansPerFrame = (2 * Math.PI * hzOf(A3 - 0.3)) / RATE;
  const wave = (radians: number) =>
    0.2 * Math.sin(radians) + 0.1 * Math.sin(2 * radians) + 0.05 * Math.sin(3 * radians);
  return new Float32Array(seconds * RATE).map((_, frame) => wave(frame * radiansPerFrame));
}
