// The result is first written as a hidden WAV file, with all its tags, and ffmpeg then makes the output from that.
import { once } from 'node:events';
import { extname } from 'node:path';
import { IntonateError, messageOf } from '../../base/errors.ts';
import { bytesPerSample, isFloat } from '../../base/pcm.ts';
import { AtomicFile } from '../bytes/atomic-file.ts';
import type { ByteOutput } from '../bytes/byte-output.ts';
import { errorCodeOf } from '../bytes/file-error.ts';
import type { AudioFormat } from '../codec/format.ts';
import { missingFfmpegError, VIDEO_EXTENSIONS } from './formats.ts';
import { FfmpegLog } from './log.ts';
import { fileInput, startFfmpeg } from './process.ts';

/** ffmpeg's own defaults are lower, and a tuned take is often encoded once more. */
const KBPS_PER_CHANNEL = 96;
const VORBIS_QUALITY = '6';
const TRIAL_SECONDS = '0.2';
/** Without these, ffmpeg draws serial numbers at random and writes the time of day. */
const REPEATABLE = ['-fflags', '+bitexact', '-flags:a', '+bitexact'];
const MARK_FIELD = 'intonate_mark';

export interface FfmpegOptions {
  bitrate?: number | undefined;
  mark?: string | undefined;
  onWarning?: ((message: string) => void) | undefined;
}

/** Takes the bytes of a WAV file of this format. A short trial comes first, so that ffmpeg refuses before the work. */
export async function openFfmpegOutput(path: string, format: AudioFormat, options: FfmpegOptions): Promise<ByteOutput> {
  const extension = extname(path).toLowerCase();
  const picture = VIDEO_EXTENSIONS.has(extension) ? format.picture : undefined;
  if (picture && !picture.path)
    options.onWarning?.(`the picture of a piped video cannot be copied, so ${path} has none.`);
  const files: AtomicFile[] = [];
  const discard = async (): Promise<void> => void (await Promise.all(files.map((file) => file.discard())));

  async function encode(sound: string[], ...limits: string[]): Promise<void> {
    const slowing = 1 / (picture?.tempo ?? 1);
    const inputs = picture?.path
      ? [
          ...['-itsoffset', (picture.soundStartSeconds() * slowing).toFixed(6), ...sound],
          ...['-itsscale', String(slowing), ...(await fileInput(picture.path))],
          ...['-map', '1:V:0', '-map', '0:a', '-map_metadata', '1', ...(slowing === 1 ? [] : ['-map_chapters', '-1'])],
        ]
      : [...sound, '-map', '0:a', ...coverArguments(extension)];
    const codec = codecArguments(extension, format, options.bitrate);
    const mark = markArguments(extension, options.mark);
    await run(path, [
      ...inputs,
      '-codec:v',
      'copy',
      ...codec,
      ...mark,
      ...REPEATABLE,
      ...limits,
      '-y',
      `file:${files[0].unfinishedPath}`,
    ]);
  }

  try {
    files.push(await AtomicFile.create(path, extension));
    if (!files[0].seekable)
      throw new IntonateError(
        'ERR_INTONATE_FILE',
        `cannot write ${path}: ffmpeg needs a file, and this is a pipe or a device.`,
      );
    files.push(await AtomicFile.create(path, '.wav'));
    const silence = `anullsrc=r=${format.sampleRate}:cl=${format.channels}c`;
    await encode(['-f', 'lavfi', '-i', silence], '-t', TRIAL_SECONDS);
  } catch (error) {
    await discard();
    throw error;
  }
  const [output, wav] = files;
  return {
    seekable: true,
    write: (bytes, position) => wav.write(bytes, position),
    moveBody: (from, to) => wav.moveBody(from, to),
    async commit(beforeReplacing) {
      await encode(await fileInput(wav.unfinishedPath as string));
      await wav.discard();
      await output.commit(beforeReplacing);
    },
    discard,
  };
}

/** An empty value removes a field, which keeps a video's own mark from being copied with its other fields. */
function markArguments(extension: string, mark = ''): string[] {
  const isWholeFileField = /^\.(aif[fc]?|caf|flv|tta|wv)$/.test(extension);
  const wholeFile = ['-metadata', `${MARK_FIELD}=${isWholeFileField ? mark : ''}`];
  const onTrack = (field: string): string[] => [...wholeFile, '-metadata:s:a:0', `${field}=${mark}`];
  if (!mark) return wholeFile;
  if (/^\.(m4[abrv]|mp4|mov|3g[p2])$/.test(extension)) return onTrack('handler_name');
  if (/^\.(og[agv]|opus|spx)$/.test(extension)) return onTrack(MARK_FIELD);
  // The end of the mark is filled in afterwards, which would make a checksum around it wrong.
  if (/^\.(mk[av]|webm)$/.test(extension)) return [...onTrack(MARK_FIELD), '-write_crc32', '0'];
  return extension === '.avi' ? onTrack('title') : wholeFile;
}

function coverArguments(extension: string): string[] {
  if (/^\.m4[abr]$/.test(extension)) return ['-map', '0:v?', '-disposition:v', 'attached_pic'];
  return extension.startsWith('.aif') ? ['-map', '0:v?', '-write_id3v2', '1'] : [];
}

function codecArguments(extension: string, { encoding, channels }: AudioFormat, bitrate: number | undefined): string[] {
  // ffmpeg knows no container by these names.
  const container = { '.m4r': ['-f', 'ipod'], '.snd': ['-f', 'au'], '.mpa': ['-f', 'mp2'] }[extension] ?? [];
  if (/^\.(aif[fc]?|au|snd|caf|w64)$/.test(extension)) {
    const sample = `${isFloat(encoding) ? 'f' : 's'}${Math.max(16, 8 * bytesPerSample(encoding))}`;
    const eightBits = extension === '.w64' ? 'u8' : 's8';
    const codec = /^[su]8$/.test(encoding) ? eightBits : `${sample}${extension === '.w64' ? 'le' : 'be'}`;
    return [...container, '-codec:a', `pcm_${codec}`];
  }
  if (bitrate !== undefined) return [...container, '-b:a', `${bitrate}k`];
  if (/^\.(og[gv]|mk[av])$/.test(extension)) return ['-q:a', VORBIS_QUALITY];
  const isAacOrOpus = /^\.(aac|m4[abrv]|mp4|mov|opus|webm)$/.test(extension);
  return [...container, ...(isAacOrOpus ? ['-b:a', `${KBPS_PER_CHANNEL * channels}k`] : [])];
}

async function run(path: string, parts: string[]): Promise<void> {
  const child = await startFfmpeg(parts).catch((error) => {
    if (errorCodeOf(error) === 'ENOENT') throw missingFfmpegError(path);
    const problem = `cannot write ${path}: that needs ffmpeg, which would not start: ${messageOf(error)}.`;
    throw new IntonateError('ERR_INTONATE_UNSUPPORTED', problem, { cause: error });
  });
  const log = new FfmpegLog(child.stderr);
  child.stdout.resume();
  const [status] = await once(child, 'close');
  if (status === 0) return;
  const reason = log.firstError?.replace(/file:.*\.part/, '') ?? 'it stopped without a reason';
  throw new IntonateError('ERR_INTONATE_UNSUPPORTED', `ffmpeg could not write ${path}: ${reason}.`);
}
