// What comes before a FLAC file's frames (RFC 9639, section 8).

import type { ByteInput } from '../bytes/byte-input.ts';
import { bigEndian, copyOf, latin1, viewOf } from '../bytes/bytes.ts';
import { noAudioError } from '../codec/format.ts';
import { FLAC_COMMENTS, FLAC_PICTURE, type FoundTags } from '../codec/found-tags.ts';
import { ForeignAudioError } from '../codec/identify.ts';
import type { StreamShape } from './frame-decoder.ts';

const STREAMINFO = 0;
export const STREAMINFO_BYTES = 34;
export const LAST_BLOCK = 0x80;
/** A real file has a dozen. */
const MAX_BLOCKS = 2 ** 16;

export interface StreamInfo extends StreamShape {
  minBlockFrames: number;
  maxBlockFrames: number;
  /** These two are undefined if the encoder did not know them. */
  frames: number | undefined;
  md5: Uint8Array | undefined;
}

/** Reads up to the first frame. */
export async function readMetadata(input: ByteInput, tags: FoundTags): Promise<StreamInfo> {
  const first = await input.peek(8 + STREAMINFO_BYTES);
  if (first.length < 8 + STREAMINFO_BYTES) throw noAudioError(input.name);
  if ((first[4] & ~LAST_BLOCK) !== STREAMINFO)
    throw new ForeignAudioError(`${input.name} is a FLAC file that does not begin with its format`);
  const info = parseStreamInfo(first.subarray(8));
  await input.skip(4);
  for (let isLast = false, count = 0; !isLast; count++) {
    const header = await input.peek(4);
    if (header.length < 4 || count > MAX_BLOCKS) throw noAudioError(input.name);
    const [type, bytes] = [header[0] & ~LAST_BLOCK, bigEndian(header.subarray(1, 4))];
    isLast = (header[0] & LAST_BLOCK) !== 0;
    await input.skip(4);
    if ((type === FLAC_COMMENTS || type === FLAC_PICTURE) && tags.hasRoomFor(bytes))
      tags.add(type === FLAC_COMMENTS ? 'comments' : 'picture', await input.take(bytes));
    else await input.skip(bytes);
  }
  return info;
}

export function parseStreamInfo(data: Uint8Array): StreamInfo {
  const md5 = copyOf(data.subarray(18, STREAMINFO_BYTES));
  return {
    minBlockFrames: viewOf(data).getUint16(0),
    maxBlockFrames: viewOf(data).getUint16(2),
    sampleRate: bigEndian(data.subarray(10, 13)) >> 4,
    channels: ((data[12] >> 1) & 7) + 1,
    bits: ((viewOf(data).getUint16(12) >> 4) & 31) + 1,
    frames: bigEndian(data.subarray(13, 18)) % 2 ** 36 || undefined,
    md5: md5.some(Boolean) ? md5 : undefined,
  };
}

/** The comment that says which speakers the channels feed, where they are not the usual ones (section 8.6.2). */
export const CHANNEL_MASK_FIELD = 'WAVEFORMATEXTENSIBLE_CHANNEL_MASK';

export function channelMaskIn({ tags }: FoundTags): number | undefined {
  const comments = tags.find(({ kind }) => kind === 'comments')?.data;
  if (!comments) return undefined;
  const text = latin1(comments);
  const at = text.search(new RegExp(`${CHANNEL_MASK_FIELD}=0x`, 'i'));
  if (at < 4) return undefined;
  const mask = Number(text.slice(at + CHANNEL_MASK_FIELD.length + 1, at + viewOf(comments).getUint32(at - 4, true)));
  return mask < 2 ** 32 ? mask : undefined;
}
