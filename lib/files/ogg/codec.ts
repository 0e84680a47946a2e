import type { Block } from '../../base/pcm.ts';

/** What Vorbis and Opus have in common, once their first packet has been read. */
export interface OggCodec {
  sampleRate: number;
  channels: number;
  /** How many more header packets come before the audio. */
  laterHeaders: number;
  /** Frames at the start that only warm the decoder up. */
  preSkipFrames: number;
  /** Takes those later headers. */
  start(headers: Uint8Array[]): Promise<PacketDecoder>;
}

export interface PacketDecoder {
  decode(packets: Uint8Array[]): Promise<{ block: Block; isDamaged: boolean }>;
  free(): void;
}

/** For three to eight channels, where each of WAV's channels is found in Vorbis's order. */
const VORBIS_INDEX_OF_WAV_CHANNEL = [
  [0, 2, 1],
  [0, 1, 2, 3],
  [0, 2, 1, 3, 4],
  [0, 2, 1, 5, 3, 4],
  [0, 2, 1, 6, 5, 3, 4],
  [0, 2, 1, 7, 5, 6, 3, 4],
];

export function toWavOrder(block: Block): Block {
  return VORBIS_INDEX_OF_WAV_CHANNEL[block.length - 3]?.map((index) => block[index]) ?? block;
}
