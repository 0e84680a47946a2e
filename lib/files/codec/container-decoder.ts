import { checkLimits } from '../../base/audio.ts';
import { IntonateError } from '../../base/errors.ts';
import { type Block, bytesPerFrame } from '../../base/pcm.ts';
import { concat, copyOf, NO_BYTES } from '../bytes/bytes.ts';
import { ChunkParser, type Parser } from '../bytes/chunk-parser.ts';
import { PcmDecoder } from '../pcm/decoder.ts';
import { LowAlignedSamples } from '../pcm/low-aligned.ts';
import { type AudioFormat, cutOffWarning, formatChangeError } from './format.ts';
import type { FoundTags } from './found-tags.ts';
import { ForeignAudioError } from './identify.ts';
import { type ChunkSyntax, MAX_HEADER_BYTES, type NextFile, parseTrailer } from './trailer.ts';

/** Up to this much after a file's stated end is taken for padding or a small tag. */
const MOST_PADDING_BYTES = 2 ** 12;

/** What a header says about the bytes that follow it. */
export interface DataLayout {
  format: AudioFormat;
  headerBytes: number;
  /** Undefined if the audio runs to the end of the input, or to the next header. */
  dataBytes: number | undefined;
  /** What the audio's own chunk has after the last sample. */
  fillerBytes?: number;
  /** From the end of the audio to the end of the file. */
  restBytes: number;
  syntax: ChunkSyntax;
  /** Set if the samples fill only this much of their 32 bits. */
  shortBits?: number | undefined;
}

interface Container {
  /** How a file begins. A dot stands for any byte. */
  signature: string;
  parseHeader(name: string, tags: FoundTags | undefined): Parser<DataLayout>;
}

export interface DecoderOptions {
  /** What messages call the input. */
  name?: string;
  /** The size of the whole input. With it, `format.frames` is right even where the header is not. */
  totalBytes?: number;
  tags?: FoundTags;
}

export function checkHeaderSize(name: string, headerBytes: number): void {
  if (headerBytes <= MAX_HEADER_BYTES) return;
  throw new IntonateError(
    'ERR_INTONATE_LIMIT',
    `${name} has more than ${MAX_HEADER_BYTES / 2 ** 20} MB before its audio. It is damaged, or needs its tags removed.`,
  );
}

type State =
  | { in: 'header'; parser: ChunkParser<DataLayout> }
  | { in: 'audio'; layout: DataLayout; readBytes: number }
  | { in: 'trailer'; layout: DataLayout; parser: ChunkParser<NextFile> }
  | { in: 'junk' };

/**
 * Decodes a header, samples and perhaps a trailer, which is the shape of both WAV and AIFF, from chunks that may be
 * split anywhere. Files that are joined end to end give one recording, with the metadata of the first.
 */
export class ContainerDecoder {
  /** Undefined until the header has arrived. */
  format: AudioFormat | undefined;
  readonly #container: Container;
  readonly #name: string;
  readonly #totalBytes: number | undefined;
  readonly #strays = { bytes: 0 };
  #state: State;
  #samples: PcmDecoder | undefined;
  #lowAligned: LowAlignedSamples | undefined;
  /** The audio among the bytes of this push. */
  readonly #audio: Uint8Array[] = [];
  /** The end of the last push, if it may be the start of a header. */
  #held = NO_BYTES;
  #isEmpty = true;
  #audioBytes = 0;
  #countedBytes: number | undefined;

  constructor(container: Container, { name = 'the input', totalBytes, tags }: DecoderOptions) {
    this.#container = container;
    this.#name = name;
    this.#totalBytes = totalBytes;
    this.#state = { in: 'header', parser: new ChunkParser(container.parseHeader(name, tags)) };
  }

  /** Returns undefined until the header has arrived, and from then on a block as `PcmDecoder.push` does. */
  push(bytes: Uint8Array): Block | undefined {
    this.#isEmpty &&= bytes.length === 0;
    let rest = this.#held.length > 0 ? concat([this.#held, bytes]) : bytes;
    this.#held = NO_BYTES;
    while (rest.length > 0) rest = this.#step(rest);
    return this.#decode();
  }

  /** At the end of the input: the few samples that were held back. */
  flush(): Block | undefined {
    this.#take(this.#held);
    this.#held = NO_BYTES;
    return this.#decode();
  }

  /** Throws if there was no whole header. Returns a warning if the recording is not as long as the header says. */
  end(): string | undefined {
    if (!this.format) throw this.missingHeaderError();
    const [name, state, { sampleRate }] = [this.#name, this.#state, this.format];
    const frameBytes = bytesPerFrame(this.format);
    const frames = this.#audioBytes / frameBytes;
    if (state.in === 'audio' && state.layout.dataBytes !== undefined)
      return cutOffWarning(name, frames, frames + (state.layout.dataBytes - state.readBytes) / frameBytes, sampleRate);
    if (this.#countedBytes !== undefined) {
      const seconds = ((frames - this.#countedBytes / frameBytes) / sampleRate).toFixed(2);
      return `${name} goes on for ${seconds} seconds that its header does not count. Using them too.`;
    }
    if (this.#strays.bytes <= (state.in === 'junk' ? 0 : MOST_PADDING_BYTES)) return undefined;
    return (
      `${name} goes on for ${this.#strays.bytes} bytes that its header does not count, which were left out. ` +
      'If they are audio, ffmpeg -ignore_length 1 recovers them.'
    );
  }

  /** What to say if the input ends while `format` is still undefined. */
  missingHeaderError(): IntonateError {
    const problem = this.#isEmpty ? 'is empty' : 'ends before its audio begins. It is cut off, or it is not audio';
    return new IntonateError('ERR_INTONATE_FORMAT', `${this.#name} ${problem}.`);
  }

  /** Returns the bytes that are for the next state. */
  #step(bytes: Uint8Array): Uint8Array {
    const state = this.#state;
    if (state.in === 'header') return this.#readHeader(state.parser, bytes);
    if (state.in === 'audio') return this.#readAudio(state, bytes);
    if (state.in === 'trailer') return this.#readTrailer(state, bytes);
    this.#strays.bytes += bytes.length;
    return NO_BYTES;
  }

  #readHeader(parser: ChunkParser<DataLayout>, bytes: Uint8Array): Uint8Array {
    let rest: Uint8Array;
    try {
      rest = parser.push(bytes);
    } catch (error) {
      throw this.format && error instanceof ForeignAudioError ? formatChangeError(this.#name) : error;
    }
    const layout = parser.result;
    if (!layout) return rest;
    const { sampleRate, channels, encoding } = this.format ?? this.#start(layout);
    const { format } = layout;
    if (format.sampleRate !== sampleRate || format.channels !== channels || format.encoding !== encoding)
      throw formatChangeError(this.#name);
    // The file before may have ended inside a frame.
    this.#take(
      new Uint8Array(Math.ceil(this.#audioBytes / bytesPerFrame(format)) * bytesPerFrame(format) - this.#audioBytes),
    );
    return this.#beginAudio(layout, rest);
  }

  #start({ format, headerBytes, dataBytes = Infinity, restBytes, shortBits }: DataLayout): AudioFormat {
    checkLimits(this.#name, format);
    const bodyBytes = Math.max(0, (this.#totalBytes ?? Infinity) - headerBytes);
    const audioBytes = Math.min(dataBytes, bodyBytes);
    const mayGoOn = bodyBytes < Infinity && bodyBytes > audioBytes + Math.max(0, restBytes) + MOST_PADDING_BYTES;
    if (audioBytes < Infinity && !mayGoOn) format.frames = Math.floor(audioBytes / bytesPerFrame(format));
    if (format.metadata && audioBytes === bodyBytes) format.metadata.trailingBytes = 0;
    if (shortBits) this.#lowAligned = new LowAlignedSamples(shortBits);
    this.#samples = new PcmDecoder(format);
    this.format = format;
    return format;
  }

  #beginAudio(layout: DataLayout, bytes: Uint8Array): Uint8Array {
    this.#state = { in: 'audio', layout, readBytes: 0 };
    return this.#readAudio(this.#state, bytes);
  }

  #readAudio(state: State & { in: 'audio' }, bytes: Uint8Array): Uint8Array {
    const { layout } = state;
    const { dataBytes } = layout;
    const end = dataBytes === undefined ? this.#nextHeaderIn(bytes, layout.format) : dataBytes - state.readBytes;
    const rest = bytes.subarray(end);
    state.readBytes += this.#take(bytes.subarray(0, end));
    if (state.readBytes === dataBytes) {
      const parser = new ChunkParser(parseTrailer({ ...layout, dataBytes }, layout.syntax, this.#strays));
      this.#state = { in: 'trailer', layout, parser };
    } else if (rest.length >= this.#container.signature.length) this.#beginNextFile();
    else {
      this.#held = copyOf(rest);
      return NO_BYTES;
    }
    return rest;
  }

  #readTrailer({ layout, parser }: State & { in: 'trailer' }, bytes: Uint8Array): Uint8Array {
    const after = parser.push(bytes);
    if (!parser.result) return after;
    const { kind, start, size } = parser.result;
    const rest = concat([start, after]);
    if (kind === 'file') this.#beginNextFile();
    else if (kind === 'junk') this.#state = { in: 'junk' };
    else {
      if (kind === 'uncounted audio') this.#countedBytes ??= this.#audioBytes;
      return this.#beginAudio({ ...layout, dataBytes: size, restBytes: 0 }, rest);
    }
    return rest;
  }

  #beginNextFile(): void {
    this.#state = { in: 'header', parser: new ChunkParser(this.#container.parseHeader(this.#name, undefined)) };
  }

  /** The first start of a frame from which the bytes agree with the signature as far as they go, or else their end. */
  #nextHeaderIn(bytes: Uint8Array, format: AudioFormat): number {
    const { signature } = this.#container;
    const [first, frameBytes] = [signature.charCodeAt(0), bytesPerFrame(format)];
    for (let at = bytes.indexOf(first); at >= 0; at = bytes.indexOf(first, at + 1)) {
      const length = Math.min(signature.length, bytes.length - at);
      let agreed = 1;
      while (agreed < length && (signature[agreed] === '.' || signature.charCodeAt(agreed) === bytes[at + agreed]))
        agreed++;
      if (agreed === length && (this.#audioBytes + at) % frameBytes === 0) return at;
    }
    return bytes.length;
  }

  #take(audio: Uint8Array): number {
    if (audio.length > 0) this.#audio.push(audio);
    this.#audioBytes += audio.length;
    return audio.length;
  }

  #decode(): Block | undefined {
    const audio = this.#audio.splice(0);
    const block = this.#samples?.push(audio.length === 1 ? audio[0] : concat(audio));
    if (block) this.#lowAligned?.mend(block);
    return block;
  }
}
