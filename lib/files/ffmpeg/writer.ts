// The result is first written as a hidden WAV file, with all its tags, and ffmpeg then makes the output from that.
import { once } from 'node:events';
import { stat } from 'node:fs/promises';
import { extname } from 'node:path';
import { IntonateError } from '../../base/errors.ts';
import { AtomicFile } from '../bytes/atomic-file.ts';
import type { ByteOutput } from '../bytes/byte-output.ts';
import { concat, u32 } from '../bytes/bytes.ts';
import type { AudioFormat } from '../codec/format.ts';
import { id3Of } from '../tags/carry.ts';
import {
  codecArguments,
  isAiff,
  markArguments,
  type Quality,
  REPEATABLE,
  withoutPicture,
  withPicture,
} from './arguments.ts';
import { missingFfmpegError, VIDEO_EXTENSIONS } from './formats.ts';
import { FfmpegLog } from './log.ts';
import { fileInput, startFfmpeg, whyNotStarted } from './process.ts';

const TRIAL_SECONDS = '0.2';

interface FfmpegOptions extends Quality {
  mark?: string | undefined;
  isRecording?: boolean | undefined;
  onWarning?: ((message: string) => void) | undefined;
}

/** Takes the bytes of a WAV file of this format. A short trial comes first, so that ffmpeg refuses before the work. */
export async function openFfmpegOutput(path: string, format: AudioFormat, options: FfmpegOptions): Promise<ByteOutput> {
  const extension = extname(path).toLowerCase();
  const video = VIDEO_EXTENSIONS.has(extension) ? format.picture : undefined;
  const picture = video?.path ? video : undefined;
  if (video && !picture) options.onWarning?.(`the picture of a piped video cannot be copied, so ${path} has none.`);
  const files: AtomicFile[] = [];
  const discard = async (): Promise<void> => void (await Promise.all(files.map((file) => file.discard())));

  async function encode(sound: string[], limits: string[] = []): Promise<void> {
    await run(path, [
      ...(picture ? await withPicture(sound, picture, format) : withoutPicture(sound, extension)),
      ...['-codec:v', 'copy', ...codecArguments(extension, format, options), ...markArguments(extension, options.mark)],
      ...[...REPEATABLE, ...limits, '-y', `file:${files[0].unfinishedPath}`],
    ]);
  }

  async function tryOut(): Promise<void> {
    const silence = ['-f', 'lavfi', '-i', `anullsrc=r=${format.sampleRate}:cl=${format.channels}c`];
    const limits = ['-t', TRIAL_SECONDS];
    try {
      await encode(silence, limits);
    } catch (cause) {
      if (!picture) throw cause;
      await run(path, [
        ...silence,
        ...codecArguments(extension, format, options),
        ...limits,
        '-y',
        `file:${files[0].unfinishedPath}`,
      ]);
      const message =
        `cannot write ${path}: the picture is copied as it is, and a ${extension} file cannot hold ${picture.codec}. ` +
        "End the name in .mkv or as the input's does, or in .m4a or .opus for the sound alone.";
      throw new IntonateError('ERR_INTONATE_UNSUPPORTED', message, { cause });
    }
  }

  try {
    files.push(await AtomicFile.create(path, extension));
    if (!files[0].seekable)
      throw new IntonateError(
        'ERR_INTONATE_FILE',
        `cannot write ${path}: ffmpeg needs a file, and this is a pipe or a device.`,
      );
    files.push(await AtomicFile.create(path, '.wav', options.isRecording));
    await tryOut();
  } catch (error) {
    await discard();
    throw error;
  }
  const [output, wav] = files;
  return {
    seekable: true,
    write: (bytes, position) => wav.write(bytes, position),
    moveBody: (from, to) => wav.moveBody(from, to),
    async commit(policy) {
      await encode(await fileInput(wav.unfinishedPath as string));
      if (isAiff(extension)) await appendId3Chunk(output, id3Of(format, options.mark));
      await output.commit(policy);
      await wav.discard();
    },
    salvage: () => wav.salvage(),
    discard,
  };
}

/** ffmpeg's own tag would misname lyrics, and leave out what only ID3 holds. */
async function appendId3Chunk(aiff: AtomicFile, tag: Uint8Array): Promise<void> {
  const { size } = await stat(aiff.unfinishedPath as string);
  const chunk = concat(['ID3 ', u32(tag.length, 'BE'), tag, new Uint8Array(tag.length % 2)]);
  if (tag.length === 0 || size + chunk.length >= 2 ** 32) return;
  await aiff.write(chunk, size);
  await aiff.write(u32(size + chunk.length - 8, 'BE'), 4);
}

async function run(path: string, parts: string[]): Promise<void> {
  const child = await startFfmpeg(parts).catch((cause) => {
    const why = whyNotStarted(cause);
    if (!why) throw missingFfmpegError(path);
    throw new IntonateError('ERR_INTONATE_UNSUPPORTED', `cannot write ${path}: that needs ffmpeg, which ${why}.`, {
      cause,
    });
  });
  const log = new FfmpegLog(child.stderr);
  child.stdout.resume();
  const [status] = await once(child, 'close');
  // Interrupted while it writes, it may close the file early and call that success.
  if (status === 0 && !log.wasInterrupted) return;
  const reason = log.wasInterrupted ? 'it was interrupted' : log.firstError?.replace(/file:.*\.part/, '');
  throw new IntonateError(
    'ERR_INTONATE_UNSUPPORTED',
    `ffmpeg could not write ${path}: ${reason ?? 'it stopped without a reason'}.`,
  );
}
