import { OggVorbisDecoder } from '@wasm-audio-decoders/ogg-vorbis';
import { hasText, viewOf } from '../bytes/bytes.ts';
import { type OggCodec, toWavOrder } from './codec.ts';

type LibraryPages = Parameters<OggVorbisDecoder['decodeOggPages']>[0];

/** Returns undefined if the packet does not begin a Vorbis stream. */
export function parseIdentification(packet: Uint8Array): OggCodec | undefined {
  if (packet.length < 30 || !hasText(packet, 0, '\x01vorbis')) return undefined;
  return {
    sampleRate: viewOf(packet).getUint32(12, true),
    channels: packet[11],
    laterHeaders: 2,
    preSkipFrames: 0,
    async start([, vorbisSetup]) {
      const decoder = new OggVorbisDecoder();
      await decoder.ready;
      // The library takes pages as its own parser makes them. These are the only fields of them that it reads.
      const decodePage = (data: Uint8Array, packets: Uint8Array[]) => {
        const codecFrames = packets.map((data) => ({ data, header: { vorbisSetup } }));
        return decoder.decodeOggPages([{ data, codecFrames }] as unknown as LibraryPages);
      };
      await decodePage(packet, []);
      return {
        free: () => decoder.free(),
        async decode(packets) {
          const { channelData, errors } = await decodePage(new Uint8Array(0), packets);
          return { block: toWavOrder(channelData), isDamaged: errors.length > 0 };
        },
      };
    },
  };
}
