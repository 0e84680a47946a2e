import { OpusDecoder } from 'opus-decoder';
import { hasText, viewOf } from '../bytes/bytes.ts';
import { type OggCodec, toWavOrder } from './codec.ts';

/** Opus counts time at this rate, whatever the recording's was. */
const OPUS_SAMPLE_RATE = 48000;
/** The largest packet of one stream that RFC 7845 has a decoder take. */
const MAX_PACKET_BYTES = 61_440;
const FAMILY_PLAIN = 0;
const FAMILY_SURROUND = 1;

/** Returns undefined if the packet does not begin an Opus stream. */
export function parseIdentification(packet: Uint8Array): OggCodec | undefined {
  if (packet.length < 19 || !hasText(packet, 0, 'OpusHead')) return undefined;
  const channels = packet[9];
  const family = packet[18];
  if (family === FAMILY_PLAIN ? channels > 2 : packet.length < 21 + channels) return undefined;
  const gain = 10 ** (viewOf(packet).getInt16(16, true) / 256 / 20);
  const mapping =
    family === FAMILY_PLAIN
      ? {}
      : {
          streamCount: packet[19],
          coupledStreamCount: packet[20],
          channelMappingTable: [...packet.subarray(21, 21 + channels)],
        };
  return {
    sampleRate: OPUS_SAMPLE_RATE,
    channels,
    laterHeaders: 1,
    preSkipFrames: viewOf(packet).getUint16(10, true),
    async start() {
      const decoder = new OpusDecoder({ channels, ...mapping });
      // The library allows for 256 kbit/s, and has no option for more. So its version is pinned, and a test holds this.
      Object.assign(decoder, { _inputSize: MAX_PACKET_BYTES * channels });
      await decoder.ready;
      return {
        free: () => decoder.free(),
        async decode(packets) {
          const { channelData, errors } = decoder.decodeFrames(packets);
          const block = gain === 1 ? channelData : channelData.map((samples) => samples.map((sample) => sample * gain));
          return { block: family === FAMILY_SURROUND ? toWavOrder(block) : block, isDamaged: errors.length > 0 };
        },
      };
    },
  };
}
