import type { NoteModel } from '../../engine/core.ts';
import { asksForAuto, choosesMeantNotes } from '../../job/traits.ts';
import type { Backing, Heard, Job } from '../../job/types.ts';
import { findKey } from '../../music/key-finder.ts';
import type { Accompaniment } from '../../music/meant/accompaniment.ts';
import { ANY_KEY, inKey, type MelodyPrior } from '../../music/meant/prior.ts';
import { pitchClassOf, semitonesOfReference } from '../../music/pitch.ts';
import { tuningOf } from './tuning.ts';

export const NO_MODEL: NoteModel = {
  listens: false,
  chooses: false,
  prior: ANY_KEY,
  allowed: 0xfff,
  keyboard: 0,
  reference: 0,
  backingFrame: 0,
};

/** What the engine is to do about notes that no pass over the whole take has settled. */
export function noteModelOf(job: Job, heard: Heard = {}): NoteModel {
  const { decision, options, backing } = job;
  const chooses = choosesMeantNotes(job) && !decision?.notes;
  const { pitches, referenceHz } = tuningOf(options, heard);
  return {
    listens: chooses || (!decision && (asksForAuto(options) || Boolean(backing))),
    chooses,
    prior: { ...priorOf(job), hasBacking: Boolean(heard.isBacked) },
    allowed: pitches.reduce((bits, pitch) => bits | (1 << pitchClassOf(pitch)), 0),
    keyboard: keyboardOf(job, heard),
    reference: semitonesOfReference(referenceHz),
    backingFrame: 0,
  };
}

/** Semitones above A4 = 440 Hz of the keyboard that the model hears on. It stays put while `auto` finds a reference. */
export const keyboardOf = ({ options }: Job, heard: Heard): number =>
  options.reference === 'auto' && !heard.isBacked ? 0 : semitonesOfReference(tuningOf(options, heard).referenceHz);

/** What the options say of the notes, apart from any backing. */
export function priorOf({ options: { key, scale } }: Job): MelodyPrior {
  return !key || key === 'auto' || key.mode === 'chromatic' || scale ? ANY_KEY : inKey(key);
}

/** What is known before a stream begins. */
export function firstHeard({ decision, backing }: Job): Heard {
  return decision?.heard ?? (backing?.chords ? heardIn(backing.chords) : {});
}

export function heardIn(chords: Accompaniment): Heard {
  const { key, scale } = findKey(chords.usage) ?? {};
  return { key, scale, referenceHz: chords.referenceHz, isBacked: true };
}

export const misfitWarning = ({ name }: Backing, fromSeconds?: number): string =>
  `${name} does not fit the take, which is tuned ${fromSeconds ? `from ${fromSeconds.toFixed(0)} s on ` : ''}as if there were no backing. Is it for another song, or in another key?`;
