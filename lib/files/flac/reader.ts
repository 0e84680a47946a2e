import { checkLimits } from '../../base/audio.ts';
import type { Block } from '../../base/pcm.ts';
import type { ByteInput } from '../bytes/byte-input.ts';
import type { Decoding, Warn } from '../codec/decoding.ts';
import {
  type AudioFormat,
  cutOffWarning,
  formatChangeError,
  MAX_DAMAGED_PARTS,
  tooDamagedError,
} from '../codec/format.ts';
import type { FoundTags } from '../codec/found-tags.ts';
import { Gaps } from '../codec/gaps.ts';
import { BlockAssembler } from './block-assembler.ts';
import { crc16, type Failure, type Frame, FrameDecoder } from './frame-decoder.ts';
import { channelMaskIn, readMetadata, type StreamInfo } from './metadata.ts';

const ENCODINGS = ['s8', 's16le', 's24le', 's32le'] as const;
const WINDOW_BYTES = 2 ** 18;
/** Twice the largest frame when it is not compressed at all. */
const MAX_FRAME_BYTES = 2 ** 22;

export async function openFlac(input: ByteInput, tags: FoundTags, warn: Warn): Promise<Decoding> {
  const info = await readMetadata(input, tags);
  const { sampleRate, channels, bits, frames } = info;
  const format: AudioFormat = { sampleRate, channels, encoding: ENCODINGS[Math.ceil(bits / 8) - 1] };
  checkLimits(input.name, format);
  if (frames) format.frames = frames;
  const channelMask = channelMaskIn(tags);
  if (channelMask !== undefined) format.channelMask = channelMask;
  return { format, blocks: new FlacStream(input, info).blocks(warn) };
}

class FlacStream {
  readonly #input: ByteInput;
  readonly #info: StreamInfo;
  readonly #decoder: FrameDecoder;
  readonly #assembler: BlockAssembler;
  readonly #gaps: Gaps;
  #last: Frame | undefined;
  /** Old encoders numbered frames of varying size by their samples, and said so only through the block sizes. */
  #countsSamples: boolean;
  #frames = 0;
  /** Why the frame after the last good one could not be read. */
  #failure: Failure | undefined;
  #damagedFrames = 0;

  constructor(input: ByteInput, info: StreamInfo) {
    this.#input = input;
    this.#info = info;
    this.#decoder = new FrameDecoder(info);
    this.#assembler = new BlockAssembler(info);
    this.#gaps = new Gaps(input.name, info);
    this.#countsSamples = info.minBlockFrames !== info.maxBlockFrames;
  }

  async *blocks(warn: Warn): AsyncGenerator<Block> {
    for (let seenBytes = 0, isLast = false; !isLast; ) {
      const window = await this.#nextWindow(seenBytes);
      isLast = window.length <= seenBytes;
      const used = yield* this.#decodeWindow(window, isLast);
      await this.#input.skip(used);
      seenBytes = window.length - used;
    }
    yield* this.#finish(warn);
  }

  /**
   * A frame does not state its size. So after `seenBytes` that were too few for one, this waits until the checksum so far
   * comes to 0, as it does at the end of a frame, or until they have doubled. It gives no more of them at the end.
   */
  async #nextWindow(seenBytes: number): Promise<Uint8Array> {
    for (let [checked, crc, least] = [0, 0, seenBytes + 1]; ; ) {
      const window = await this.#input.peek(least, Math.max(WINDOW_BYTES, 2 * seenBytes));
      if (window.length < least || window.length >= 2 * seenBytes) return window;
      crc = crc16(window.subarray(checked, Math.max(checked, seenBytes)), crc);
      for (checked = Math.max(checked, seenBytes); checked < window.length; ) {
        crc = crc16(window.subarray(checked, ++checked), crc);
        if (crc === 0) return window;
      }
      least = window.length + 1;
    }
  }

  /** Returns how many bytes it has dealt with. */
  *#decodeWindow(window: Uint8Array, isLast: boolean): Generator<Block, number> {
    this.#decoder.load(window);
    let at = 0;
    while (at < window.length) {
      const frame = this.#decoder.decode(at);
      if (frame === 'short' && !isLast && window.length - at < MAX_FRAME_BYTES) break;
      if (typeof frame === 'string') {
        this.#noteFailure(frame);
        const nextSync = window.indexOf(0xff, at + 1);
        at = nextSync < 0 ? window.length : nextSync;
      } else {
        yield* this.#accept(frame);
        at = frame.end;
      }
    }
    yield this.#assembler.take();
    return at;
  }

  #noteFailure(failure: Failure): void {
    this.#failure ??= failure;
    if (failure !== 'absent' && ++this.#damagedFrames > MAX_DAMAGED_PARTS)
      throw tooDamagedError(this.#input.name, 'frames');
  }

  *#accept(frame: Frame): Generator<Block> {
    const { channels, sampleRate, bits } = this.#info;
    if (frame.channels !== channels || frame.sampleRate !== sampleRate || frame.bits > bits)
      throw formatChangeError(this.#input.name);
    const missing = this.#missingBefore(frame);
    this.#gaps.isDamaged ||= this.#failure !== undefined || missing > 0;
    if (missing > 0 || this.#assembler.isFull) yield this.#assembler.take();
    if (missing > 0) yield* this.#fill(missing);
    this.#assembler.add(this.#decoder.samples, frame);
    this.#frames += frame.length;
    this.#gaps.soundFrames += frame.length;
    this.#last = frame;
    this.#failure = undefined;
  }

  #missingBefore({ number, isVariable }: Frame): number {
    const last = this.#last;
    if (last && number === last.number + 1 && last.length > 1) this.#countsSamples = false;
    const countsSamples = isVariable || this.#countsSamples;
    if (last) return countsSamples ? number - last.number - last.length : (number - last.number - 1) * last.length;
    // A stream that was cut from a longer one may begin with any number.
    return this.#failure ? number * (countsSamples ? 1 : this.#info.maxBlockFrames) : 0;
  }

  *#fill(frames: number): Generator<Block> {
    for (const silence of this.#gaps.fill(frames)) {
      this.#frames += silence[0].length;
      yield silence;
    }
  }

  *#finish(warn: Warn): Generator<Block> {
    const { name } = this.#input;
    const { frames: declared = 0, maxBlockFrames, sampleRate, md5 } = this.#info;
    const missing = declared - this.#frames;
    const isLastFrameDamaged = this.#failure && this.#failure !== 'short' && missing > 0 && missing <= maxBlockFrames;
    if (isLastFrameDamaged) {
      this.#gaps.isDamaged = true;
      yield* this.#fill(missing);
    }
    const damage = this.#gaps.warning;
    if (damage) warn(damage);
    if (this.#frames < declared) warn(cutOffWarning(name, this.#frames, declared, sampleRate));
    else if (declared === 0 && this.#failure === 'short') warn(`${name} is cut off. Using what is there.`);
    else if (!damage && md5 && this.#assembler.signature().some((byte, at) => byte !== md5[at]))
      warn(`${name} does not match its own MD5 checksum, so it may be damaged. Using it as it is.`);
  }
}
