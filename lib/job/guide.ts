import { chooseTrack, describeChoice, topLine } from '../music/midi/parts.ts';
import type { MidiNote } from '../music/midi/reader.ts';
import type { Job } from './types.ts';

/** Picks the part of the MIDI file. Once the take has been heard, its notes help. */
export function withGuide(job: Omit<Job, 'guide'>, sung: readonly MidiNote[] = []): Job {
  const { midi, midiTrack, midiOffset } = job.options;
  if (!midi) return { ...job, part: undefined, guide: [] };
  const inGuideTime = sung.map(({ startSeconds, endSeconds, pitch }) => ({
    startSeconds: startSeconds - midiOffset,
    endSeconds: endSeconds - midiOffset,
    pitch,
  }));
  const part = chooseTrack(midi, midiTrack, inGuideTime);
  return { ...job, part, guide: topLine(part.notes) };
}

/** Says which part of the MIDI file is followed, where the choice was not the user's. */
export const describePart = ({ options: { midi, midiTrack }, part, spell }: Job): string | undefined =>
  midi && part && midiTrack === undefined ? describeChoice(midi, part, spell('midiTrack')) : undefined;
