import { concat, latin1, viewOf } from '../bytes/bytes.ts';
import type { PacketSyntax } from '../codec/packets.ts';

// The header of an MPEG Layer III frame, and the "Info" frame that gives a file's exact length.

const MP3_HEADER_BYTES = 4;

/** MPEG-1, MPEG-2 and MPEG-2.5, three rates each. */
export const MP3_SAMPLE_RATES = [44100, 48000, 32000, 22050, 24000, 16000, 11025, 12000, 8000];
const VERSION_CODES = [3, 2, 0];
const MPEG1_KBPS = [32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320];
const MPEG2_KBPS = [8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160];
const MODE_JOINT_STEREO = 1;
const MODE_MONO = 3;

/** The silence that LAME puts in front of the audio. */
const ENCODER_DELAY_FRAMES = 576;
const INFO_HAS_COUNT = 1;
const INFO_HAS_BYTES = 2;
/** Where LAME's own fields begin in an Info tag that has every optional field, and where they end. */
const LAME_FIELDS_AT = 120;
const INFO_TAG_BYTES = 156;

export interface Mp3Format {
  sampleRate: number;
  channels: number;
  kbps: number;
}

export interface Mp3Header extends Mp3Format {
  packetBytes: number;
}

function isMpeg1(sampleRate: number): boolean {
  return sampleRate >= 32000;
}

export function bitratesAt(sampleRate: number): number[] {
  return isMpeg1(sampleRate) ? MPEG1_KBPS : MPEG2_KBPS;
}

/** MP3's own word for a packet is "frame", which everywhere else here means one sample of each channel. */
export function framesPerPacket(sampleRate: number): number {
  return isMpeg1(sampleRate) ? 1152 : 576;
}

function meanPacketBytes({ sampleRate, kbps }: Mp3Format): number {
  return (framesPerPacket(sampleRate) * kbps * 125) / sampleRate;
}

function parseMp3Header(bytes: Uint8Array, at: number): Mp3Header | undefined {
  if (at + MP3_HEADER_BYTES > bytes.length || bytes[at] !== 0xff || (bytes[at + 1] & 0xe6) !== 0xe2) return undefined;
  const version = VERSION_CODES.indexOf((bytes[at + 1] >> 3) & 3);
  const rateCode = (bytes[at + 2] >> 2) & 3;
  if (version < 0 || rateCode === 3) return undefined;
  const sampleRate = MP3_SAMPLE_RATES[3 * version + rateCode];
  const kbps = bitratesAt(sampleRate)[(bytes[at + 2] >> 4) - 1];
  if (kbps === undefined) return undefined;
  const format = { sampleRate, channels: bytes[at + 3] >> 6 === MODE_MONO ? 1 : 2, kbps };
  return { ...format, packetBytes: Math.floor(meanPacketBytes(format)) + ((bytes[at + 2] >> 1) & 1) };
}

export const MP3_PACKETS: PacketSyntax<Mp3Header> = { headerBytes: MP3_HEADER_BYTES, parse: parseMp3Header };

/** A packet of silence like the one that begins `model`. */
export function silentPacket(model: Uint8Array): Uint8Array {
  // No checksum, and no padding.
  const header = Uint8Array.of(model[0], model[1] | 1, model[2] & ~2, model[3]);
  return concat([header, new Uint8Array((parseMp3Header(header, 0)?.packetBytes ?? 0) - header.length)]);
}

function infoTagOffset({ sampleRate, channels }: Mp3Format): number {
  const sideInfoBytes = isMpeg1(sampleRate) ? [17, 32] : [9, 17];
  return MP3_HEADER_BYTES + sideInfoBytes[channels - 1];
}

/** How many packets follow this one, if it is an Info or Xing packet that says so. */
export function declaredPackets(packet: Uint8Array, header: Mp3Header): number | undefined {
  const tag = packet.subarray(infoTagOffset(header));
  if (tag.length < 12 || !['Info', 'Xing'].includes(latin1(tag, 0, 4))) return undefined;
  return viewOf(tag).getUint32(4) & INFO_HAS_COUNT ? viewOf(tag).getUint32(8) : undefined;
}

/** The silent first packet that tells a decoder how much to trim from each end of `audioBytes` of constant bitrate. */
export function buildInfoPacket(format: Mp3Format, audioBytes: number, frames: number): Uint8Array {
  const { sampleRate, channels } = format;
  const tagAt = infoTagOffset(format);
  const bitrates = bitratesAt(sampleRate);
  const bitrateIndex = bitrates.findIndex(
    (kbps) => kbps >= format.kbps && meanPacketBytes({ ...format, kbps }) >= tagAt + INFO_TAG_BYTES,
  );
  const packet = new Uint8Array(Math.floor(meanPacketBytes({ ...format, kbps: bitrates[bitrateIndex] })));
  const rateIndex = MP3_SAMPLE_RATES.indexOf(sampleRate);
  packet[0] = 0xff;
  packet[1] = 0xe3 | (VERSION_CODES[Math.floor(rateIndex / 3)] << 3);
  packet[2] = ((bitrateIndex + 1) << 4) | ((rateIndex % 3) << 2);
  packet[3] = (channels === 1 ? MODE_MONO : MODE_JOINT_STEREO) << 6;

  const packets = Math.round(audioBytes / meanPacketBytes(format));
  const paddingFrames = packets * framesPerPacket(sampleRate) - ENCODER_DELAY_FRAMES - frames;
  const fileBytes = Math.min(packet.length + audioBytes, 0xffffffff);
  const tag = packet.subarray(tagAt);
  tag.set(concat(['Info']));
  viewOf(tag).setUint32(4, INFO_HAS_COUNT | INFO_HAS_BYTES | 0b1100); // The last two flags: a seek table and a quality.
  viewOf(tag).setUint32(8, packets);
  viewOf(tag).setUint32(12, fileBytes);
  for (let percent = 0; percent < 100; percent++) tag[16 + percent] = (percent * 256) / 100;

  const lame = tag.subarray(LAME_FIELDS_AT);
  lame.set(concat(['LAME3.100']));
  lame[9] = 1; // Constant bitrate.
  viewOf(lame).setUint32(20, (ENCODER_DELAY_FRAMES << 12) | Math.min(Math.max(paddingFrames, 0), 0xfff));
  lame[20] = Math.min(format.kbps, 255);
  viewOf(lame).setUint32(28, fileBytes);
  viewOf(lame).setUint16(34, lameCrc(packet.subarray(0, tagAt + INFO_TAG_BYTES - 2)));
  return packet;
}

/** CRC-16, least significant bit first. Some players ignore the trim unless it is right. */
function lameCrc(bytes: Uint8Array): number {
  let crc = 0;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >> 1) ^ (crc & 1 ? 0xa001 : 0);
  }
  return crc;
}
