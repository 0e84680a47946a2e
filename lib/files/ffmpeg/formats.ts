// The outputs that are left to ffmpeg, which picks the container and the usual codec from the extension.
import { existsSync } from 'node:fs';
import { delimiter, extname, join } from 'node:path';
import { type IntonateError, optionError } from '../../base/errors.ts';
import { bytesPerSample, isFloat } from '../../base/pcm.ts';
import type { AudioFormat } from '../codec/format.ts';

const AUDIO =
  'aac ac3 adts aif aifc aiff amr au caf dts eac3 m4a m4b m4r mka mp2 mpa oga ogg opus snd spx tta voc w64 wma wv';
const VIDEO = '3g2 3gp asf avi flv m2ts m4v mkv mov mp4 mpeg mpg mts mxf nut ogv ts webm wmv';

const setOf = (names: string): Set<string> => new Set(names.split(' ').map((name) => `.${name}`));

export const VIDEO_EXTENSIONS = setOf(VIDEO);
export const FFMPEG_EXTENSIONS = setOf(`${AUDIO} ${VIDEO}`);
/** These take a depth and no bitrate. */
export const LOSSLESS_EXTENSIONS = setOf('aif aifc aiff au caf snd tta w64 wv');

const ADVICE_FOR_UNWRITABLE: Record<string, string> = {
  '.alac': 'Apple Lossless goes in an .m4a file: end the name so, and give a depth of 16 or 24.',
  '.ape': "ffmpeg cannot encode Monkey's Audio. For lossless sound, end the name in .flac.",
};

export function refuseUnwritable(path: string): void {
  const advice = ADVICE_FOR_UNWRITABLE[extname(path).toLowerCase()];
  if (advice) throw optionError(`cannot write ${path}: ${advice}`);
}

/** The codec that keeps lossless sound lossless in a container, or undefined if it is to have its usual one. */
export function losslessCodecOf(
  extension: string,
  { encoding, fidelity }: AudioFormat,
  { depth, bitrate }: { depth?: string | undefined; bitrate?: number | undefined },
): string | undefined {
  const sample = `pcm_${isFloat(encoding) ? 'f' : 's'}${Math.max(16, 8 * bytesPerSample(encoding))}`;
  const isByte = /^[su]8$/.test(encoding);
  if (/^\.(aif[fc]?|au|snd|caf)$/.test(extension)) return isByte ? 'pcm_s8' : `${sample}be`;
  if (extension === '.w64') return isByte ? 'pcm_u8' : `${sample}le`;
  if (bitrate !== undefined || (fidelity === 'lossy' && depth === undefined)) return undefined;
  if (/^\.(mov|avi|nut)$/.test(extension)) return `${sample}le`;
  if (/^\.(mk[av]|oga)$/.test(extension)) return isFloat(encoding) && extension !== '.oga' ? `${sample}le` : 'flac';
  // Whoever turns a WAV file into one of these wants it small, and playable anywhere.
  if (fidelity !== 'chosen' && depth === undefined) return undefined;
  return /^\.(m4[abv]|mp4)$/.test(extension) ? 'alac' : /^\.og[gv]$/.test(extension) ? 'flac' : undefined;
}

export const ffmpegCommand = (): string => process.env.FFMPEG_PATH || 'ffmpeg';

/** Windows looks in the working folder too. One that is named is left to say for itself whether it starts. */
export function hasFfmpeg(): boolean {
  if (process.env.FFMPEG_PATH) return true;
  const folders = (process.env.PATH ?? '').replaceAll('"', '').split(delimiter);
  if (process.platform !== 'win32') return folders.some((folder) => existsSync(join(folder, 'ffmpeg')));
  return ['.', ...folders].some((folder) => existsSync(join(folder, 'ffmpeg.exe')));
}

export const missingFfmpegError = (path: string): IntonateError =>
  optionError(
    `cannot write ${path}: ${extname(path)} files need ffmpeg. Install it, or end the name in .wav, .flac or .mp3. ` +
      'FFMPEG_PATH names one that is not on the PATH.',
  );
