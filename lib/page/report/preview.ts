import type { Planes } from '../../base/planes.ts';
import type { FileEncoder } from '../../files/codec/format.ts';
import { createMp3Encoder } from '../../files/mp3/encoder.ts';
import { MP3_SAMPLE_RATES } from '../../files/mp3/frame.ts';
import { mixDown, type SizedFormat, secondsOf } from './samples.ts';

/** Longer takes give up some fidelity, so that the page of a song is quick to make and still fits in an email. */
const GRADES = [
  { upToSeconds: 120, leastRate: 44_100, monoKbps: 128, stereoKbps: 160 },
  { upToSeconds: 480, leastRate: 16_000, monoKbps: 48, stereoKbps: 96 },
  { upToSeconds: Infinity, leastRate: 16_000, monoKbps: 40, stereoKbps: 64 },
];
/** MP3 goes no higher at the lowest sample rates. */
const LOW_RATE = { belowHz: 16_000, kbps: 64 };

const gradeOf = (outline: SizedFormat) => GRADES.filter(({ upToSeconds }) => secondsOf(outline) <= upToSeconds)[0];

/** By how much a recording's rate is best divided for its preview. Encoding takes time in proportion to the rate. */
export function decimationFor(outline: SizedFormat): number {
  const { sampleRate } = outline;
  const rates = MP3_SAMPLE_RATES.filter((rate) => rate >= gradeOf(outline).leastRate && sampleRate % rate === 0);
  return sampleRate / Math.min(sampleRate, ...rates);
}

/** Makes an MP3 of a recording as it passes. */
export class Preview {
  readonly #encoder: FileEncoder;
  readonly #packets: Uint8Array[] = [];

  static async create(outline: SizedFormat): Promise<Preview> {
    const { sampleRate } = outline;
    const { monoKbps, stereoKbps } = gradeOf(outline);
    const [channels, kbps] = outline.channels === 2 ? [2, stereoKbps] : [1, monoKbps];
    const mostKbps = sampleRate < LOW_RATE.belowHz ? LOW_RATE.kbps : kbps;
    return new Preview(await createMp3Encoder({ sampleRate, channels, encoding: 'f32le' }, Math.min(kbps, mostKbps)));
  }

  private constructor(encoder: FileEncoder) {
    this.#encoder = encoder;
  }

  add(block: Planes): void {
    this.#packets.push(this.#encoder.encode(block.length > 2 ? [mixDown(block)] : [...block]));
  }

  /** Returns it as a data URL. */
  finish(): string {
    const last = this.#encoder.end();
    const bytes = Buffer.concat([this.#encoder.finalHeader(), ...this.#packets.splice(0), last]);
    return `data:audio/mpeg;base64,${bytes.toString('base64')}`;
  }
}
