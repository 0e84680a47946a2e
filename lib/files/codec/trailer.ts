// What follows the audio of a WAV or AIFF file: chunks, tags, another file, or audio that the header left out.
import { type Block, bytesPerFrame, type PcmFormat } from '../../base/pcm.ts';
import { concat, latin1, viewOf } from '../bytes/bytes.ts';
import type { Parser } from '../bytes/chunk-parser.ts';
import { PcmDecoder } from '../pcm/decoder.ts';
import { ID3_HEADER_BYTES, ID3V1_BYTES, id3TagBytes } from '../tags/id3.ts';

/** The most that may come before the audio, and the most metadata kept from after it. Cover art fits. */
export const MAX_HEADER_BYTES = 16 * 2 ** 20;
/** A real file has a dozen. */
const MAX_CHUNKS = 2 ** 16;
const APE_HEADER_BYTES = 32;
const TRIAL_FRAMES = 256;
/** From one sample to the next, on average. Compressed data that is read as samples steps by 0.67, and text by 0.2. */
const MOST_STEP_OF_SOUND = 0.15;

export interface ChunkSyntax {
  littleEndian: boolean;
  /** The ids that are believed even where a writer has left out a pad byte, or has not counted them. */
  familiarIds: readonly string[];
  /** Reads or skips a chunk's content. */
  take(id: string, size: number): Parser<void>;
}

export interface NextFile {
  kind: 'file' | 'chunk of audio' | 'uncounted audio' | 'junk';
  /** Its first bytes, which had to be read to tell. */
  start: Uint8Array;
  /** Of a chunk of audio. */
  size?: number;
}

/** Counts what is passed over that is neither a chunk nor a tag. */
interface SkippedBytes {
  bytes: number;
}

/** A chunk of odd size should be followed by a pad byte, but some writers leave it out. `bytes` are all that it read. */
export function* readChunkHeader(
  previousSize: number,
  { littleEndian, familiarIds }: Omit<ChunkSyntax, 'take'>,
): Parser<{ id: string; size: number; header: Uint8Array; bytes: Uint8Array }> {
  let bytes = yield { read: 8 };
  const isUnpadded = (id: string): boolean => familiarIds.includes(id) || /^(RIFF|FORM)$/.test(id);
  if (previousSize % 2 === 1 && !isUnpadded(latin1(bytes, 0, 4))) bytes = concat([bytes, yield { read: 1 }]);
  const header = bytes.subarray(-8);
  return { id: latin1(header, 0, 4), size: viewOf(header).getUint32(4, littleEndian), header, bytes };
}

/** `restBytes` is how much the container says is left. Damage here costs only metadata, so it is no error. */
export function* parseTrailer(
  {
    format,
    dataBytes,
    fillerBytes = 0,
    restBytes,
  }: { format: PcmFormat; dataBytes: number; fillerBytes?: number; restBytes: number },
  syntax: ChunkSyntax,
  strays: SkippedBytes,
): Parser<NextFile> {
  if (fillerBytes > 0) yield { skip: fillerBytes };
  for (let previousSize = dataBytes + fillerBytes, count = 0; ; count++) {
    const { id, size, header, bytes } = yield* readChunkHeader(previousSize, syntax);
    restBytes -= bytes.length + size;
    previousSize = 0;
    if (/^(RIF[FX]|RF64|BW64|FORM)$/.test(id)) return { kind: 'file', start: header };
    if (id === 'data') return { kind: 'chunk of audio', start: header.subarray(8), size };
    if (count > MAX_CHUNKS) return { kind: 'junk', start: bytes };
    if (syntax.familiarIds.includes(id) || (restBytes >= 0 && /^[ -~]{4}$/.test(id))) {
      yield* syntax.take(id, size);
      previousSize = size;
    } else if (!(yield* skipTag(header))) return yield* tryAsSound(bytes, format, strays);
  }
}

/** Taggers add these to the end of a file of any format. */
function* skipTag(start: Uint8Array): Parser<boolean> {
  const text = latin1(start);
  if (text.startsWith('TAG')) yield { skip: ID3V1_BYTES - start.length };
  else if (text === 'APETAGEX') yield { skip: viewOf(yield { read: APE_HEADER_BYTES - 8 }).getUint32(4, true) };
  else if (text.startsWith('ID3') && start[3] < 5) {
    const tagBytes = id3TagBytes(concat([start, yield { read: 2 }])) ?? ID3_HEADER_BYTES;
    yield { skip: tagBytes - ID3_HEADER_BYTES };
  } else return false;
  return true;
}

/** A recorder that was cut off leaves a length from a little earlier, and so does a stream that outgrew its header. */
function* tryAsSound(start: Uint8Array, format: PcmFormat, strays: SkippedBytes): Parser<NextFile> {
  const trialBytes = TRIAL_FRAMES * bytesPerFrame(format);
  const parts: Uint8Array[] = [concat([start, yield { read: trialBytes - start.length }])];
  // Zeros alone may be padding.
  for (let last = parts[0]; !last.some(Boolean); parts.push(last)) {
    strays.bytes += trialBytes;
    if (strays.bytes > MAX_HEADER_BYTES) return { kind: 'junk', start: start.subarray(0, 0) };
    last = yield { read: trialBytes };
  }
  strays.bytes -= (parts.length - 1) * trialBytes;
  const isSound = isSmooth(new PcmDecoder(format).push(parts[parts.length - 1]));
  return { kind: isSound ? 'uncounted audio' : 'junk', start: concat(parts) };
}

const isSmooth = (block: Block): boolean =>
  block.every(
    (samples) =>
      samples.reduce((steps, x, i) => steps + Math.abs(x - samples[Math.max(0, i - 1)]), 0) <
        MOST_STEP_OF_SOUND * samples.length && samples.every((x) => Math.abs(x) <= 4),
  );
