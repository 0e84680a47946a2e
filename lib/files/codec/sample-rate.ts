import { ADTS_PACKETS } from '../aac/adts.ts';
import { mp4SampleRate } from '../aac/mp4.ts';
import { hasText, viewOf } from '../bytes/bytes.ts';
import { parseStreamInfo } from '../flac/metadata.ts';
import { MP3_PACKETS } from '../mp3/frame.ts';
import { id3TagBytes } from '../tags/id3.ts';
import { identify } from './identify.ts';

/** A browser decodes to the rate that it is asked for, and never tells a file's own. So that is read here. */
export function sampleRateOf(file: Uint8Array): number | undefined {
  const bytes = file.subarray(id3TagBytes(file) ?? 0);
  const identity = bytes.length < 64 ? undefined : identify(bytes);
  if (identity?.reader === 'flac') return parseStreamInfo(bytes.subarray(8)).sampleRate;
  if (identity?.reader === 'vorbis') return viewOf(bytes).getUint32(40, true);
  if (identity?.demuxer === 'mov') return mp4SampleRate(bytes);
  if (identity?.reader === 'wav' && hasText(bytes, 12, 'fmt ')) return viewOf(bytes).getUint32(24, true);
  return (MP3_PACKETS.parse(bytes, 0) ?? ADTS_PACKETS.parse(bytes, 0))?.sampleRate;
}
