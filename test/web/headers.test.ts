import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { sampleRateOf } from '../../lib/files/codec/sample-rate.ts';
import { readAudio, writeAudio } from '../../lib/index.ts';
import { decodeAudio } from '../../lib/web/decode-audio.ts';
import { available } from '../support/required.ts';
import { scratchFolder } from '../support/scratch.ts';
import { A3, note, sameSamples } from '../support/signals.ts';

const inScratch = scratchFolder();

it.each([8, 16, 24, 32, 'float'])('a WAV of depth %s gives a browser the samples that Node reads', async (depth) => {
  const path = inScratch(`${depth}.wav`);
  const [samples] = note(A3, 0.1, { sampleRate: 22_050 }).channelData;
  await writeAudio(path, { sampleRate: 22_050, channelData: [samples, samples.toReversed(), samples] }, { depth });
  const decoded = await decodeAudio(new Uint8Array(readFileSync(path)), 'take');
  expect(decoded.sampleRate).toBe(22_050);
  expect(sameSamples(decoded, await readAudio(path))).toBe(true);
});

describe.runIf(available(spawnSync('ffmpeg', ['-version']).status === 0, 'ffmpeg'))("a file's own rate", () => {
  it.each(['flac', 'mp3', 'ogg', 'm4a', 'aac'].flatMap((type) => [11_025, 22_050, 32_000].map((rate) => [type, rate])))(
    'is read from %s at %i Hz',
    (type, rate) => {
      const path = inScratch(`${rate}.${type}`);
      execFileSync('ffmpeg', ['-v', 'error', '-f', 'lavfi', '-i', `sine=r=${rate}:d=0.2`, path]);
      expect(sampleRateOf(readFileSync(path))).toBe(rate);
    },
  );

  it('is unknown in other bytes', () => expect(sampleRateOf(new Uint8Array(500).fill(7))).toBeUndefined());
});
