import type { Format } from '../../base/audio.ts';
import type { Settings } from '../../engine/core.ts';
import { isVoice } from '../../job/traits.ts';
import type { Heard, Job } from '../../job/types.ts';
import { mixSettings } from './mix-settings.ts';
import { NO_MODEL } from './note-model.ts';
import { tuneSettings } from './tune-settings.ts';

/** Settings that leave the sound alone. */
export const NEUTRAL: Settings = {
  bypass: false,
  anyOctave: false,
  amount: 0,
  retuneMs: 0,
  vibrato: 1,
  flex: 0,
  humanize: 0,
  noteChangeCost: 0,
  urgency: 0,
  shortNoteMs: 0,
  transpose: 0,
  formant: 0,
  gain: 1,
  model: NO_MODEL,
  notes: [],
  spans: [],
  harmonyGains: [],
  copies: [{ semitones: 0, gain: 1, swayCents: 0, swayHz: 0 }],
  frequencyMap: [],
};

/** Turns a job into the plain numbers that an engine takes. */
export function settingsFor(job: Job, format: Format, heard?: Heard): Settings {
  const { bypass, formant, gain, semitones } = job.options;
  const common = { ...NEUTRAL, bypass, formant, gain: 10 ** (gain / 20) };
  if (job.task === 'tune') return { ...common, ...tuneSettings(job, format, job.decision?.heard ?? heard) };
  if (isVoice(job)) return { ...common, transpose: semitones[0] };
  return { ...common, ...mixSettings(job, format.sampleRate) };
}
