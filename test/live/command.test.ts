import { describe, expect, it } from 'vitest';
import { readAudio } from '../../lib/index.ts';
import { centsFrom } from '../support/measure.ts';
import { RATE } from './rig/card.ts';
import { hasCard, plugIn, SAFE_BUFFER } from './rig/fixture.ts';
import { inProject, runCli } from './rig/scripts.ts';
import { A3, afterOnset, flatNote } from './rig/signals.ts';

const LIVE = ['live', '--preset', 'hard', '--buffer', String(SAFE_BUFFER)];

describe.skipIf(!hasCard)('intonate live', () => {
  it('stops within a second of Ctrl-C, with status 0 and a valid recording', async () => {
    const card = await plugIn();
    const live = runCli(card, [...LIVE, '--input', 'DEF', '--output', '0', '--record', card.path('take.wav')]);
    await live.until('the advice', () => live.stderr.includes('Headphones'));
    void card.sing(flatNote(3));
    await card.pass(1.7);
    const interruptedAt = card.frames;
    live.signalGroup('SIGINT');
    const { status, stdout, stderr } = await live.ended;

    expect({ status, stdout }).toEqual({ status: 0, stdout: '' });
    expect(stderr).toMatch(/^From .*\nHeadphones.*\nStopped.*take\.wav\.\n$/);
    expect(card.recording().speaker.findLastIndex((sample) => sample !== 0) - interruptedAt).toBeLessThan(RATE);
    const { sampleRate, channelData } = await readAudio(card.path('take.wav'));
    expect(centsFrom(A3, afterOnset(channelData[0], 0.4, 0.8, sampleRate))).toBeCloseTo(0, 0);
  });

  it('prints readings as lines of JSON', async () => {
    const card = await plugIn();
    const live = runCli(card, [...LIVE, '--json']);
    await live.until('a reading', () => live.stdout !== '');
    await card.sing(flatNote(0.7));
    live.signal('SIGTERM');
    const { status, stdout } = await live.ended;

    expect(status).toBe(0);
    const lines = stdout.trimEnd().split('\n');
    const sung = expect.objectContaining({ note: 'A3', cents: expect.closeTo(-30, 0) });
    expect(lines.map((line) => JSON.parse(line))).toContainEqual(sung);
  });

  it('shows a tuner on a terminal, obeys its keys, and gives the terminal back', async () => {
    const card = await plugIn();
    const command = `"$NODE" "$CLI" ${LIVE.join(' ')}`;
    const env = { NODE: process.execPath, CLI: inProject('bin/intonate.js'), SHELL: '/bin/sh' };
    const terminal = card.run('script', ['--quiet', '--return', '--command', command, '/dev/null'], { env });
    const press = (key: string, shown: RegExp) => {
      terminal.stdout = '';
      terminal.type(key);
      return terminal.until(String(shown), () => shown.test(terminal.stdout));
    };
    await press('', /drop-outs/);
    void card.sing(flatNote(10));
    await press('', /A3 .*\s+sung .* -30 cents.*\s+corrected .* 0 cents/);
    await press('b', /hard, BYPASSED/);
    await press('p', /natural, BYPASSED/);
    await press('k', /C major/);
    await press('k', /Db major/);
    await press('m', /C# minor/);
    await press('K', /C minor/);
    await press('a', /\(auto\)/);
    await press('c', /key +chromatic(?! \()/);
    terminal.type('q');
    const { status, stdout } = await terminal.ended;

    expect(status).toBe(0);
    expect(stdout.split('\x1b[?25h\x1b[?1049l')[1]).toContain('Stopped');
  });
});

describe.skipIf(!hasCard)('intonate devices', () => {
  it('lists the card as a table and as JSON, with nothing on stderr', async () => {
    const card = await plugIn();
    const [table, json] = await Promise.all(
      [['devices'], ['devices', '--json']].map((args) => runCli(card, args).ended),
    );

    expect(table).toEqual({ status: 0, stdout: expect.stringMatching(/0 +default .*ALSA +input, output/), stderr: '' });
    expect(JSON.parse(json.stdout)).toMatchObject([
      { id: 0, name: 'default', defaultInput: true, defaultOutput: true },
    ]);
  });
});
