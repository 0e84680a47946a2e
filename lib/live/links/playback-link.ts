import { setTimeout as sleep } from 'node:timers/promises';
import type { Format } from '../../base/audio.ts';
import { describe } from '../../base/errors.ts';
import { interleave, slicePlanes } from '../../base/planes.ts';
import { openAudio } from '../../files/source.ts';
import type { Playback } from '../binding.ts';
import { vanishedError } from '../choose-device.ts';
import { bufferMsFor } from '../host-apis.ts';
import { findDevices, requirePortAudio } from '../portaudio.ts';
import { POLL_MS, StallWatch } from '../watches/stall-watch.ts';
import type { DeviceRequest, Link, Listener } from './link.ts';
import { openStream, speakerChannels } from './open-stream.ts';
import { PlaybackSource } from './playback-source.ts';

/** How far ahead a file is read: enough to ride out a busy event loop, little enough that `set()` is soon heard. */
const READ_AHEAD_SECONDS = 0.3;
/** Silence that pushes the last of the audio through buffers which the driver does not report. */
const RUN_OUT_SECONDS = 0.1;
const PIECE_FRAMES = 4096;

interface OpenPlayback {
  playback: Playback;
  name: string;
  channels: number;
  bufferSeconds: number;
}

/** The addon's speakers. */
export class PlaybackLink implements Link {
  readonly #request: DeviceRequest;
  readonly #listener: Listener;
  readonly #source = new PlaybackSource(() => this.#listener.tell({ kind: 'wantsMore' }));
  readonly #closer = new AbortController();
  #open: OpenPlayback | undefined;
  #timer: NodeJS.Timeout | undefined;
  #told = { underflows: 0, skippedFrames: 0 };

  constructor(request: DeviceRequest, listener: Listener) {
    this.#request = request;
    this.#listener = listener;
    if (request.pcm) this.#openFor(request.pcm);
    this.#play().catch((error) => this.#closer.signal.aborted || listener.fail(error));
  }

  send(bytes: Uint8Array | null): void {
    this.#source.accept(bytes, this.#request.live);
  }

  close(): void {
    this.#closer.abort();
    clearInterval(this.#timer);
    this.#source.destroy();
    this.#open?.playback.close();
  }

  async #play(): Promise<void> {
    const source = await openAudio(this.#source, { raw: this.#request.pcm });
    try {
      this.#closer.signal.throwIfAborted();
      const { sampleRate } = source.format;
      const { playback, channels, bufferSeconds } = this.#open ?? this.#openFor(source.format);
      const mostFrames = this.#request.live ? Infinity : (READ_AHEAD_SECONDS + bufferSeconds) * sampleRate;
      for await (const block of source.blocks) {
        for (const piece of slicePlanes(block, PIECE_FRAMES)) {
          const samples = interleave(piece, channels);
          while (playback.poll().queuedFrames > mostFrames || !playback.write(samples)) await this.#pause();
        }
      }
      await this.#runOut(playback, sampleRate);
    } finally {
      await source.close();
    }
    this.#listener.tell({ kind: 'played' });
  }

  async #runOut(playback: Playback, sampleRate: number): Promise<void> {
    playback.end();
    while (playback.poll().queuedFrames > 0) await this.#pause();
    const news = playback.poll();
    const lastFrame = news.frames + (news.deviceSeconds + RUN_OUT_SECONDS) * sampleRate;
    while (playback.poll().frames < lastFrame) await this.#pause();
  }

  #pause(): Promise<void> {
    return sleep(POLL_MS, undefined, { signal: this.#closer.signal });
  }

  #openFor(format: Format): OpenPlayback {
    const { buffer, live } = this.#request;
    const addon = requirePortAudio('speakers()');
    const open = openStream(
      findDevices(addon),
      this.#request,
      format,
      (device) => [speakerChannels(device, format.channels)],
      (device, channels) => {
        const bufferSeconds = bufferMsFor([device], buffer) / 1000;
        const wish = { output: { ...device, channels }, sampleRate: format.sampleRate, bufferSeconds, live };
        return { playback: new addon.Playback(wish), name: device.name, channels, bufferSeconds };
      },
    );
    const stall = new StallWatch();
    this.#timer = setInterval(() => this.#poll(open, stall), POLL_MS);
    this.#open = open;
    return open;
  }

  #poll({ playback, name }: OpenPlayback, stall: StallWatch): void {
    const [before, news] = [this.#told, playback.poll()];
    this.#told = news;
    for (let count = before.underflows; count < news.underflows; count++) this.#listener.tell({ kind: 'underflow' });
    const frames = news.skippedFrames - before.skippedFrames;
    if (frames > 0) this.#listener.tell({ kind: 'loss', frames });
    if (stall.hasVanished(news.frames)) this.#listener.fail(vanishedError(describe(name)));
  }
}
