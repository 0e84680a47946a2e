import { checkLimits } from '../../base/audio.ts';
import { IntonateError } from '../../base/errors.ts';
import type { Block } from '../../base/pcm.ts';
import type { ByteInput } from '../bytes/byte-input.ts';
import type { Decoding, Warn } from '../codec/decoding.ts';
import { formatChangeError, noAudioError } from '../codec/format.ts';
import type { FoundTags } from '../codec/found-tags.ts';
import { Gaps } from '../codec/gaps.ts';
import { decodeOrExplain, importCodec } from '../codec/library-error.ts';
import type { OggCodec, PacketDecoder } from './codec.ts';
import { type OggPage, readOggPages } from './pages.ts';

/** Time stamps that are out by less than this were rounded in another container. */
const LEAST_GAP_SECONDS = 0.015;
/** Each needs a new decoder. A file may have this many, and ten more for each second of its sound. */
const MAX_CHAINED_STREAMS = 100;

export async function openOgg(
  input: ByteInput,
  codecName: 'vorbis' | 'opus',
  tags: FoundTags,
  warn: Warn,
): Promise<Decoding> {
  const { name } = input;
  const { parseIdentification } = await importCodec(() =>
    codecName === 'opus' ? import('./opus.ts') : import('./vorbis.ts'),
  );
  const codecOf = ({ packets }: OggPage) => (packets.length > 0 ? parseIdentification(packets[0]) : undefined);
  const pages = readOggPages(input);
  const firstPage = await pages.next();
  const firstCodec = firstPage.done ? undefined : codecOf(firstPage.value);
  if (!firstCodec) throw noAudioError(name);
  checkLimits(name, firstCodec);
  const { sampleRate, channels } = firstCodec;

  async function* blocks(stream: OggStream): AsyncGenerator<Block> {
    const gaps = new Gaps(name, { sampleRate, channels });
    let isComplete = false;
    let hasAudio = false;
    let streamCount = 1;
    for await (const page of pages) {
      if (page.isFirst) {
        const codec = codecOf(page);
        if (codec?.sampleRate !== sampleRate || codec.channels !== channels) throw formatChangeError(name);
        if (++streamCount > MAX_CHAINED_STREAMS + (10 * gaps.soundFrames) / sampleRate)
          throw new IntonateError(
            'ERR_INTONATE_LIMIT',
            `${name} is a chain of ${streamCount} streams with next to no sound.`,
          );
        gaps.isDamaged ||= !isComplete;
        stream.decoder?.free();
        stream = new OggStream(codec);
        continue;
      }
      const block = await decodeOrExplain(name, () => stream.decode(page));
      gaps.isDamaged ||= stream.isDamaged;
      isComplete = page.isLast;
      if (!block) continue;
      // The comments follow the packet's type and the codec's name.
      const comments = hasAudio ? undefined : stream.headers[0].subarray(codecName === 'opus' ? 8 : 7);
      if (comments && tags.hasRoomFor(comments.length)) tags.add('comments', comments);
      hasAudio = true;
      gaps.soundFrames += block[0].length;
      yield* gaps.fill(stream.missingFrames);
      yield block;
    }
    if (!hasAudio && (gaps.isDamaged || !isComplete)) throw noAudioError(name);
    if (gaps.warning) warn(gaps.warning);
    if (!isComplete) warn(`${name} is cut off. Using what is there.`);
  }

  return {
    format: { sampleRate, channels, encoding: 's16le', fidelity: 'lossy' },
    blocks: blocks(new OggStream(firstCodec)),
  };
}

/** Decodes one stream of a chain, and trims it to the length that was encoded. */
class OggStream {
  isDamaged = false;
  /** How much sound was lost before the block that was decoded last. */
  missingFrames = 0;
  decoder: PacketDecoder | undefined;
  readonly headers: Uint8Array[] = [];
  readonly #codec: OggCodec;
  #hasLostSound = false;
  #framesToSkip: number;
  #previousGranule: number | undefined;

  constructor(codec: OggCodec) {
    this.#codec = codec;
    this.#framesToSkip = codec.preSkipFrames;
  }

  async decode({ packets, granule, isLast, followsGap }: OggPage): Promise<Block | undefined> {
    this.isDamaged ||= followsGap;
    this.#hasLostSound ||= followsGap;
    const headersDue = this.#codec.laterHeaders - this.headers.length;
    if (headersDue > 0 && this.isDamaged) return undefined;
    this.headers.push(...packets.slice(0, headersDue));
    const audioPackets = packets.slice(headersDue).filter((packet) => packet.length > 0);
    if (audioPackets.length === 0) return undefined;

    this.decoder ??= await this.#codec.start(this.headers);
    const { block, isDamaged } = await this.decoder.decode(audioPackets);
    this.isDamaged ||= isDamaged;
    if (block.length !== this.#codec.channels) throw new Error('its headers do not describe its audio');

    // A page that decodes to more than it counts is trimmed: the last at its end, and the first at its start.
    const frames = block[0].length;
    const countedFrames = granule - (this.#previousGranule ?? 0);
    const surplusFrames = Math.max(0, frames - countedFrames);
    // A stream that was cut from a longer one may begin at any time.
    const isJump =
      this.#previousGranule !== undefined && countedFrames - frames > LEAST_GAP_SECONDS * this.#codec.sampleRate;
    const lostFrames = isJump || isDamaged || this.#hasLostSound ? Math.max(0, countedFrames - frames) : 0;
    this.missingFrames = Math.max(0, lostFrames - this.#framesToSkip);
    this.#framesToSkip -= lostFrames - this.missingFrames;
    this.#hasLostSound = false;
    if (this.#previousGranule === undefined && !isLast) this.#framesToSkip += surplusFrames;
    this.#previousGranule = granule;
    const start = Math.min(this.#framesToSkip, frames);
    this.#framesToSkip -= start;
    const end = Math.max(start, isLast ? frames - surplusFrames : frames);
    return block.map((samples) => samples.subarray(start, end));
  }
}
