import { describe, expect, it } from 'vitest';
import { readAudio } from '../../lib/index.ts';
import { RATE } from './rig/card.ts';
import { DRIVERS, hasCard, plugIn } from './rig/fixture.ts';
import { type Kit, runCli, runScript } from './rig/scripts.ts';

/** Of ALSA's devices that need no hardware, its AC-3 encoder is one that takes a single rate. */
const WITH_FIXED_RATE = `pcm.!default { type pulse }
pcm.nowhere { type null }
pcm.fixed { type a52 slavepcm "nowhere" rate 48000 channels 2 }`;

const CASES = [
  { what: 'no device', isUnplugged: true, says: /there is no audio input device\. Connect a microphone/ },
  { what: 'a missing PortAudio', env: { INTONATE_PORTAUDIO: '/absent.so' }, says: /needs PortAudio.*absent\.so/ },
  { what: 'a wrong name', args: ['--input', 'usb'], says: /no input device "usb".* 0 \("default"\)/ },
  { what: 'a wrong number', args: ['--output', '7'], says: /no output device 7.* 0 \("default"\)/ },
  {
    what: 'a refused rate',
    devices: WITH_FIXED_RATE,
    args: ['--output', 'fixed', '--sample-rate', '44100'],
    says: /would not open at 44100 Hz.*Try without --sample-rate/,
  },
  { what: 'an empty ALSA configuration', devices: ' ', says: /ALSA configuration is missing, or defines no device/ },
  { what: 'a broken ALSA configuration', devices: 'pcm.x { {', says: /ALSA configuration has an error/ },
  { what: 'an ALSA configuration whose devices are a word', devices: 'pcm "x"', says: /defines no device/ },
  { what: 'a wrong host API', args: ['--host-api', 'asio'], says: /no host API "asio".*"ALSA"/ },
  { what: 'a recording that cannot be written', args: ['--record', '/absent/take.wav'], says: /absent/ },
];

describe.skipIf(!hasCard)('intonate live', () => {
  it.each(CASES)('gives one line and status 1 for $what', async ({ isUnplugged, devices, env, args = [], says }) => {
    const card = await plugIn();
    if (isUnplugged) await card.unplug();
    if (devices) card.setDevices(devices);
    const ending = await runCli(card, ['live', ...args], { env }).ended;

    expect(ending).toEqual({ status: 1, stdout: '', stderr: expect.stringMatching(/^intonate: .*\n$/) });
    expect(ending.stderr).toMatch(says);
  });

  it('refuses one file for both takes', async () => {
    const card = await plugIn();
    const args = ['live', '--record', card.path('take.wav'), '--record-dry', card.path('take.wav')];
    expect(await runCli(card, args).ended).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('is the file for --record'),
    });
  });

  it('gives one line when the device vanishes, and saves what was recorded', async () => {
    const card = await plugIn();
    const live = runCli(card, ['live', '--record', card.path('take.wav')]);
    await live.until('the advice', () => live.stderr.includes('away from the microphone.\n'));
    live.stderr = '';
    await card.pass(0.7);
    await card.unplug();

    const stderr = expect.stringMatching(/^intonate: the audio stopped coming through "default".*\n$/);
    expect(await live.ended).toEqual({ status: 1, stdout: '', stderr });
    expect((await readAudio(card.path('take.wav'))).channelData[0].length).toBeGreaterThan(0.3 * RATE);
  });
});

/** What a microphone that is being read, and speakers that are being fed, each fail with. */
function failBoth({ microphone, speakers, once }: Kit, options: { device?: string; sampleRate: number }) {
  const format = { ...options, channels: 2, encoding: 's16le' } as const;
  const [input, output] = [microphone(format).resume(), speakers(format)];
  output.write(Buffer.alloc(4));
  return Promise.all(
    [input, output].map((stream) => once(stream, 'error').then(([{ code, message }]) => `${code}: ${message}`)),
  );
}

describe.skipIf(!hasCard).each(DRIVERS)('microphone and speakers through $driver', ({ env }) => {
  it('each give one error where there is no device', async () => {
    const card = await plugIn();
    await card.unplug();
    expect(await runScript(card, { sampleRate: RATE }, failBoth, { env }).result()).toEqual([
      expect.stringContaining('ERR_INTONATE_DEVICE: there is no audio input device'),
      expect.stringContaining('ERR_INTONATE_DEVICE: there is no audio output device'),
    ]);
  });

  it('give one error for a wrong name, and one for a refused rate', async () => {
    const card = await plugIn();
    card.setDevices(WITH_FIXED_RATE);
    expect(await runScript(card, { device: 'fixed', sampleRate: 44_100 }, failBoth, { env }).result()).toEqual([
      expect.stringContaining('ERR_INTONATE_DEVICE: there is no input device "fixed"'),
      expect.stringContaining('ERR_INTONATE_DEVICE: "fixed" would not open for 2 channels at 44100 Hz'),
    ]);
  });

  it('each give one error when the device vanishes', async () => {
    const card = await plugIn();
    const script = runScript(
      card,
      RATE,
      async ({ microphone, speakers, once, cue }, sampleRate) => {
        const pcm = { sampleRate, channels: 1, encoding: 's16le' } as const;
        const [input, output] = [microphone(pcm).resume(), speakers(pcm)];
        const errors = Promise.all([input, output].map((stream) => once(stream, 'error')));
        output.write(Buffer.alloc(sampleRate / 2));
        // Both are known to be open once one has given sound and the other has run out of it.
        await Promise.all([once(input, 'data'), once(output, 'underflow')]);
        await cue();
        return (await errors).map(([error]) => error.message);
      },
      { env },
    );
    await script.cue();
    await card.unplug();
    expect(await script.result()).toEqual(Array(2).fill(expect.stringContaining('the audio stopped coming through')));
  });
});
