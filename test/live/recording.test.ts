// A performance cannot be done again.
import { chmodSync, readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { readAudio } from '../../lib/index.ts';
import { hasFfmpeg } from '../files/helpers.ts';
import { catchWarnings } from '../support/warnings.ts';
import type { Card } from './rig/card.ts';
import { hasCard, plugIn } from './rig/fixture.ts';
import type { Program } from './rig/program.ts';
import { inProject, runCli } from './rig/scripts.ts';

async function record(card: Card, live: Program, signal: NodeJS.Signals) {
  await live.until('the advice', () => live.stderr.includes('Headphones'));
  await card.pass(1);
  live.signal(signal);
  return live.ended;
}

async function secondsOf(path: string): Promise<number> {
  catchWarnings();
  const { sampleRate, channelData } = await readAudio(path);
  return channelData[0].length / sampleRate;
}

describe.skipIf(!hasCard)('intonate live', () => {
  it("keeps yesterday's takes", async () => {
    const card = await plugIn();
    const [take, dry] = ['take.wav', 'dry.wav'].map((name) => card.path(name));
    for (const path of [take, dry]) writeFileSync(path, path);
    const { stderr } = await record(card, runCli(card, ['live', '--record', take, '--record-dry', dry]), 'SIGINT');
    for (const path of [take, dry])
      expect([stderr, readFileSync(`${path}.bak`, 'utf8')]).toEqual([expect.stringContaining(`${path}.bak`), path]);
  });

  it('keeps what was written before a write failed', async () => {
    const card = await plugIn();
    const line = 'ulimit -f 200; exec "$0" "$1" live --record "$2"';
    const args = ['-c', line, process.execPath, inProject('bin/intonate.js'), card.path('take.wav')];
    const { status, stderr } = await card.run('sh', args).ended;
    expect([status, stderr]).toEqual([1, expect.stringContaining(`saved as ${card.path('take.saved.wav')}`)]);
    expect(await secondsOf(card.path('take.saved.wav'))).toBeGreaterThan(0.6);
  });

  it.runIf(hasFfmpeg)('keeps the take as WAV if its last encoding fails', async () => {
    const card = await plugIn();
    writeFileSync(card.path('ffmpeg'), '#!/bin/sh\ncase "$*" in *anullsrc*) exec ffmpeg "$@";; *) exit 1;; esac\n');
    chmodSync(card.path('ffmpeg'), 0o755);
    const env = { FFMPEG_PATH: card.path('ffmpeg') };
    const { status, stderr } = await record(
      card,
      runCli(card, ['live', '--record', card.path('take.m4a')], { env }),
      'SIGINT',
    );
    expect(status).toBe(1);
    expect(await secondsOf(/saved as (.*\.wav)/.exec(stderr)?.[1] ?? stderr)).toBeGreaterThan(0.6);
  });

  it('tells the next time of a take that was cut short by a kill', async () => {
    const card = await plugIn();
    const args = ['live', '--record', card.path('take.wav')];
    await record(card, runCli(card, args), 'SIGKILL');
    expect((await record(card, runCli(card, args), 'SIGINT')).stderr).toContain('take.saved.wav');
    expect(await secondsOf(card.path('take.saved.wav'))).toBeGreaterThan(0.5);
  });
});
