import type { Duplex } from 'node:stream';
import { describe, messageOf } from '../../base/errors.ts';
import type { PcmFormat } from '../../base/pcm.ts';
import { packageRequire } from '../../files/host/package-root.ts';
import type { FoundDevice } from '../binding.ts';
import { deviceError, inputChannelsToTry, VANISHED_MS, vanishedError } from '../choose-device.ts';
import { bufferMsFor } from '../host-apis.ts';
import type { DeviceRequest } from '../links/link.ts';
import { openStream, speakerChannels } from '../links/open-stream.ts';

/** The part of naudiodon that is used. It is optional, so its own types may be absent. */
interface Naudiodon {
  SampleFormatFloat32: number;
  getDevices(): {
    id: number;
    name: string;
    hostAPIName: string;
    maxInputChannels: number;
    maxOutputChannels: number;
    defaultSampleRate: number;
    defaultLowInputLatency: number;
    defaultLowOutputLatency: number;
  }[];
  getHostAPIs(): { defaultHostAPI: number; HostAPIs: { defaultInput: number; defaultOutput: number }[] };
  AudioIO(options: object): Duplex & { start(): void };
}

export interface OpenDevice {
  stream: ReturnType<Naudiodon['AudioIO']>;
  name: string;
  /** What the device itself takes or gives. */
  format: PcmFormat;
  chunkFrames: number;
  /** Resolves as `work` does, unless the device vanishes first. */
  watch<Result>(work: Promise<Result>): Promise<Result>;
}

/** In chunks. A full input queue blocks the driver, so it is long; it adds no delay while it is being read. */
const QUEUE_LENGTHS = { input: 64, output: 2 };

/** Opens and starts a device. */
export function openDevice(request: DeviceRequest, wanted: Omit<PcmFormat, 'encoding'>): OpenDevice {
  const naudiodon = load();
  const { direction, inputChannel = 1 } = request;
  const channelsToTry = (device: FoundDevice): number[] =>
    direction === 'input'
      ? inputChannelsToTry(device, inputChannel, wanted.channels)
      : [speakerChannels(device, wanted.channels)];
  return openStream(devicesOf(naudiodon), request, wanted, channelsToTry, (device, channels) =>
    start(naudiodon, device, request, { sampleRate: wanted.sampleRate, channels, encoding: 'f32le' }),
  );
}

function start(
  naudiodon: Naudiodon,
  device: FoundDevice,
  { direction, buffer }: DeviceRequest,
  format: PcmFormat,
): OpenDevice {
  const { sampleRate, channels } = format;
  const bufferMs = bufferMsFor([device], buffer);
  // naudiodon gives a device two chunks of buffering, which must not come to less than was asked for.
  const chunkFrames = 2 ** Math.max(5, Math.ceil(Math.log2((bufferMs * sampleRate) / 2000)));
  const options = {
    deviceId: device.id,
    sampleRate,
    channelCount: channels,
    sampleFormat: naudiodon.SampleFormatFloat32,
    framesPerBuffer: chunkFrames,
    highwaterMark: chunkFrames * channels * Float32Array.BYTES_PER_ELEMENT,
    maxQueue: QUEUE_LENGTHS[direction],
    closeOnError: false,
  };
  const stream = naudiodon.AudioIO(direction === 'input' ? { inOptions: options } : { outOptions: options });
  stream.start();
  return { stream, name: device.name, format, chunkFrames, watch: (work) => watch(work, device, bufferMs) };
}

function watch<Result>(work: Promise<Result>, device: FoundDevice, bufferMs: number): Promise<Result> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(vanishedError(describe(device.name))), VANISHED_MS + 2 * bufferMs);
    work.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}

function load(): Naudiodon {
  try {
    return packageRequire()('naudiodon');
  } catch (error) {
    const remedy = 'Install a C++ compiler and run "npm install naudiodon@npm:naudiodon2".';
    throw deviceError(
      `microphone() and speakers() need the native addon or naudiodon, and neither loaded (${messageOf(error).split('\n')[0]}). ${remedy}`,
    );
  }
}

function devicesOf(naudiodon: Naudiodon): FoundDevice[] {
  const { defaultHostAPI, HostAPIs } = naudiodon.getHostAPIs();
  return naudiodon.getDevices().map((device) => ({
    id: device.id,
    index: device.id,
    name: device.name,
    hostApi: device.hostAPIName,
    inputChannels: device.maxInputChannels,
    outputChannels: device.maxOutputChannels,
    sampleRate: device.defaultSampleRate,
    defaultInput: device.id === HostAPIs[defaultHostAPI]?.defaultInput,
    defaultOutput: device.id === HostAPIs[defaultHostAPI]?.defaultOutput,
    hostDefaultInput: HostAPIs.some(({ defaultInput }) => defaultInput === device.id),
    hostDefaultOutput: HostAPIs.some(({ defaultOutput }) => defaultOutput === device.id),
    leastBufferSeconds: Math.max(device.defaultLowInputLatency, device.defaultLowOutputLatency),
  }));
}
