// What binding/ exports for live audio.
import type { Config, Settings } from '../engine/core.ts';

export interface Device {
  /** It stays the same while other devices are busy, so the numbers may have gaps. */
  id: number;
  name: string;
  /** Such as ALSA, Core Audio or WASAPI. */
  hostApi: string;
  inputChannels: number;
  outputChannels: number;
  /** The device's own rate. It may take others. */
  sampleRate: number;
  defaultInput: boolean;
  defaultOutput: boolean;
}

export interface FoundDevice extends Device {
  /** PortAudio's own number for it, at this moment. */
  index: number;
  hostDefaultInput: boolean;
  hostDefaultOutput: boolean;
  leastBufferSeconds: number;
}

export interface Survey {
  devices: Omit<FoundDevice, 'id'>[];
  /** All that ALSA's configuration defines, whether or not they open now. */
  alsaNames: string[];
}

/** A device, and how many of its channels to open. */
type Endpoint = Pick<FoundDevice, 'index' | 'name' | 'hostApi'> & { channels: number };

export interface DuplexRequest {
  input: Endpoint;
  output: Endpoint;
  /** From 0. */
  inputChannel: number;
  bufferSeconds: number;
  shareClock: boolean;
  record: boolean;
  /** The recording has the input too, as its last channel. */
  dry: boolean;
  backing: boolean;
  /** Against feedback. */
  guards: boolean;
  /** The backing is taken out of the input. */
  cancels: boolean;
}

export interface Duplex {
  use(settings: Settings): void;
  /** Interleaved for the output's channels. Returns false, and takes none, if they do not fit yet. */
  addBacking(samples: Float32Array): boolean;
  /** The readings and the interleaved recording since the last call, and the counts since the start. */
  poll(): {
    readings: Float64Array;
    recording: Float32Array;
    /** Of each channel of the input device. */
    peaks: Float32Array;
    inputFrames: number;
    frames: number;
    backingStartFrame: number;
    dropouts: number;
    hasLimited: boolean;
    hasFedBack: boolean;
    unrecordedFrames: number;
  };
  /** The delay that the two devices report now, and the one that they reckoned on when they opened. */
  deviceSeconds(): number;
  promisedSeconds(): number;
  /** Stops and starts the devices, which empties their buffers. */
  restart(): void;
  close(): void;
}

/** Each call takes what has gathered since the last. */
export interface Capture {
  /** Interleaved. */
  take(): Float32Array;
  takePeaks(): Float32Array;
  takeLostFrames(): number;
  close(): void;
}

export interface Playback {
  /** Interleaved. Returns false, and takes none, if they do not fit yet. */
  write(samples: Float32Array): boolean;
  /** The counts are from the start. */
  poll(): { queuedFrames: number; frames: number; underflows: number; skippedFrames: number; deviceSeconds: number };
  end(): void;
  close(): void;
}

interface StreamRequest {
  sampleRate: number;
  bufferSeconds: number;
}

export interface LiveAddon {
  Capture: new (
    request: StreamRequest & { input: Endpoint; inputChannel: number; channels: number },
    onAudio: () => void,
  ) => Capture;
  Playback: new (request: StreamRequest & { output: Endpoint; live: boolean }) => Playback;
  Live: new (request: DuplexRequest, config: Config, settings: Settings) => Duplex;
  /** Takes the first of these libraries that loads. */
  loadPortAudio(paths: string[]): boolean;
  surveyDevices(): Survey;
}
