import { Writable } from 'node:stream';
import { emitWarning } from '../base/host.ts';
import { checkPcmFormat, type PcmFormat } from '../base/pcm.ts';
import { hasText } from '../files/bytes/bytes.ts';
import { checkOptions, type Given } from '../job/check.ts';
import { isLive, originOf } from '../streams/liveness.ts';
import { type DeviceRequest, type FromDevice, type Link, splitFormat } from './links/link.ts';
import { openLink } from './links/open-link.ts';
import { SPEAKERS_OPTIONS } from './options.ts';
import { StreamGuard } from './stream-guard.ts';

export type SpeakersOptions = Partial<PcmFormat> & Given<typeof SPEAKERS_OPTIONS>;

/** The speakers, for samples of the given format, or without one for an audio file. They open when sound is coming. */
export const speakers = (options?: SpeakersOptions): Speakers => new Speakers(options);

/**
 * Emits `underflow` when it had to play silence, `loss` with the frames of live audio that it skipped to catch up, and
 * `warning` with a message when it turns feedback down.
 */
export class Speakers extends Writable {
  underflows = 0;
  lostFrames = 0;
  readonly #request: DeviceRequest;
  #link: Link | undefined;
  readonly #isLive: boolean | undefined;
  /** It is decided at the first write, and is then false where there is none. */
  #guard: StreamGuard | false | undefined;
  #source: object | undefined;
  #waiting: (() => void) | undefined;

  /** @internal */
  constructor(given: unknown) {
    super();
    const [format, options] = splitFormat(given);
    const { live, feedbackGuard, ...wish } = checkOptions(SPEAKERS_OPTIONS, options);
    const pcm = format ? checkPcmFormat(format) : undefined;
    this.#request = { ...wish, direction: 'output', pcm, live: live ?? false };
    this.#isLive = live;
    if (!feedbackGuard) this.#guard = false;
    this.once('pipe', (source) => {
      this.#source = source;
      // Opening beside the microphone, and not after it, keeps the first of the singing.
      if ((live ?? isLive(source)) && pcm && !this.destroyed) this.#open();
    });
  }

  override _write(chunk: Buffer, _encoding: BufferEncoding, done: (error?: Error) => void): void {
    this.#guard ??= this.#guardFor(chunk);
    let bytes: Uint8Array | undefined = chunk;
    try {
      if (this.#guard) [bytes, this.#request.pcm] = [this.#guard.push(chunk), this.#guard.format];
    } catch (error) {
      done(error as Error);
      return;
    }
    if (!this.#isLiveNow) this.#waiting = done;
    if (bytes) this.#open().send?.(bytes);
    if (this.#isLiveNow) done();
  }

  /** Finishes when the last sample has been played. */
  override _final(done: () => void): void {
    this.#link?.send?.(null);
    if (this.#link) this.#waiting = done;
    else done();
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    void Promise.resolve(this.#link?.close()).then(() => done(error));
  }

  /** It is settled when the device opens, and no sooner, because a chain may be piped from its far end. */
  get #isLiveNow(): boolean {
    return this.#link ? this.#request.live : (this.#isLive ?? isLive(this.#source ?? this));
  }

  #guardFor(first: Buffer): StreamGuard | false {
    const { pcm } = this.#request;
    const origin = originOf(this.#source ?? this);
    const warn = (message: string): void => void (this.emit('warning', message) || emitWarning(message));
    return this.#isLiveNow && (Boolean(pcm) || hasText(first, 0, 'RIFF')) && new StreamGuard(pcm, origin, warn);
  }

  #open(): Link {
    if (this.#link) return this.#link;
    this.#request.live = this.#isLiveNow;
    this.#link = openLink(this.#request, {
      tell: (message) => this.#receive(message),
      fail: (error) => this.destroy(error),
    });
    return this.#link;
  }

  #receive(message: FromDevice): void {
    if (message.kind === 'underflow') {
      this.emit('underflow', ++this.underflows);
    } else if (message.kind === 'loss') {
      this.lostFrames += message.frames;
      this.emit('loss', message.frames);
    } else {
      const done = this.#waiting;
      this.#waiting = undefined;
      done?.();
    }
  }
}
