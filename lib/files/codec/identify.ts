import { IntonateError } from '../../base/errors.ts';
import { latin1 } from '../bytes/bytes.ts';

/** Who can read it: one of Intonate's own paths, ffmpeg, or nobody, because it is not audio. */
export type Reader = 'wav' | 'aiff' | 'flac' | 'mp3' | 'vorbis' | 'opus' | 'ffmpeg' | 'none';

export interface Identity {
  reader: Reader;
  /** Completes "The file is …". */
  description: string;
  /** ffmpeg's name for it, which saves it from reading ahead to guess. */
  demuxer?: string | undefined;
}

/** Enough to reach the codec's name in an Ogg file. */
export const SIGNATURE_BYTES = 40;
/** Enough for any other audio. */
export const SHORT_SIGNATURE_BYTES = 12;

/** Each pattern is matched against the first bytes as Latin-1, with every zero byte shown as "␀". */
const SIGNATURES: [RegExp, Reader, string, demuxer?: string][] = [
  [/^(RIFF|RIFX|RF64|BW64).{4}WAVE/s, 'wav', 'a WAV file', 'wav'],
  [/^FORM.{4}AIF[FC]/s, 'aiff', 'an AIFF file'],
  [/^fLaC/, 'flac', 'a FLAC file'],
  [/^OggS.{25}vorbis/s, 'vorbis', 'an Ogg Vorbis file'],
  [/^OggS.{24}OpusHead/s, 'opus', 'an Opus file'],
  [/^OggS/, 'ffmpeg', 'an Ogg file', 'ogg'],
  [/^ID3/, 'ffmpeg', 'an MP3 file, or another with an ID3 tag'],
  [/^\xff[\xf0\xf1\xf8\xf9]/, 'ffmpeg', 'an AAC file', 'aac'],
  [/^\xff[\xe2\xe3\xf2\xf3\xfa\xfb]/, 'mp3', 'an MP3 file'],
  [/^\xff[\xf4\xf5\xfc\xfd]/, 'ffmpeg', 'an MPEG Layer II file', 'mp3'],
  [/^.{4}ftypM4[ABP]/s, 'ffmpeg', 'an M4A file', 'mov'],
  [/^.{4}(ftypqt|moov|mdat|wide)/s, 'ffmpeg', 'a QuickTime file', 'mov'],
  [/^.{4}ftyp/s, 'ffmpeg', 'an MP4 file', 'mov'],
  [/^.E\xdf\xa3/s, 'ffmpeg', 'a Matroska or WebM file', 'matroska'],
  [/^RIFF.{4}AVI /s, 'ffmpeg', 'an AVI file'],
  [/^riff\.\x91/, 'ffmpeg', 'a Wave64 file'],
  [/^0&\xb2u/, 'ffmpeg', 'a Windows Media file'],
  [/^caff/, 'ffmpeg', 'a Core Audio (CAF) file'],
  [/^\.snd/, 'ffmpeg', 'a Sun AU file', 'au'],
  [/^#!AMR/, 'ffmpeg', 'an AMR file', 'amr'],
  [/^wvpk/, 'ffmpeg', 'a WavPack file'],
  [/^MAC /, 'ffmpeg', "a Monkey's Audio file"],
  [/^MThd␀/, 'none', 'a MIDI file'],
  [/^%PDF/, 'none', 'a PDF document'],
  [/^(\x89PNG|\xff\xd8\xff|GIF8)/, 'none', 'a picture'],
  [/^PK..[\s\S]␀/s, 'none', 'a ZIP archive'],
  [/^\s*<(!doctype html|html)/i, 'none', 'a web page'],
  // Playlists are text that tells ffmpeg to open other files and addresses.
  [/^(#EXTM3U|ffconcat )/, 'none', 'a playlist'],
];

/** Says what a file is from its first bytes, or returns undefined if they mean nothing. */
export function identify(head: Uint8Array): Identity | undefined {
  const text = latin1(head, 0, SIGNATURE_BYTES).replaceAll('\0', '␀');
  const match = SIGNATURES.find(([pattern]) => pattern.test(text));
  return match && { reader: match[1], description: match[2], demuxer: match[3] };
}

/** Audio that a parser recognises but cannot decode, and that ffmpeg may. */
export class ForeignAudioError extends IntonateError {
  /** What was found, as a sentence without its full stop: "take.wav is compressed with GSM 6.10". */
  readonly finding: string;

  constructor(finding: string) {
    super('ERR_INTONATE_UNSUPPORTED', `${finding}. Convert it to a plain WAV file first, for example with ffmpeg.`);
    this.finding = finding;
  }
}
