// Tags that describe the sound itself are moved with it, or else dropped.
import { copyOf, latin1, viewOf } from '../bytes/bytes.ts';
import type { Changes } from '../codec/format.ts';
import type { Field, Tags } from './tags.ts';

/** Levels and peaks, which any processing changes, and what is the writer's to give. */
const NEVER_CARRIED = /^(REPLAYGAIN_|R128_|MP3GAIN_|ITUNNORM$|ITUNSMPB$|WAVEFORMATEXTENSIBLE_CHANNEL_MASK$)/;
/** A mark vouches for one file's bytes. */
const MARK_START = 'Intonate mark ';
const KEY = /^(INITIAL[ _]?)?KEY$/;
const BPM = /^(F?BPM|TEMPO|TMPO)$/;
/** What other programs have worked out from the samples, and lists of times that are not moved. */
const OF_THE_OLD_SOUND = /^(ACOUSTID_|SERATO_|TRAKTOR|BEATGRID$|CUEPOINTS$)/;
const LEVEL_FRAMES = ['RVA2', 'RVAD', 'RGAD'];
const ANALYSIS_FRAMES = ['GEOB', 'PRIV'];
const TIMED_FRAMES = ['SYLT', 'ETCO', 'SYTC', 'POSS'];
/** A key that has moved by more than this from a semitone is no longer any key of the tag's. */
const KEY_SLACK_SEMITONES = 0.25;
const MAJOR_KEYS = 'C Db D Eb E F F# G Ab A Bb B'.split(' ');
const MINOR_KEYS = 'C C# D Eb E F F# G G# A Bb B'.split(' ');

/** What is unchanged is the same object as before. */
export function updated({ fields, pictures, frames }: Tags, changes: Changes): Tags {
  return {
    pictures,
    fields: fields.flatMap((field): Field[] => {
      const [name, value, variant] = field;
      const now = updatedValue(name, value, changes);
      return now === undefined ? [] : [now === value ? field : [name, now, variant]];
    }),
    frames: frames.flatMap((frame) => updatedFrame(frame, changes) ?? []),
  };
}

/** Undefined if the field is to be dropped. */
export function updatedValue(anyName: string, value: string, { tempo, semitones }: Changes): string | undefined {
  const name = anyName.toUpperCase();
  if (NEVER_CARRIED.test(name) || value.includes(MARK_START)) return undefined;
  if (tempo === 1 && semitones === 0) return value;
  if (OF_THE_OLD_SOUND.test(name)) return undefined;
  if (KEY.test(name)) return semitones === 0 ? value : transposedKey(value.trim(), semitones);
  if (tempo === 1) return value;
  if (BPM.test(name)) return scaled(value, tempo);
  if (/^LOOP_?(START|END|LENGTH)$/.test(name)) return scaled(value, 1 / tempo);
  if (/^CHAPTER\d+$/.test(name)) return retimedClock(value, tempo);
  if (/^(SYNCED)?LYRICS$/.test(name))
    return value.replace(/(?<=[[<])\d+:\d\d(\.\d+)?(?=[\]>])/g, (time) => retimedClock(time, tempo) ?? time);
  return name === 'CUESHEET' ? undefined : value;
}

function updatedFrame(frame: Tags['frames'][number], { tempo, semitones }: Changes): typeof frame | undefined {
  const { id } = frame;
  if (LEVEL_FRAMES.includes(id) || (id === 'PRIV' && latin1(frame.data, 0, 64).includes(MARK_START))) return undefined;
  if ((tempo !== 1 || semitones !== 0) && ANALYSIS_FRAMES.includes(id)) return undefined;
  if (tempo !== 1 && TIMED_FRAMES.includes(id)) return undefined;
  const timesAt = frame.data.indexOf(0) + 1;
  if (id !== 'CHAP' || timesAt + 16 > frame.data.length) return frame;
  // A start and an end in milliseconds, and then the same as places in the old file, which all ones leave unsaid.
  const data = copyOf(frame.data).fill(0xff, timesAt + 8, timesAt + 16);
  for (const at of [timesAt, timesAt + 4])
    viewOf(data).setUint32(at, Math.min(0xffffffff, Math.round(viewOf(data).getUint32(at) / tempo)));
  return { id, data };
}

/** In the notation that it came in: "F#m", "Bb major", or a place on the circle of fifths, such as "8A" or "1m". */
function transposedKey(key: string, semitones: number): string | undefined {
  const steps = Math.round(semitones);
  if (Math.abs(semitones - steps) > KEY_SLACK_SEMITONES) return undefined;
  const around = (place: number): number => ((place % 12) + 12) % 12;
  const [, hour, ring] = /^(\d\d?)([ABdm])$/i.exec(key) ?? [];
  if (hour) return `${around(Number(hour) - 1 + 7 * steps) + 1}${ring}`;
  const [, letter, sign, mode] = /^([A-G])([#♯b♭]?)( ?(?:m|[Mm]in|[Mm]aj|[Mm]inor|[Mm]ajor)?)$/.exec(key) ?? [];
  if (!letter) return undefined;
  const tonic = MAJOR_KEYS.indexOf(letter) + (sign ? ('#♯'.includes(sign) ? 1 : -1) : 0);
  return (/^ ?m(in|$)/i.test(mode) ? MINOR_KEYS : MAJOR_KEYS)[around(tonic + steps)] + mode;
}

/** With as many decimals as it had. */
function scaled(number: string, factor: number): string | undefined {
  const [whole, decimals = ''] = /^\d+(?:\.(\d{1,9}))?$/.exec(number.trim()) ?? [];
  return whole && (Number(whole) * factor).toFixed(decimals.length);
}

/** "01:02:03.450" or "02:03.45", in the same form. */
function retimedClock(clock: string, tempo: number): string | undefined {
  const [whole, decimals = ''] = /^\d+(?::\d\d){1,2}(?:\.(\d{1,6}))?$/.exec(clock.trim()) ?? [];
  if (!whole) return undefined;
  const parts = whole.split(':').map(Number);
  const [seconds, fraction] = (parts.reduce((sum, part) => 60 * sum + part) / tempo)
    .toFixed(decimals.length)
    .split('.');
  const counts = parts.map((_, index) => {
    const count = Math.floor(Number(seconds) / 60 ** (parts.length - 1 - index));
    return `${index === 0 ? count : count % 60}`.padStart(2, '0');
  });
  return counts.join(':') + (fraction ? `.${fraction}` : '');
}
