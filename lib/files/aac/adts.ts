// AAC in ADTS packets (ISO/IEC 13818-7), which ffmpeg decodes.
import type { ByteInput } from '../bytes/byte-input.ts';
import { concat, copyOf } from '../bytes/bytes.ts';
import { type PacketHeader, type PacketSyntax, packetRuns } from '../codec/packets.ts';

const HEADER_BYTES = 7;
const SAMPLE_RATES = [
  96_000, 88_200, 64_000, 48_000, 44_100, 32_000, 24_000, 22_050, 16_000, 12_000, 11_025, 8000, 7350,
];
const END_ELEMENT = 0xe0;

export const ADTS_PACKETS: PacketSyntax = {
  headerBytes: HEADER_BYTES,
  parse(bytes, at) {
    if (at + HEADER_BYTES > bytes.length || bytes[at] !== 0xff || (bytes[at + 1] & 0xf6) !== 0xf0) return undefined;
    const sampleRate = SAMPLE_RATES[(bytes[at + 2] >> 2) & 15];
    const packetBytes = ((bytes[at + 3] & 3) << 11) | (bytes[at + 4] << 3) | (bytes[at + 5] >> 5);
    // ffmpeg bears a change of channels, so they are not compared.
    return sampleRate && packetBytes > HEADER_BYTES ? { sampleRate, channels: 0, packetBytes } : undefined;
  },
};

/**
 * The packets, with an empty one for each that damage has taken. ADTS has no time stamps, so ffmpeg counts packets: an
 * empty one decodes to nothing, and leaves a gap of its own length.
 */
export async function* mendedAdts(
  input: ByteInput,
  first: PacketHeader,
  onDamage: () => void,
): AsyncGenerator<Uint8Array> {
  let [count, bytes, lostCount, filledCount] = [0, 0, 0, 0];
  for await (const run of packetRuns(input, ADTS_PACKETS, first)) {
    if (run.count === 0) return;
    if (run.skippedBytes > 0) {
      onDamage();
      lostCount +=
        (run.skippedBytes * (count + 1)) / (bytes + (ADTS_PACKETS.parse(run.bytes, 0) as PacketHeader).packetBytes);
      const missing = Math.round(lostCount) - filledCount;
      filledCount += missing;
      yield concat(Array(missing).fill(emptyPacket(run.bytes)));
    }
    count += run.count;
    bytes += run.bytes.length;
    yield copyOf(run.bytes);
  }
}

function emptyPacket(model: Uint8Array): Uint8Array {
  const size = HEADER_BYTES + 1;
  return Uint8Array.of(0xff, model[1] | 1, model[2], model[3] & 0xfc, size >> 3, (size << 5) | 0x1f, 0xfc, END_ELEMENT);
}
