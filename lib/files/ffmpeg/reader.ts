import type { ChildProcessWithoutNullStreams } from 'node:child_process';
import { pipeline } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { IntonateError } from '../../base/errors.ts';
import type { Block } from '../../base/pcm.ts';
import { ADTS_PACKETS, mendedAdts } from '../aac/adts.ts';
import { isStreamableMp4 } from '../aac/mp4.ts';
import { ByteInput, type ByteSupply } from '../bytes/byte-input.ts';
import { hasText, viewOf } from '../bytes/bytes.ts';
import { streamSupply } from '../bytes/open-input.ts';
import { type Decoding, decodeContainer, type Warn } from '../codec/decoding.ts';
import type { AudioFormat } from '../codec/format.ts';
import { gapWarning, MAX_GAP_SECONDS, MAX_SILENCE_PER_SOUND, MAX_SILENCE_SECONDS } from '../codec/gaps.ts';
import { confirmedHeader } from '../codec/packets.ts';
import { WavDecoder } from '../wav/decoder.ts';
import { FfmpegLog, type SoundTrack } from './log.ts';
import { fileInput, startFfmpeg, whyNotStarted } from './process.ts';

const FEED_BYTES = 2 ** 16;
const RAW_HINT = 'If it is headerless samples, give their format with --raw.';
/** Under one lost packet of Opus or AAC, and over the rounding of a container's timestamps. */
const LEAST_GAP_SECONDS = 0.015;
/** ffmpeg does not tell when it has used all its input. It is taken to have, after being quiet for so long. */
const QUIET_MS = { starting: 1500, running: 200 };

/**
 * Left to itself, the resampler would also drop samples wherever timestamps run early. So they are first rewritten as the
 * count of samples plus the gaps so far, which variable 0 holds. The start and the gaps are printed, at two levels, for
 * the log to find. A gap is printed one packet late, because the end of the stream comes through here too, and may be late.
 */
const KEEP_TIME = [
  "asetpts='if(eq(NB_CONSUMED_SAMPLES,0),print(T,32));",
  'if(gt(ld(0),ld(2)),print(st(2,ld(0)),24));',
  'st(1,T-STARTT-NB_CONSUMED_SAMPLES/SR-ld(0));',
  `st(3,min(${MAX_GAP_SECONDS},${MAX_SILENCE_SECONDS}+${MAX_SILENCE_PER_SOUND}*NB_CONSUMED_SAMPLES/SR-ld(0)));`,
  `if(between(ld(1),${LEAST_GAP_SECONDS},ld(3)),st(0,ld(0)+ld(1)));`,
  "(NB_CONSUMED_SAMPLES/SR+ld(0))/TB',",
  'aresample=async=1:min_hard_comp=0.01',
].join('');

export interface Foreign {
  /** What the input is, if that is known. */
  finding?: string;
  demuxer?: string | undefined;
  /** Is given a way to wait until ffmpeg has decoded all that it has been fed. */
  onStart?: ((settled: () => Promise<void>) => void) | undefined;
}

/** Has ffmpeg decode the default sound track, or the stream `index`. */
export async function openWithFfmpeg(
  input: ByteInput,
  foreign: Foreign,
  warn: Warn,
  index?: number,
): Promise<Decoding> {
  const { finding, demuxer } = foreign;
  let isMended = false;
  const adts = demuxer === 'aac' ? await confirmedHeader(input, ADTS_PACKETS) : undefined;
  const chunks = adts ? mendedAdts(input, adts, () => (isMended = true)) : input.file ? undefined : chunksOf(input);
  const source = chunks || !input.file ? await pipeArguments(input, demuxer) : await fileInput(input.file.path);
  const hasStrayBytes = await outgrowsRiff(input);
  const child = await start(input.name, finding, source, index);
  const log = new FfmpegLog(child.stderr);
  const exit = new Promise<number | null>((resolve) => child.once('close', resolve));
  const output = new ByteInput(input.name, watchedOutput(child, foreign.onStart));
  let inputError: unknown;
  feed(chunks ?? [], child, (error) => (inputError = error));

  function close(): void {
    child.kill('SIGKILL'); // It has nothing to save, and ignores SIGTERM while it waits on a pipe.
    child.stdout.destroy();
  }

  async function checkExit(): Promise<void> {
    const status = await exit;
    if (inputError) throw inputError;
    if (status === 0) return;
    const isMute = log.pictureCodec && log.tracks.length === 0;
    const reason = isMute ? 'it has no sound track' : (log.lastError ?? 'it stopped without a reason');
    throw new IntonateError(
      'ERR_INTONATE_FORMAT',
      finding
        ? `${finding}, but ffmpeg could not read it: ${reason}.`
        : `${input.name} is not audio that intonate or ffmpeg recognises. ${RAW_HINT}`,
    );
  }

  try {
    if ((await output.peek(1)).length === 0) await checkExit();
    const wav = await decodeContainer(output, new WavDecoder({ name: input.name }), warn);
    const takenIndex = await log.takenIndex;
    const { tracks } = log;
    // Where the flags do not settle it, ffmpeg takes the track with the most channels. Players take the first.
    const wanted = tracks.find(({ isDefault }) => isDefault) ?? tracks[0];
    if (!chunks && index === undefined && wanted && wanted.index !== takenIndex) {
      close();
      return await openWithFfmpeg(input, foreign, warn, wanted.index);
    }
    const taken = tracks.find((track) => track.index === takenIndex);
    if (taken && tracks.length > 1) warn(trackWarning(input.name, tracks, taken));

    const { sampleRate, channels, channelMask, metadata } = wav.format;
    const format: AudioFormat = { sampleRate, channels, channelMask, encoding: taken?.encoding ?? 's16le' };
    format.fidelity = taken?.isLossless
      ? /^(mov|ogg|matroska)$/.test(demuxer ?? '') || log.pictureCodec
        ? 'chosen'
        : undefined
      : 'lossy';
    if (metadata?.leadingChunks.length) format.metadata = metadata;
    if (log.pictureCodec)
      format.picture = { path: input.file?.path, codec: log.pictureCodec, soundStartSeconds: () => log.startSeconds };
    let frames = 0;
    async function* blocks(): AsyncGenerator<Block> {
      for await (const block of wav.blocks) {
        frames += block[0].length;
        yield block;
      }
      await checkExit();
      if (log.gapSeconds > 0)
        warn(gapWarning(input.name, log.gapSeconds, log.lastError !== undefined, isMended ? 'estimated' : 'exact'));
      else if (isMended) warn(`${input.name} is damaged in places. Using what could be read.`);
      else if (log.lastError) warn(`${input.name} may be damaged. ffmpeg read it, but said: ${log.lastError}.`);
      if (log.hasSequel || hasStrayBytes)
        warn(`${input.name} goes on past its stated end, as joined files do. Only the first part was read.`);
    }
    return {
      format,
      blocks: blocks(),
      ...(log.durationSeconds && {
        progress: () => Math.min(1, frames / sampleRate / (log.durationSeconds as number)),
      }),
      close,
    };
  } catch (error) {
    close();
    throw error;
  }
}

function trackWarning(name: string, tracks: SoundTrack[], taken: SoundTrack): string {
  const language = taken.language && taken.language !== 'und' ? ` (${taken.language})` : '';
  const which = `number ${tracks.indexOf(taken) + 1}${language}${taken.isDefault ? ', the default one' : ''}`;
  return `${name} has ${tracks.length} audio tracks. Using ${which}.`;
}

async function start(
  name: string,
  finding: string | undefined,
  source: string[],
  index?: number,
): Promise<ChildProcessWithoutNullStreams> {
  try {
    return await startFfmpeg([
      ...source,
      ...(index === undefined ? ['-vn', '-sn', '-dn'] : ['-map', `0:${index}`]),
      ...['-af', KEEP_TIME, '-map_chapters', '-1', '-fflags', '+bitexact'],
      ...(source.includes('pipe:0') ? ['-flush_packets', '1'] : []),
      ...['-codec:a', 'pcm_f32le', '-f', 'wav', 'pipe:1'],
    ]);
  } catch (cause) {
    const why = whyNotStarted(cause);
    const remedy = why ? `That needs ffmpeg, which ${why}.` : 'Install ffmpeg and intonate will read it.';
    if (finding) throw new IntonateError('ERR_INTONATE_UNSUPPORTED', `${finding}. ${remedy}`, { cause });
    const rarer = why ? `A rarer format needs ffmpeg, which ${why}.` : 'For a rarer format, install ffmpeg.';
    const message = `${name} is not audio that intonate recognises. ${RAW_HINT} ${rarer}`;
    throw new IntonateError('ERR_INTONATE_FORMAT', message, { cause });
  }
}

async function pipeArguments(input: ByteInput, demuxer: string | undefined): Promise<string[]> {
  // MP4 and CAF may keep their index after the audio. The cache lets ffmpeg go back, through a file that it removes.
  if (demuxer === 'mov' ? !(await isStreamableMp4(input)) : hasText(await input.peek(4), 0, 'caff'))
    return ['-protocol_whitelist', 'cache,pipe', '-read_ahead_limit', '-1', '-i', 'cache:pipe:0'];
  // Left to itself, it reads up to five seconds ahead to make sure of the format.
  const atOnce = demuxer ? ['-f', demuxer, '-probesize', '32', '-analyzeduration', '1'] : [];
  return ['-protocol_whitelist', 'pipe', ...atOnce, '-i', 'pipe:0'];
}

/** ffmpeg stops at the end of a compressed WAV file's audio, and says nothing of what follows. */
async function outgrowsRiff(input: ByteInput): Promise<boolean> {
  const head = await input.peek(input.file ? 8 : 0);
  if (!input.file || head.length < 8 || !hasText(head, 0, 'RIFF')) return false;
  const statedBytes = viewOf(head).getUint32(4, true);
  return hasText(await input.peek(12), 8, 'WAVE') && statedBytes > 64 && input.file.bytes > statedBytes + 1024;
}

function watchedOutput({ stdout }: ChildProcessWithoutNullStreams, onStart: Foreign['onStart']): ByteSupply {
  const supply = streamSupply(stdout);
  let [reads, isWaiting] = [0, true];
  onStart?.(async () => {
    for (
      let quietMs = 0, seen = reads;
      !stdout.destroyed && quietMs < QUIET_MS[reads > 0 ? 'running' : 'starting'];
      seen = reads
    ) {
      await sleep(20);
      quietMs = isWaiting && seen === reads ? quietMs + 20 : 0;
    }
  });
  return {
    close: supply.close,
    async next() {
      isWaiting = true;
      const bytes = await supply.next();
      [reads, isWaiting] = [reads + 1, false];
      return bytes;
    },
  };
}

async function* chunksOf(input: ByteInput): AsyncGenerator<Uint8Array> {
  for (let bytes = await input.read(FEED_BYTES); bytes; bytes = await input.read(FEED_BYTES)) yield bytes;
}

function feed(
  chunks: AsyncIterable<Uint8Array> | [],
  { stdin }: ChildProcessWithoutNullStreams,
  onInputError: (error: unknown) => void,
): void {
  async function* guarded(): AsyncGenerator<Uint8Array> {
    try {
      for await (const chunk of chunks) yield chunk;
    } catch (error) {
      onInputError(error);
    }
  }
  // ffmpeg may stop reading whenever it likes. Its exit status tells whether that was a failure.
  pipeline(guarded(), stdin).catch(() => {});
}
