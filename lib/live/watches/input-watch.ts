import { describe } from '../../base/errors.ts';
import type { Spell } from '../../job/types.ts';

const WINDOW_SECONDS = 1;
const DIGITAL_SILENCE_WINDOWS = 3;
/** One loud window may be a plug going in. */
const TELLING_WINDOWS = 2;
/** Peaks: -50 dB is above the noise of an empty socket, and -34 dB is below a voice. */
const [SILENT_PEAK, SOUNDING_PEAK] = [0.003, 0.02];

interface WatchedInput {
  name: string;
  sampleRate: number;
  /** The first that is used, from 1, and how many are. */
  inputChannel: number;
  channels: number;
  spell?: Spell;
}

/** Listens to all the channels of an input, for the two common reasons why a singer hears nothing. */
export class InputWatch {
  readonly #input: WatchedInput;
  #peaks: number[] = [];
  #windowStart = 0;
  /** Counts of windows. The first is undefined once there has been any sound at all. */
  #empty: number | undefined = 0;
  #heard = 0;
  #elsewhere = 0;

  constructor(input: WatchedInput) {
    this.#input = input;
  }

  /** Takes each channel's peak since the last call, and the frames since the start. Returns each hint only once. */
  hear(peaks: ArrayLike<number>, frames: number): string | undefined {
    const held = Array.from(peaks, (peak, channel) => Math.max(peak, this.#peaks[channel] ?? 0));
    this.#peaks = held;
    if (frames - this.#windowStart < WINDOW_SECONDS * this.#input.sampleRate) return undefined;
    this.#windowStart = frames;
    this.#peaks = [];
    return this.#digitalSilence(held) ?? this.#wrongChannel(held);
  }

  #digitalSilence(peaks: number[]): string | undefined {
    if (peaks.some((peak) => peak > 0)) this.#empty = undefined;
    if (this.#empty === undefined || ++this.#empty !== DIGITAL_SILENCE_WINDOWS) return undefined;
    const access = 'on macOS, allow the terminal in System Settings, Privacy & Security, Microphone';
    return `the microphone ${describe(this.#input.name)} gives only digital silence. It may be muted, or this program may have no permission to use it: ${access}.`;
  }

  #wrongChannel(peaks: number[]): string | undefined {
    const { name, inputChannel, channels, spell = String } = this.#input;
    if (this.#heard >= TELLING_WINDOWS) return undefined;
    if (Math.max(...peaks.slice(inputChannel - 1, inputChannel - 1 + channels)) > SILENT_PEAK) {
      this.#heard++;
      return undefined;
    }
    const loudest = Math.max(...peaks);
    if (loudest < SOUNDING_PEAK || ++this.#elsewhere !== TELLING_WINDOWS) return undefined;
    const other = peaks.indexOf(loudest) + 1;
    return `input channel ${inputChannel} of ${describe(name)} is silent, but channel ${other} has sound. Try ${spell('inputChannel')} ${other}.`;
  }
}
