import { Readable } from 'node:stream';
import type { Audio } from '../../lib/base/audio.ts';
import { openAudio } from '../../lib/files/source.ts';
import { sing } from '../../lib/music/synth/singer.ts';
import type { Report, ReportSide } from '../../lib/page/report/types.ts';
import type { PageData, Side } from '../../lib/page/roll/data.ts';
import { hzOf } from '../support/measure.ts';

export const scaleOf = (pitchClasses: readonly number[]): number[] =>
  Array.from({ length: 128 }, (_, pitch) => pitch).filter((pitch) => pitchClasses.includes(pitch % 12));

/** One steady note of half a second. */
export function takeOf(pitch: number, sampleRate = 48_000): ReportSide & { audio: Audio } {
  return {
    audio: sing([{ pitch, seconds: 0.5 }], { sampleRate }),
    pitch: Array.from({ length: 51 }, (_, index) => ({ seconds: index / 100, hz: hzOf(pitch) })),
  };
}

export const silenceOf = (frames: number): ReportSide => ({
  audio: { sampleRate: 48_000, channelData: [new Float32Array(frames)] },
  pitch: [],
});

/** A3, sung 30 cents flat and then corrected. */
export function reportOf(changes: Partial<Report> = {}): Report {
  return {
    title: 'take.wav',
    summary: 'A minor, natural preset',
    referenceHz: 440,
    scale: scaleOf([9, 11, 0, 2, 4, 5, 7]),
    transpose: 0,
    before: takeOf(56.7),
    after: takeOf(57),
    notes: [{ start: 0, length: 0.5, target: 57, centsBefore: -30, centsAfter: 0 }],
    ...changes,
  };
}

export function capture(page: string, pattern: RegExp): string {
  const match = pattern.exec(page);
  if (!match) throw new Error(`Nothing in the page matches ${pattern}.`);
  return match[1];
}

export const dataOf = (page: string): PageData => JSON.parse(capture(page, /id="data">(.*?)<\/script>/s));
export const textOf = (markup: string): string =>
  markup
    .replace(/<[^>]*>/g, ' ')
    .replace(/\s+/g, ' ')
    .trim();
export const bytesOfUrl = (url: string): Buffer => Buffer.from(url.slice(url.indexOf(',') + 1), 'base64');

/** What one of the page's players would play. */
export async function heardIn(page: string, side: Side): Promise<Audio> {
  const url = capture(page, new RegExp(`<audio id="audio-${side}"[^>]* src="([^"]*)"`));
  const { format, blocks } = await openAudio(Readable.from([bytesOfUrl(url)]));
  const channels = Array.from({ length: format.channels }, (): number[] => []);
  for await (const block of blocks) {
    for (const [channel, samples] of block.entries()) for (const sample of samples) channels[channel].push(sample);
  }
  return { sampleRate: format.sampleRate, channelData: channels.map((samples) => Float32Array.from(samples)) };
}
