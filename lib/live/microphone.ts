import { Readable } from 'node:stream';
import { emitWarning } from '../base/host.ts';
import { bytesPerFrame, checkPcmFormat, type PcmFormat } from '../base/pcm.ts';
import { PcmDecoder } from '../files/pcm/decoder.ts';
import { WavEncoder } from '../files/wav/encoder.ts';
import { checkOptions, type Given } from '../job/check.ts';
import { markLive } from '../streams/liveness.ts';
import { Backlog } from './backlog.ts';
import { type DeviceRequest, type FromDevice, type Link, splitFormat } from './links/link.ts';
import { openLink } from './links/open-link.ts';
import { MICROPHONE_OPTIONS } from './options.ts';

const WAV_FORMAT: PcmFormat = { sampleRate: 48_000, channels: 1, encoding: 's16le' };

export type MicrophoneOptions = Partial<PcmFormat> & Given<typeof MICROPHONE_OPTIONS>;

/** The microphone, as samples of the given format, or without one as a WAV file. It opens at the first read. */
export const microphone = (options?: MicrophoneOptions): Microphone => new Microphone(options);

/**
 * A reader that stalls for half a second starts to lose the oldest audio, and `loss` is emitted with the frames.
 * `warning` is emitted, with a message, if the input is silent.
 */
export class Microphone extends Readable {
  lostFrames = 0;
  readonly #request: DeviceRequest;
  readonly #frameBytes: number;
  readonly #backlog = new Backlog();
  readonly #taps: ((bytes: Uint8Array) => void)[] = [];
  #link: Link | undefined;
  #isWanted = false;
  #hasStopped = false;

  /** @internal */
  constructor(given: unknown) {
    // What waits in the stream's own buffer is a delay that cannot be shed.
    super({ highWaterMark: 1 });
    const [format, options] = splitFormat(given);
    const wish = checkOptions(MICROPHONE_OPTIONS, options);
    const pcm = format ? checkPcmFormat(format) : WAV_FORMAT;
    this.#request = { ...wish, direction: 'input', pcm, live: true };
    this.#frameBytes = bytesPerFrame(pcm);
    if (!format) this.push(new WavEncoder(pcm, { seekable: false }).header());
    markLive(this);
  }

  /** Closes the device and ends the stream, so that a pipeline finishes in good order. */
  stop(): void {
    if (this.#hasStopped || this.destroyed) return;
    this.#hasStopped = true;
    void this.#link?.close();
    if (this.#backlog.bytes > 0) this.push(this.#backlog.take(Infinity));
    this.push(null);
  }

  override _read(): void {
    this.#link ??= openLink(this.#request, {
      tell: (message) => this.#receive(message),
      fail: (error) => this.destroy(error),
    });
    this.#isWanted = true;
    this.#deliver();
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    void Promise.resolve(this.#link?.close()).then(() => done(error));
  }

  #receive(message: FromDevice): void {
    if (message.kind === 'loss') this.#lose(message.frames);
    if (message.kind === 'warning' && !this.emit('warning', message.message)) emitWarning(message.message);
    if (message.kind !== 'audio') return;
    this.#lose(this.#backlog.shed(0) / this.#frameBytes);
    this.#backlog.push(message.bytes);
    this.#deliver();
  }

  /** @internal Shows a listener the first channel of all that is read from now on. */
  tap(listener: (samples: Float32Array, sampleRate: number) => void): void {
    const decoder = new PcmDecoder(this.#request.pcm as PcmFormat);
    this.#taps.push((bytes) => listener(decoder.push(bytes)[0], decoder.format.sampleRate));
  }

  #deliver(): void {
    if (!this.#isWanted || this.#backlog.bytes === 0) return;
    this.#isWanted = false;
    const bytes = this.#backlog.take(Infinity);
    for (const tap of this.#taps) tap(bytes);
    this.push(bytes);
  }

  #lose(frames: number): void {
    this.lostFrames += frames;
    if (frames > 0) this.emit('loss', frames);
  }
}
