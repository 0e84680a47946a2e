import type { Block, PcmFormat } from '../base/pcm.ts';
import { FEEDBACK_WARNING, FeedbackGuard } from '../engine/js/feedback/feedback-guard.ts';
import { PcmDecoder } from '../files/pcm/decoder.ts';
import { PcmEncoder } from '../files/pcm/encoder.ts';
import { WavDecoder } from '../files/wav/decoder.ts';
import { Microphone } from './microphone.ts';

/** More of the microphone than this is never on its way through a live pipeline. */
const MOST_WAITING_SECONDS = 0.6;

/** Guards the bytes on their way to speakers against feedback. They are samples of a known format, or a WAV file. */
export class StreamGuard {
  readonly #decoder: PcmDecoder | WavDecoder;
  readonly #warn: (message: string) => void;
  #guard: FeedbackGuard | undefined;
  #encoder: PcmEncoder | undefined;
  #heard = new Float32Array();

  /** Without a microphone as the `origin`, the output has to stand in for what was heard. */
  constructor(pcm: PcmFormat | undefined, origin: object | undefined, warn: (message: string) => void) {
    this.#decoder = pcm ? new PcmDecoder(pcm) : new WavDecoder({ name: 'the input' });
    this.#warn = warn;
    if (!(origin instanceof Microphone)) return;
    origin.tap((samples, sampleRate) => {
      if (sampleRate !== this.format?.sampleRate) return;
      const joined = new Float32Array(this.#heard.length + samples.length);
      joined.set(this.#heard);
      joined.set(samples, this.#heard.length);
      this.#heard = joined.subarray(-MOST_WAITING_SECONDS * sampleRate);
    });
  }

  /** Of what `push` returns, once that is known. */
  get format(): PcmFormat | undefined {
    const { format } = this.#decoder;
    return format && { sampleRate: format.sampleRate, channels: format.channels, encoding: format.encoding };
  }

  /** Returns headerless samples, if any have come. */
  push(bytes: Uint8Array): Uint8Array | undefined {
    const block = this.#decoder.push(bytes)?.map((plane) => plane.slice());
    const { format } = this;
    if (!block || !format) return undefined;
    this.#guard ??= new FeedbackGuard(format.sampleRate);
    this.#encoder ??= new PcmEncoder(format);
    const { hasActed } = this.#guard;
    this.#guard.process(this.#takeHeard(block), block);
    if (this.#guard.hasActed && !hasActed) this.#warn(FEEDBACK_WARNING);
    return this.#encoder.encode(block);
  }

  #takeHeard([played]: Block): Float32Array {
    if (this.#heard.length < played.length) return played;
    const heard = this.#heard.subarray(0, played.length);
    this.#heard = this.#heard.subarray(played.length);
    return heard;
  }
}
