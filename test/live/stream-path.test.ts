import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { measureRoundTrip } from '../../bench/round-trip/paths.ts';
import { readAudio, writeAudio } from '../../lib/index.ts';
import { centsFrom, differenceDb, median } from '../support/measure.ts';
import { RATE } from './rig/card.ts';
import { DRIVERS, hasCard, hasNaudiodon, plugIn, SAFE_BUFFER, WITHOUT_ADDON } from './rig/fixture.ts';
import { inProject, type Kit, runScript } from './rig/scripts.ts';
import { A3, afterOnset, delaysMs, find, flatNote, hiss, onsetOf } from './rig/signals.ts';

const pcm = { sampleRate: RATE, channels: 1, encoding: 'f32le' } as const;
const device = { ...pcm, buffer: SAFE_BUFFER };

/** Blocks the event loop at the first cue, and stops at the second. */
async function monitor(kit: Kit, { blockMs, buffer, ...pcm }: typeof device & { blockMs: number }) {
  const [input, output] = [kit.microphone({ ...pcm, buffer }), kit.speakers({ ...pcm, buffer })];
  const tuner = kit.createTuner({ pcm, preset: 'hard' });
  const own = () => new kit.PassThrough();
  const done = kit.pipeline(input, own(), own(), tuner, own(), own(), output);
  await kit.once(input, 'data');
  await kit.cue();
  kit.block(blockMs);
  await kit.cue();
  input.stop();
  await done;
  return { latencyFrames: tuner.latencyFrames, lostFrames: output.lostFrames, underflows: output.underflows };
}

describe.skipIf(!hasCard)('microphone and speakers', () => {
  const cases = [{ ...DRIVERS[0], encoding: 'f32le' }, ...DRIVERS.map((driver) => ({ ...driver, encoding: 's16le' }))];
  it.each(cases)(
    'bring a flat note to the speaker in tune, as $encoding through $driver',
    async ({ encoding, env }) => {
      const card = await plugIn();
      const script = runScript(card, { ...device, encoding: encoding as 'f32le', blockMs: 0 }, monitor, { env });
      await script.cue();
      await card.sing(flatNote(2));
      await script.cue();
      const { latencyFrames } = await script.result();

      expect(centsFrom(A3, afterOnset(card.recording().speaker, 0.9, 1.2))).toBeCloseTo(0, 0);
      expect(latencyFrames).toBe(0.005 * RATE);
    },
  );

  it('are within 15 ms of startLive, with streams of their user in between', async () => {
    const native = await measureRoundTrip('startLive', 30, 2, 0.7);
    const piped = await measureRoundTrip('streams', 30, 2, 0.7);
    expect(piped.medianMs).toBeLessThan(native.medianMs + 15);
  });

  it('count the loss after the event loop stalls for a second, and return to their delay', async () => {
    const card = await plugIn();
    const script = runScript(card, { ...device, blockMs: 1000 }, monitor);
    await script.ready();
    const sung = card.sing(hiss(5.5));
    await card.pass(1.5);
    const stalledAt = card.frames;
    await script.cue();
    await sung;
    await script.cue();
    const { lostFrames, underflows } = await script.result();

    const recording = card.recording();
    const delayBefore = (frame: number) =>
      median(delaysMs(recording, frame - RATE / 4, frame).map((ms) => ms ?? Infinity));
    expect(delayBefore(stalledAt)).toBeLessThan(1000);
    expect(delayBefore(onsetOf(recording.microphone) + 5.4 * RATE)).toBeLessThan(
      delayBefore(stalledAt) + 1.5 * SAFE_BUFFER,
    );
    expect(underflows).toBeGreaterThan(0);
    expect(lostFrames).toBeGreaterThan(0.5 * RATE);
  });

  it('hold at most a second for a reader that stalls for 2 s, count the rest exactly, and go on', async () => {
    const card = await plugIn();
    const path = card.path('read.raw');
    const script = runScript(card, { device, path }, async (kit, { device, path }) => {
      const input = kit.microphone(device);
      const file = kit.createWriteStream(path);
      let [announced, mostBytes] = [0, 0];
      input.on('loss', (frames) => {
        announced += frames;
      });
      input.on('data', (chunk) => {
        mostBytes = Math.max(mostBytes, chunk.length);
        file.write(chunk);
      });
      await kit.once(input, 'data');
      await kit.cue();
      input.pause();
      await kit.sleep(2000);
      input.resume();
      await kit.cue();
      input.destroy();
      file.end();
      return { announced, mostBytes, lostFrames: input.lostFrames };
    });
    await script.ready();
    const noise = hiss(4);
    const sung = card.sing(noise);
    await card.pass(0.7);
    await script.cue();
    await sung;
    await script.cue();
    const { announced, mostBytes, lostFrames } = await script.result();

    const read = new Float32Array(new Uint8Array(readFileSync(path)).buffer);
    const laterFrame = 3.6 * RATE;
    expect(Number(find(noise.subarray(laterFrame), read)) - Number(find(noise, read))).toBe(laterFrame - lostFrames);
    expect(announced).toBe(lostFrames);
    expect(mostBytes / Float32Array.BYTES_PER_ELEMENT).toBeLessThan(1.2 * RATE);
  });

  it.each(DRIVERS)('play a file from its first sample to its last, through $driver', async ({ env }) => {
    const card = await plugIn();
    const [path, noise] = [card.path('hiss.wav'), hiss(1.5).subarray(7)];
    await writeAudio(path, { sampleRate: RATE, channelData: [noise] });
    const script = runScript(
      card,
      { path, buffer: SAFE_BUFFER },
      async (kit, { path, buffer }) => {
        const output = kit.speakers({ buffer });
        await kit.pipeline(kit.createReadStream(path), output);
        return output.underflows;
      },
      { env },
    );
    expect(await script.result()).toBe(0);

    await card.pass(0.1);
    const { speaker } = card.recording();
    expect(differenceDb(speaker.subarray(find(noise, speaker)), noise)).toBeLessThan(-60);
  });

  it('record the microphone to a WAV file', async () => {
    const card = await plugIn();
    const [path, noise] = [card.path('take.wav'), hiss(1)];
    const script = runScript(card, { path, buffer: SAFE_BUFFER }, async (kit, { path, buffer }) => {
      const [input, file] = [kit.microphone({ buffer }), kit.createWriteStream(path)];
      const done = kit.pipeline(input, file);
      while (file.bytesWritten < 1000) await kit.sleep(10);
      await kit.cue();
      input.stop();
      await done;
      return input.lostFrames;
    });
    await script.ready();
    await card.sing(noise);
    await card.pass(0.4);
    await script.cue();
    expect(await script.result()).toBe(0);

    const { sampleRate, channelData } = await readAudio(path);
    expect(sampleRate).toBe(RATE);
    expect(differenceDb(channelData[0].subarray(find(noise, channelData[0])), noise)).toBeLessThan(-60);
  });

  it.skipIf(!hasNaudiodon)('leave no child of naudiodon behind when their process is killed', async () => {
    const card = await plugIn();
    const { program, ready } = runScript(card, { ...device, blockMs: 0 }, monitor, { env: WITHOUT_ADDON });
    await ready();
    expect(program.family()).toHaveLength(3);
    program.signal('SIGKILL');
    await expect.poll(() => program.family(), { timeout: 10_000 }).toEqual([]);
  });

  it('let a process go on after a Worker that was piping them is terminated', async () => {
    const card = await plugIn();
    const worker = `import('intonate').then(({ microphone, speakers }) => {
      const input = microphone(${JSON.stringify(pcm)});
      input.pipe(speakers(${JSON.stringify(pcm)}));
      input.once('data', () => require('worker_threads').parentPort.postMessage(0));
    })`;
    const script = runScript(card, { worker, pcm }, async ({ once, microphone }, { worker, pcm }) => {
      const thread = new (process.getBuiltinModule('node:worker_threads').Worker)(worker, { eval: true });
      await once(thread, 'message');
      await thread.terminate();
      for await (const chunk of microphone(pcm)) return chunk.length;
    });
    expect(await script.result()).toBeGreaterThan(0);
  });

  const examples = ['microphone.js', ...(hasNaudiodon ? ['naudiodon.js'] : [])];
  it.each(examples)('run in examples/%s, which ends in good order at Ctrl-C', async (name) => {
    const card = await plugIn();
    const example = card.run(process.execPath, [inProject(`examples/${name}`), 'A minor']);
    await example.until('the example to start', () => example.stderr.includes('Ctrl-C'));
    await card.sing(flatNote(2.5));
    example.signalGroup('SIGINT');
    expect(await example.ended).toMatchObject({ status: 0, ...(name === 'microphone.js' && { stdout: '' }) });
    expect(example.family()).toEqual([]);

    // It has the default buffer, so a busy machine may leave gaps.
    const { speaker } = card.recording();
    const cents = [0.5, 0.6, 0.7, 0.8, 0.9].map((at) => centsFrom(A3, afterOnset(speaker, at, at + 0.1)));
    expect(Math.abs(median(cents))).toBeLessThan(3);
  });
});
