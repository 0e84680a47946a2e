import { describe, messageOf, optionError } from '../base/errors.ts';
import { MAX_SAMPLE_RATE, MIN_SAMPLE_RATE } from '../base/limits.ts';
import type { Config } from '../engine/core.ts';
import type { Checked } from '../job/check.ts';
import { isClassic } from '../job/traits.ts';
import type { Job } from '../job/types.ts';
import { configsFor } from '../pipeline/settings/configs.ts';
import { firstHeard } from '../pipeline/settings/note-model.ts';
import { settingsFor } from '../pipeline/settings/settings.ts';
import type { Device, Duplex, FoundDevice, LiveAddon } from './binding.ts';
import { chooseRoutes, deviceError, inputChannelsToTry } from './choose-device.ts';
import { bufferMsFor, shareClock } from './host-apis.ts';
import type { DEVICE_OPTIONS } from './options.ts';
import { findDevices, publicPartOf, requirePortAudio } from './portaudio.ts';

const COMMON_RATES = [48_000, 44_100, 96_000, 32_000, 16_000, 8000];

export interface OpenDuplex {
  duplex: Duplex;
  config: Config;
  input: Device;
  output: Device;
  outputChannels: number;
}

type Wish = Checked<typeof DEVICE_OPTIONS>;

/** Starts the native callback between two devices, under the first host API at which they open. */
export function openDuplex(job: Job, wish: Wish): OpenDuplex {
  const { method, engine } = job.options;
  if (isClassic(method) || engine === 'js' || engine === 'wasm') {
    const what = isClassic(method) ? `the classic method ${method}` : `${job.spell('engine')} ${engine}`;
    throw optionError(
      `${what} cannot run inside the audio callback. Pipe microphone() through createTuner() for that.`,
    );
  }
  const addon = requirePortAudio('live audio');
  const wishes = [
    ['input', wish.input],
    ['output', wish.output],
  ] as const;
  let refusal: unknown;
  for (const route of chooseRoutes(findDevices(addon), wishes, wish.hostApi)) {
    try {
      return openRoute(addon, job, wish, route);
    } catch (error) {
      refusal ??= error;
    }
  }
  throw refusal;
}

/** At the first rate that both devices take. */
function openRoute(addon: LiveAddon, job: Job, wish: Wish, [input, output]: FoundDevice[]): OpenDuplex {
  const outputChannels = Math.min(2, output.outputChannels);
  const channelCounts = inputChannelsToTry(input, wish.inputChannel, 1, job.spell);
  const request = {
    output: { ...output, channels: outputChannels },
    inputChannel: wish.inputChannel - 1,
    bufferSeconds: bufferMsFor([input, output], wish.buffer) / 1000,
    shareClock: shareClock(input, output),
    record: wish.record !== undefined || wish.recordDry !== undefined,
    dry: wish.recordDry !== undefined,
    backing: job.backing !== undefined,
    guards: wish.feedbackGuard,
    cancels: !job.options.keepBleed,
  };

  const rates = wish.sampleRate ? [wish.sampleRate] : ratesToTry(input, output);
  let refusal: unknown;
  for (const sampleRate of rates) {
    const [config] = configsFor(job, { sampleRate, channels: job.options.harmony?.length ? outputChannels : 1 });
    const settings = settingsFor(job, config, firstHeard(job));
    for (const channels of channelCounts) {
      try {
        const duplex = new addon.Live({ ...request, input: { ...input, channels } }, config, settings);
        return { duplex, config, input: publicPartOf(input), output: publicPartOf(output), outputChannels };
      } catch (error) {
        refusal ??= error;
      }
    }
  }
  const advice = wish.sampleRate ? `Try without ${job.spell('sampleRate')}.` : 'Is another program using one of them?';
  const pair = `${describe(input.name)} and ${describe(output.name)}`;
  throw deviceError(`${pair} would not open at ${rates.join(', ')} Hz (${messageOf(refusal)}). ${advice}`, refusal);
}

function ratesToTry(input: Device, output: Device): number[] {
  // Under ALSA a device that takes any rate names 44.1 kHz as its own, though sound servers mostly run at 48.
  const own = input.hostApi === 'ALSA' ? [] : [input.sampleRate, output.sampleRate];
  const rates = [...own, ...COMMON_RATES, input.sampleRate, output.sampleRate].map(Math.round);
  return [...new Set(rates)].filter((rate) => rate >= MIN_SAMPLE_RATE && rate <= MAX_SAMPLE_RATE);
}
