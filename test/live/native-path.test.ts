import { describe, expect, it } from 'vitest';
import { type LivePitch, readAudio } from '../../lib/index.ts';
import { bundledPaths } from '../../lib/live/portaudio.ts';
import { centsFrom, differenceDb, median, sharpestEdge } from '../support/measure.ts';
import { RATE } from './rig/card.ts';
import { hasCard, hasNaudiodon, plugIn, SAFE_BUFFER } from './rig/fixture.ts';
import { runScript } from './rig/scripts.ts';
import { A3, afterOnset, delaysMs, flatNote, hiss, mellowNote, onsetOf } from './rig/signals.ts';

describe.skipIf(!hasCard)('startLive', () => {
  it.for([
    ["the system's PortAudio", ''],
    ["naudiodon's PortAudio", bundledPaths('libportaudio.so.2').find((path) => path.includes('/portaudio/bin/'))],
  ])('brings a note sung 30 cents flat to the speaker in tune, through %s', async ([, library], { skip }) => {
    if (library !== '' && !(hasNaudiodon && process.arch === 'x64')) skip();
    expect(library).toBeDefined();
    const card = await plugIn();
    const script = runScript(
      card,
      SAFE_BUFFER,
      async ({ startLive, cue }, buffer) => {
        const live = await startLive({ preset: 'hard', latency: 3, buffer });
        const voiced: LivePitch[] = [];
        live.on('pitch', (pitch) => pitch.hz > 0 && voiced.push(pitch));
        await cue();
        await live.stop();
        return { reading: voiced[voiced.length >> 1], latencyFrames: live.latencyFrames };
      },
      { env: { INTONATE_PORTAUDIO: String(library) } },
    );
    await script.ready();
    await card.sing(flatNote(1.5));
    await script.cue();
    const { reading, latencyFrames } = await script.result();

    const { microphone, speaker } = card.recording();
    expect(centsFrom(A3, afterOnset(microphone, 0.5, 1))).toBeCloseTo(-30, 0);
    expect(centsFrom(A3, afterOnset(speaker, 0.5, 1))).toBeCloseTo(0, 0);
    expect(latencyFrames).toBe(0.003 * RATE);
    expect(reading).toMatchObject({ note: 'A3', cents: expect.closeTo(-30, 0), correctedCents: expect.closeTo(0, 0) });
  });

  it('has no gap and no change of delay while the event loop is blocked for 200 and 500 ms', async () => {
    const card = await plugIn();
    const script = runScript(card, SAFE_BUFFER, async ({ startLive, cue, block, sleep }, buffer) => {
      const live = await startLive({ buffer });
      await cue();
      block(200);
      await sleep(100);
      block(500);
      await cue();
      await live.stop();
      return { dropouts: live.dropouts, roundTripMs: live.roundTripMs };
    });
    await script.ready();
    const sung = card.sing(hiss(3));
    await card.pass(1);
    await script.cue();
    await sung;
    await script.cue();
    const { dropouts, roundTripMs } = await script.result();

    const { microphone, speaker } = card.recording();
    const [sent, heard] = [microphone, speaker].map((side) => afterOnset(side, 0, 2.5).channelData[0]);
    expect(differenceDb(heard, sent)).toBeLessThan(-80);
    expect(dropouts).toBe(0);
    const delayMs = (1000 * (onsetOf(speaker) - onsetOf(microphone))) / RATE;
    expect(Math.abs(roundTripMs - delayMs)).toBeLessThan(SAFE_BUFFER / 2);
  });

  it('counts a drop-out when the whole process stalls, and sheds the delay that it leaves', async () => {
    const card = await plugIn();
    const script = runScript(card, SAFE_BUFFER, async ({ startLive, cue }, buffer) => {
      const live = await startLive({ buffer });
      let announced = 0;
      live.on('dropout', (count) => {
        announced = count;
      });
      await cue();
      await live.stop();
      return announced;
    });
    await script.ready();
    const sung = card.sing(hiss(4.5));
    await card.pass(1);
    script.program.signal('SIGSTOP');
    await card.pass(0.7);
    script.program.signal('SIGCONT');
    await sung;
    await script.cue();
    expect(await script.result()).toBeGreaterThan(0);

    const recording = card.recording();
    const delays = delaysMs(recording, onsetOf(recording.speaker), onsetOf(recording.microphone) + 4.3 * RATE).map(
      (ms) => ms ?? NaN,
    );
    expect(median(delays.slice(-5))).toBeLessThan(delays[0] + SAFE_BUFFER);
  });

  it('changes options in the middle of a note without a click', async () => {
    const card = await plugIn();
    const script = runScript(card, SAFE_BUFFER, async ({ startLive, cue, sleep }, buffer) => {
      const live = await startLive({ preset: 'hard', buffer });
      await cue();
      const changes = [{ bypass: true }, { bypass: false }, { preset: 'natural' }, { transpose: 2 }] as const;
      for (const change of [...changes, { key: 'Ab major', preset: 'hard', transpose: 0 } as const]) {
        live.set(change);
        await sleep(200);
      }
      await cue();
      await live.stop();
      return live.key;
    });
    await script.ready();
    const sung = card.sing(mellowNote(3.5));
    await card.pass(1);
    await script.cue();
    await sung;
    await script.cue();
    expect(await script.result()).toBe('Ab major');

    const { speaker } = card.recording();
    expect(centsFrom(A3, afterOnset(speaker, 0.2, 0.4))).toBeCloseTo(0, 0);
    expect(centsFrom(A3 - 1, afterOnset(speaker, 2.8, 3))).toBeCloseTo(0, 0);
    // A step of a thousandth of full scale would measure 0.01.
    expect(sharpestEdge(afterOnset(speaker, 0.2, 3).channelData[0])).toBeLessThan(0.01);
  });

  it('records the dry take, lined up with the tuned one', async () => {
    const card = await plugIn();
    const options = { record: card.path('tuned.wav'), recordDry: card.path('dry.flac'), buffer: SAFE_BUFFER };
    const script = runScript(card, options, async ({ startLive, cue }, options) => {
      const live = await startLive({ ...options, preset: 'hard' });
      await cue();
      await live.stop();
    });
    await script.ready();
    await card.sing(Float32Array.from([...hiss(0.5), ...flatNote(1)]));
    await card.pass(0.2);
    await script.cue();
    await script.result();

    const [tuned, dry] = (await Promise.all([options.record, options.recordDry].map((path) => readAudio(path)))).map(
      ({ channelData }) => channelData[0],
    );
    expect(dry.length).toBe(tuned.length);
    const noise = [onsetOf(dry), onsetOf(dry) + 0.4 * RATE];
    expect(differenceDb(tuned.subarray(...noise), dry.subarray(...noise))).toBeLessThan(-60);
    expect(centsFrom(A3, afterOnset(dry, 0.9, 1.3))).toBeCloseTo(-30, 0);
    expect(centsFrom(A3, afterOnset(tuned, 0.9, 1.3))).toBeCloseTo(0, 0);
  });

  it('lets a process end by itself after a Worker that was live is terminated', async () => {
    const card = await plugIn();
    const worker = `import('intonate').then((m) => m.startLive()).then(() => require('worker_threads').parentPort.postMessage(0))`;
    const script = runScript(card, worker, async ({ once, startLive }, source) => {
      const thread = new (process.getBuiltinModule('node:worker_threads').Worker)(source, { eval: true });
      await once(thread, 'message');
      await thread.terminate();
      const live = await startLive();
      await once(live, 'pitch');
      await live.stop();
      return live.sampleRate;
    });
    expect(await script.result()).toBe(RATE);
  });
});
