import { createMp3Encoder as createLame } from 'wasm-media-encoders';
import { optionError, wrongValue } from '../../base/errors.ts';
import type { PcmFormat } from '../../base/pcm.ts';
import { concat, copyOf } from '../bytes/bytes.ts';
import type { FileEncoder } from '../codec/format.ts';
import { bitratesAt, buildInfoPacket, MP3_SAMPLE_RATES, type Mp3Format } from './frame.ts';

type LameOptions = Parameters<Awaited<ReturnType<typeof createLame>>['configure']>[0];

/** The bitrates that the library accepts, of those that MP3 has. */
const LAME_KBPS = [8, 16, 24, 32, 40, 48, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320];
/** LAME goes no higher below 16 kHz. */
const MAX_LOW_RATE_KBPS = 64;
const DEFAULT_KBPS_PER_CHANNEL = 128;
/** The library's memory grows with the largest block that it is given, and never shrinks. */
const SLICE_FRAMES = 2 ** 14;

/** Encodes at a constant bitrate, behind a first packet that lets a decoder restore the exact start and length. */
export async function createMp3Encoder(source: PcmFormat, bitrate: number | undefined): Promise<FileEncoder> {
  const format = chooseFormat(source, bitrate);
  const lame = await createLame();
  lame.configure({
    channels: format.channels,
    sampleRate: source.sampleRate,
    outputSampleRate: format.sampleRate,
    bitrate: format.kbps,
  } as LameOptions);
  let sourceFrames = 0;
  let audioBytes = 0;

  /** The library reuses the memory that it returns. */
  function keep(bytes: Uint8Array): Uint8Array {
    audioBytes += bytes.length;
    return copyOf(bytes);
  }

  return {
    header: () => buildInfoPacket(format, 0, 0),
    encode(block) {
      const parts: Uint8Array[] = [];
      for (let start = 0; start < block[0].length; start += SLICE_FRAMES) {
        parts.push(keep(lame.encode(block.map((samples) => saturated(samples.subarray(start, start + SLICE_FRAMES))))));
      }
      sourceFrames += block[0].length;
      return concat(parts);
    },
    end: () => keep(lame.finalize()),
    finalHeader: () =>
      buildInfoPacket(format, audioBytes, Math.round((sourceFrames * format.sampleRate) / source.sampleRate)),
  };
}

function saturated(samples: Float32Array): Float32Array {
  const copy = samples.slice();
  for (let i = 0; i < copy.length; i++) if (!(Math.abs(copy[i]) <= 1)) copy[i] = Math.sign(copy[i]) || 0;
  return copy;
}

function chooseFormat({ sampleRate: sourceRate, channels }: PcmFormat, bitrate: number | undefined): Mp3Format {
  if (channels > 2) {
    throw optionError(
      `MP3 holds at most 2 channels, and this audio has ${channels}. Write a .wav or .flac file instead.`,
    );
  }
  const highEnough = MP3_SAMPLE_RATES.filter((rate) => rate >= sourceRate);
  const sampleRate = highEnough.length > 0 ? Math.min(...highEnough) : sourceRate % 44100 === 0 ? 44100 : 48000;
  const allowed = bitratesAt(sampleRate).filter(
    (kbps) => LAME_KBPS.includes(kbps) && (sampleRate >= 16000 || kbps <= MAX_LOW_RATE_KBPS),
  );
  const kbps = bitrate ?? Math.min(DEFAULT_KBPS_PER_CHANNEL * channels, Math.max(...allowed));
  if (!allowed.includes(kbps)) {
    throw wrongValue('bitrate', `one of ${allowed.join(', ')} kbit/s for MP3 at ${sampleRate} Hz`, bitrate);
  }
  return { sampleRate, channels, kbps };
}
