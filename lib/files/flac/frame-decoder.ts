// One FLAC frame (RFC 9639, section 9).
import { makeCrc } from '../bytes/crc.ts';
import { BAD_FRAME, BitReader } from './bit-reader.ts';
import { CODED_DEPTHS, CODED_RATES, LEFT_SIDE, MID_SIDE, SIDE_RIGHT } from './frame.ts';
import { readSubframe, type Samples } from './subframe-decoder.ts';

export const MAX_BLOCK_FRAMES = 65_536;
const SYNC = 0x7ffc;

const crc8 = makeCrc(8, 0x07);
export const crc16 = makeCrc(16, 0x8005);

export interface StreamShape {
  sampleRate: number;
  channels: number;
  bits: number;
}

export interface Frame extends StreamShape {
  /** Counts frames, or samples if block sizes vary. */
  number: number;
  isVariable: boolean;
  /** Samples of each channel. */
  length: number;
  /** The byte after its last. */
  end: number;
}

/** `short` ran past the bytes at hand, `absent` has no valid header, and `damaged` has nothing else. */
export type Failure = 'short' | 'absent' | 'damaged';

export class FrameDecoder {
  /** Those of the frame that was decoded last. */
  readonly samples: Samples[] = [];
  readonly #stream: StreamShape;
  readonly #reader = new BitReader();

  constructor(stream: StreamShape) {
    this.#stream = stream;
  }

  load(bytes: Uint8Array): void {
    this.#reader.load(bytes);
  }

  decode(start: number): Frame | Failure {
    const reader = this.#reader;
    reader.position = 8 * start;
    let failure: Failure = 'absent';
    try {
      const { assignment, ...header } = this.#readHeader(start);
      failure = 'damaged';
      this.#readChannels(header, assignment);
      reader.unsigned(-reader.position & 7);
      if (crc16(reader.bytesSince(start)) !== reader.unsigned(16)) return failure;
      return { ...header, end: reader.position >> 3 };
    } catch (error) {
      if (error !== BAD_FRAME) throw error;
      return reader.isPastEnd ? 'short' : failure;
    }
  }

  #readHeader(start: number): Omit<Frame, 'end'> & { assignment: number } {
    const reader = this.#reader;
    if (reader.unsigned(15) !== SYNC) throw BAD_FRAME;
    const [variable, sizeCode, rateCode, assignment, depthCode] = [1, 4, 4, 4, 4].map((bits) => reader.unsigned(bits));
    const number = readCodedNumber(reader);
    const length = readLength(reader, sizeCode);
    const sampleRate = rateCode === 0 ? this.#stream.sampleRate : readRate(reader, rateCode);
    const bits = depthCode === 0 ? this.#stream.bits : CODED_DEPTHS[depthCode / 2];
    const isValid = sizeCode > 0 && rateCode < 15 && assignment <= MID_SIDE && bits > 0;
    if (!isValid || crc8(reader.bytesSince(start)) !== reader.unsigned(8)) throw BAD_FRAME;
    const channels = assignment < LEFT_SIDE ? assignment + 1 : 2;
    return { number, isVariable: variable === 1, length, sampleRate, channels, bits, assignment };
  }

  #readChannels({ channels, bits, length }: Omit<Frame, 'end'>, assignment: number): void {
    const sideChannel = assignment === SIDE_RIGHT ? 0 : assignment >= LEFT_SIDE ? 1 : -1;
    for (let channel = 0; channel < channels; channel++) {
      this.samples[channel] ??= new (this.#stream.bits > 30 ? Float64Array : Int32Array)(MAX_BLOCK_FRAMES);
      readSubframe(this.#reader, this.samples[channel], length, channel === sideChannel ? bits + 1 : bits);
    }
    if (sideChannel >= 0) restoreStereo(this.samples[0], this.samples[1], length, assignment);
  }
}

/** Laid out as UTF-8 lays out a character, but in up to seven bytes. */
function readCodedNumber(reader: BitReader): number {
  const first = reader.unsigned(8);
  const ones = Math.clz32(~(first << 24));
  if (ones === 1 || ones > 7) throw BAD_FRAME;
  let number = first & (0x7f >> ones);
  for (let byte = 1; byte < ones; byte++) {
    if (reader.unsigned(2) !== 2) throw BAD_FRAME;
    number = 64 * number + reader.unsigned(6);
  }
  return number;
}

function readLength(reader: BitReader, code: number): number {
  if (code === 6 || code === 7) return reader.unsigned(8 * (code - 5)) + 1;
  return code === 1 ? 192 : (code < 6 ? 144 : 1) << code;
}

function readRate(reader: BitReader, code: number): number {
  if (code < CODED_RATES.length) return CODED_RATES[code];
  return code === 12 ? 1000 * reader.unsigned(8) : reader.unsigned(16) * (code === 14 ? 10 : 1);
}

function restoreStereo(left: Samples, right: Samples, length: number, assignment: number): void {
  if (assignment === LEFT_SIDE) for (let i = 0; i < length; i++) right[i] = left[i] - right[i];
  else if (assignment === SIDE_RIGHT) for (let i = 0; i < length; i++) left[i] += right[i];
  else {
    for (let i = 0; i < length; i++) {
      // The mean was rounded down, and the difference is odd just where it was.
      const side = right[i];
      left[i] += (side + (side & 1)) / 2;
      right[i] = left[i] - side;
    }
  }
}
