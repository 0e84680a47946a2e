// What ffmpeg is told about an output.
import { type AudioFormat, UNCHANGED, type VideoTrack } from '../codec/format.ts';
import { updatedValue } from '../tags/update.ts';
import { losslessCodecOf } from './formats.ts';
import { fileInput } from './process.ts';

/** ffmpeg's own defaults are lower, and a tuned take is often encoded once more. */
const KBPS_PER_CHANNEL = 96;
const VORBIS_QUALITY = '6';
const MARK_FIELD = 'intonate_mark';
/** Of a video's own fields, which are copied, those that may have stopped being true. */
const FIELDS_OF_THE_SOUND = [
  ...['key', 'initialkey', 'initial_key', 'bpm', 'tmpo'],
  ...['track_gain', 'track_peak', 'album_gain', 'album_peak'].map((name) => `replaygain_${name}`),
];

export interface Quality {
  depth?: string | undefined;
  bitrate?: number | undefined;
}

/** Without these, ffmpeg draws serial numbers at random and writes the time of day. */
export const REPEATABLE = ['-fflags', '+bitexact', '-flags:a', '+bitexact'];

export const isAiff = (extension: string): boolean => extension.startsWith('.aif');

export async function withPicture(
  sound: string[],
  picture: VideoTrack,
  { changes = UNCHANGED }: AudioFormat,
): Promise<string[]> {
  const slowing = 1 / changes.tempo;
  const stale = FIELDS_OF_THE_SOUND.filter((name) => updatedValue(name, '?', changes) !== '?');
  return [
    ...['-itsoffset', (picture.soundStartSeconds() * slowing).toFixed(6), ...sound],
    ...['-itsscale', String(slowing), ...(await fileInput(picture.path as string))],
    ...['-map', '1:V:0', '-map', '0:a', '-map_metadata', '1', ...(slowing === 1 ? [] : ['-map_chapters', '-1'])],
    ...stale.flatMap((name) => ['-metadata', `${name}=`]),
  ];
}

export function withoutPicture(sound: string[], extension: string): string[] {
  const cover = /^\.m4[abr]$/.test(extension) ? ['-map', '0:v?', '-disposition:v', 'attached_pic'] : [];
  return [...sound, '-map', '0:a', ...cover];
}

/** An empty value removes a field, which keeps a video's own mark from being copied with its other fields. */
export function markArguments(extension: string, mark = ''): string[] {
  const isWholeFileField = /^\.(caf|flv|tta|wv)$/.test(extension);
  const wholeFile = ['-metadata', `${MARK_FIELD}=${isWholeFileField ? mark : ''}`];
  const onTrack = (field: string): string[] => [...wholeFile, '-metadata:s:a:0', `${field}=${mark}`];
  if (!mark) return wholeFile;
  if (/^\.(m4[abrv]|mp4|mov|3g[p2])$/.test(extension)) return onTrack('handler_name');
  if (/^\.(og[agv]|opus|spx)$/.test(extension)) return onTrack(MARK_FIELD);
  // The end of the mark is filled in afterwards, which would make a checksum around it wrong.
  if (/^\.(mk[av]|webm)$/.test(extension)) return [...onTrack(MARK_FIELD), '-write_crc32', '0'];
  return extension === '.avi' ? onTrack('title') : wholeFile;
}

export function codecArguments(extension: string, format: AudioFormat, quality: Quality): string[] {
  // ffmpeg knows no container by these names.
  const container = { '.m4r': ['-f', 'ipod'], '.snd': ['-f', 'au'], '.mpa': ['-f', 'mp2'] }[extension] ?? [];
  const lossless = losslessCodecOf(extension, format, quality);
  if (lossless) return [...container, '-codec:a', lossless];
  if (quality.bitrate !== undefined) return [...container, '-b:a', `${quality.bitrate}k`];
  if (/^\.(og[gv]|mk[av])$/.test(extension)) return ['-q:a', VORBIS_QUALITY];
  const isAacOrOpus = /^\.(aac|m4[abrv]|mp4|mov|opus|webm)$/.test(extension);
  return [...container, ...(isAacOrOpus ? ['-b:a', `${KBPS_PER_CHANNEL * format.channels}k`] : [])];
}
