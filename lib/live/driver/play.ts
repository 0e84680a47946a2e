import type { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { bytesPerFrame } from '../../base/pcm.ts';
import { PcmEncoder } from '../../files/pcm/encoder.ts';
import { type AudioSource, openAudio } from '../../files/source.ts';
import { Backlog } from '../backlog.ts';
import type { DeviceRequest } from '../links/link.ts';
import { type OpenDevice, openDevice } from './naudiodon.ts';
import { tell } from './parent.ts';

/** How far ahead a file is read: enough to ride out a busy parent, little enough that `set()` is soon heard. */
const READ_AHEAD_SECONDS = 0.3;
/** Silence that pushes the last of the audio through the driver's own buffers. */
const RUN_OUT_SECONDS = 0.2;

/** Plays what the parent sends, and silence whenever there is nothing: naudiodon stalls its driver if it runs dry. */
export async function play(request: DeviceRequest, input: Readable): Promise<void> {
  const source = await openAudio(input, { raw: request.pcm });
  const player = new DevicePlayer(openDevice(request, source.format), request.live);
  await Promise.all([player.fill(source), player.drain()]);
  tell({ kind: 'played' });
}

class DevicePlayer {
  readonly #device: OpenDevice;
  readonly #isLive: boolean;
  readonly #backlog = new Backlog();
  readonly #frameBytes: number;
  readonly #chunkBytes: number;
  #hasEnded = false;

  constructor(device: OpenDevice, isLive: boolean) {
    this.#device = device;
    this.#isLive = isLive;
    this.#frameBytes = bytesPerFrame(device.format);
    this.#chunkBytes = device.chunkFrames * this.#frameBytes;
  }

  async fill(source: AudioSource): Promise<void> {
    const { format } = this.#device;
    const encoder = new PcmEncoder(format);
    const mostBytes = READ_AHEAD_SECONDS * format.sampleRate * this.#frameBytes + 2 * this.#chunkBytes;
    for await (const block of source.blocks) {
      this.#backlog.push(encoder.encode(block.length < format.channels ? [block[0], block[0]] : block));
      while (!this.#isLive && this.#backlog.bytes > mostBytes) await sleep(10);
    }
    this.#hasEnded = true;
  }

  async drain(): Promise<void> {
    const backlog = this.#backlog;
    let isFlowing = false;
    let hasPlayed = false;
    while (!this.#hasEnded || backlog.bytes > 0) {
      if (this.#isLive && !this.#hasEnded) this.#catchUp(hasPlayed);
      // After running dry it waits for a spare chunk, or it would run dry again at the next small delay.
      const isReady: boolean = this.#hasEnded || backlog.bytes >= (isFlowing ? 1 : 2) * this.#chunkBytes;
      if (isFlowing && !isReady) tell({ kind: 'underflow' });
      isFlowing = isReady;
      hasPlayed ||= isReady;
      await this.#write(backlog.take(isReady ? this.#chunkBytes : 0));
    }
    const { format, chunkFrames } = this.#device;
    for (let frames = 0; frames < RUN_OUT_SECONDS * format.sampleRate + 4 * chunkFrames; frames += chunkFrames) {
      await this.#write(Buffer.alloc(0));
    }
  }

  /** What was sung while the device was opening is dropped too, but is no loss. */
  #catchUp(hasPlayed: boolean): void {
    if (!hasPlayed) this.#backlog.take(this.#backlog.bytes - 2 * this.#chunkBytes);
    const frames = this.#backlog.shed(this.#chunkBytes) / this.#frameBytes;
    if (frames > 0) tell({ kind: 'loss', frames });
  }

  /** Fills the chunk out with silence. */
  #write(bytes: Buffer): Promise<void> {
    const chunk = Buffer.concat([bytes], this.#chunkBytes);
    const { stream, watch } = this.#device;
    return watch(new Promise((resolve, reject) => stream.write(chunk, (error) => (error ? reject(error) : resolve()))));
  }
}
