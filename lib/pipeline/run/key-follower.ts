import { READING_FIELDS, ROW } from '../../engine/core.ts';
import { asksForAuto } from '../../job/traits.ts';
import type { Heard, Job } from '../../job/types.ts';
import { BackingFit } from '../../music/meant/backing-fit.ts';
import { Observation } from '../../music/meant/observation.ts';
import { type Summary, Tally } from '../../music/meant/tally.ts';
import { hzOfPitch } from '../../music/pitch.ts';
import { firstHeard, keyboardOf, misfitWarning, priorOf } from '../settings/note-model.ts';

/** Long enough to hold a key through a bridge, short enough to follow the next song. */
const MEMORY_SECONDS = 45;
/** A key is named once the notes that may be in it are this few. */
const MOST_POSSIBLE_NOTES = 9;
const SECONDS_FOR_AUTO = 2;
/** Each change of reference moves every note, so it is not made for less than about four cents. */
const REFERENCE_STEP_HZ = 1;
/** A key that has been named gives way to one that is this many times likelier. */
const KEY_LOYALTY = 5;

/** Whether what a stream hears can change its settings. */
export const followsKey = ({ decision, options, backing }: Job): boolean =>
  !decision && (asksForAuto(options) || Boolean(backing));

/** Takes the notes that an engine hears in a stream. It names the key for `auto`, and gives up a backing that misfits. */
export class KeyFollower {
  heard: Heard;
  readonly #sampleRate: number;
  readonly #warn: (message: string) => void;
  readonly #tally = new Tally(MEMORY_SECONDS);
  readonly #note = new Observation();
  readonly #fit: BackingFit | undefined;
  #lastEndSeconds = 0;

  constructor(job: Job, sampleRate: number, warn: (message: string) => void) {
    this.#sampleRate = sampleRate;
    this.#warn = warn;
    this.heard = firstHeard(job);
    this.#fit = this.heard.isBacked && !job.decision ? new BackingFit(priorOf(job)) : undefined;
  }

  /** The backing begins at `backingFrame` of the input. Returns whether `heard` has changed. */
  hear(rows: Float64Array, count: number, job: Job, backingFrame: number): boolean {
    const { heard } = this;
    for (let at = 0; at < count * READING_FIELDS; at += READING_FIELDS) {
      if (rows[at + ROW.noteSeconds] === 0) continue;
      const note = this.#note;
      const endSeconds = rows[at + ROW.noteEndFrame] / this.#sampleRate;
      note.pitch = rows[at + ROW.notePitch] - keyboardOf(job, heard);
      note.seconds = rows[at + ROW.noteSeconds];
      note.spread = rows[at + ROW.noteSpread];
      note.startSeconds = endSeconds - note.seconds - backingFrame / this.#sampleRate;
      note.restSeconds = Math.max(0, endSeconds - note.seconds - this.#lastEndSeconds);
      this.#lastEndSeconds = endSeconds;
      this.#tally.add(note, rows[at + ROW.noteMeant]);
      if (this.heard.isBacked) this.#doubtBacking(job);
      else if (asksForAuto(job.options) && !job.decision) this.#settle(job);
    }
    return this.heard !== heard;
  }

  /** Of the last minute or so. */
  summary(job: Job): Summary | undefined {
    return this.#tally.summary(hzOfPitch(69 + keyboardOf(job, this.heard)));
  }

  #doubtBacking({ backing }: Job): void {
    if (!this.#fit || !backing) return;
    this.#note.hear(backing.chords?.table);
    this.#fit.add(this.#note);
    if (this.#fit.holds(true)) return;
    this.#warn(misfitWarning(backing, this.#lastEndSeconds));
    this.heard = {};
  }

  #settle(job: Job): void {
    const summary = this.#tally.seconds > SECONDS_FOR_AUTO && this.summary(job);
    if (!summary) return;
    const { possible: scale, referenceHz } = summary;
    const named = this.heard.key;
    const key = named && summary.confidence < KEY_LOYALTY * summary.confidenceOf(named) ? named : summary.key;
    const isNewKey =
      scale.steps.length <= MOST_POSSIBLE_NOTES &&
      JSON.stringify([key, scale]) !== JSON.stringify([this.heard.key, this.heard.scale]);
    const isNewReference = Math.abs(referenceHz - (this.heard.referenceHz ?? 0)) > REFERENCE_STEP_HZ;
    if (isNewKey) this.heard = { ...this.heard, key, scale };
    if (isNewReference && job.options.reference === 'auto') this.heard = { ...this.heard, referenceHz };
  }
}
