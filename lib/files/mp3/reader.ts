import { MPEGDecoder } from 'mpg123-decoder';
import type { Block } from '../../base/pcm.ts';
import type { ByteInput } from '../bytes/byte-input.ts';
import { openInput } from '../bytes/open-input.ts';
import type { Decoding, Warn } from '../codec/decoding.ts';
import { cutOffWarning } from '../codec/format.ts';
import type { FoundTags } from '../codec/found-tags.ts';
import { Gaps } from '../codec/gaps.ts';
import { ForeignAudioError } from '../codec/identify.ts';
import { decodeOrExplain } from '../codec/library-error.ts';
import { confirmedHeader, packetRuns } from '../codec/packets.ts';
import { declaredPackets, framesPerPacket, MP3_PACKETS, type Mp3Header, silentPacket } from './frame.ts';

export async function openMp3(input: ByteInput, tags: FoundTags, warn: Warn): Promise<Decoding> {
  const first = await confirmedHeader(input, MP3_PACKETS);
  if (!first) throw new ForeignAudioError(`${input.name} begins like an MP3 file, but is not an ordinary one`);
  const { sampleRate, channels, packetBytes } = first;
  const blocks = decodePackets(input, first, declaredPackets(await input.peek(packetBytes), first), tags, warn);
  return { format: { sampleRate, channels, encoding: 's16le', fidelity: 'lossy' }, blocks };
}

async function* decodePackets(
  input: ByteInput,
  first: Mp3Header,
  declaredCount: number | undefined,
  tags: FoundTags,
  warn: Warn,
): AsyncGenerator<Block> {
  const decoder = new MPEGDecoder({ enableGapless: true });
  await decoder.ready;
  const gaps = new Gaps(input.name, first);
  const packetFrames = framesPerPacket(first.sampleRate);
  const file = input.file && { path: input.file.path, start: input.position };
  let exactRate: Promise<number | undefined> | undefined;
  let [count, packetBytes, filledCount, lostCount] = [0, 0, 0, 0];

  async function decode(packets: Uint8Array): Promise<Block> {
    const { channelData, errors } = await decodeOrExplain(input.name, () => decoder.decode(packets));
    gaps.isDamaged ||= errors.length > 0;
    return channelData.slice(0, first.channels); // The library always gives two.
  }

  for await (const run of packetRuns(input, MP3_PACKETS, first, tags)) {
    if (run.count === 0) break;
    if (run.skippedBytes > 0) {
      gaps.isDamaged = true;
      if (file && declaredCount !== undefined) exactRate ??= lostPacketsPerByte(file, first, declaredCount);
      gaps.isEstimated = (await exactRate) === undefined;
      gaps.soundFrames = count * packetFrames;
      lostCount += run.skippedBytes * ((await exactRate) ?? (count + run.count) / (packetBytes + run.bytes.length));
      const missing = Math.round(lostCount) - filledCount;
      filledCount += missing;
      // The silence goes through the decoder, which counts packets to find the true end.
      const silence = silentPacket(run.bytes);
      if (gaps.admit(missing * packetFrames)) for (let i = 0; i < missing; i++) yield await decode(silence);
    }
    count += run.count;
    packetBytes += run.bytes.length;
    yield await decode(run.bytes);
  }

  if (gaps.warning) warn(gaps.warning);
  else if (declaredCount !== undefined && count < declaredCount) {
    warn(cutOffWarning(input.name, (count - 1) * packetFrames, declaredCount * packetFrames, first.sampleRate));
  }
}

/**
 * Packets carry no time. But a file that states their number, and is not cut off, tells how many are lost in all, so
 * it is read through once more. Returns how many each skipped byte stands for.
 */
async function lostPacketsPerByte(
  { path, start }: { path: string; start: number },
  first: Mp3Header,
  declaredCount: number,
): Promise<number | undefined> {
  const input = await openInput(path);
  try {
    await input.skip(start);
    let [packets, skippedBytes, isCutOff] = [-1, 0, false];
    for await (const run of packetRuns(input, MP3_PACKETS, first)) {
      packets += run.count;
      skippedBytes += run.skippedBytes;
      isCutOff = run.count === 0;
    }
    return isCutOff || packets > declaredCount ? undefined : (declaredCount - packets) / skippedBytes;
  } finally {
    await input.close();
  }
}
