// The options of devices.

import { BLOCK_OPTIONS, type Declarations } from '../job/declarations.ts';
import { flag, number, numberOrName, path, plain, wholeNumber } from '../job/kinds.ts';
import { DEFAULT_BUFFER_MS } from './host-apis.ts';

export const DEVICE_OPTIONS = {
  input: {
    kind: numberOrName,
    value: 'DEVICE',
    fixed: true,
    help: "by number or part of a name (default: the system's)",
  },
  output: {
    kind: numberOrName,
    value: 'DEVICE',
    fixed: true,
    help: "by number or part of a name (default: the system's)",
  },
  inputChannel: {
    kind: wholeNumber(1, 256),
    value: 'N',
    default: 1,
    fixed: true,
    help: "which of an interface's inputs the microphone is in",
  },
  hostApi: {
    kind: plain<string>('a name, such as "ALSA" or "WASAPI"', (value) => typeof value === 'string' && /\w/.test(value)),
    value: 'NAME',
    fixed: true,
    help: "which of PortAudio's drivers, such as JACK or WASAPI (default: the one with the least delay)",
  },
  buffer: {
    kind: number(1, 1000),
    value: 'MS',
    fixed: true,
    help: `each device's buffering; more is safer, less is sooner (default: ${DEFAULT_BUFFER_MS}; more under MME and DirectSound)`,
  },
  sampleRate: {
    kind: BLOCK_OPTIONS.sampleRate.kind,
    value: 'HZ',
    fixed: true,
    help: 'the rate to run at (default: one that both devices take)',
  },
  feedbackGuard: {
    kind: flag,
    default: true,
    fixed: true,
    help: 'the guard that turns the voice down when it howls through a loudspeaker',
  },
  record: { kind: path, value: 'FILE', fixed: true, help: 'saves what the speakers play' },
  recordDry: {
    kind: path,
    value: 'FILE',
    fixed: true,
    help: 'saves the microphone as it was sung, lined up with the tuned take',
  },
  force: { kind: flag, default: false, fixed: true, help: 'keeps no .bak of a file that a recording replaces' },
} satisfies Declarations;

const DEVICE_STREAM_OPTIONS = {
  device: DEVICE_OPTIONS.input,
  hostApi: DEVICE_OPTIONS.hostApi,
  buffer: DEVICE_OPTIONS.buffer,
} satisfies Declarations;

export const MICROPHONE_OPTIONS = {
  ...DEVICE_STREAM_OPTIONS,
  inputChannel: DEVICE_OPTIONS.inputChannel,
} satisfies Declarations;

export const SPEAKERS_OPTIONS = {
  ...DEVICE_STREAM_OPTIONS,
  feedbackGuard: DEVICE_OPTIONS.feedbackGuard,
  live: {
    kind: flag,
    fixed: true,
    help: 'skips audio rather than fall behind (default: when piped from a microphone)',
  },
} satisfies Declarations;
