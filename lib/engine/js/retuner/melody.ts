import { clamp, times } from '../../../base/math.ts';
import { VibratoFilter } from '../../../music/heard/vibrato-filter.ts';
import { type Config, type Note, type Settings, type Span, UNSHAPED } from '../../core.ts';
import { powerOfTwoAtLeast } from '../dsp/math.ts';
import { NearMean } from '../kernels/tracker-kernels.ts';
import type { Layout } from '../layout.ts';
import { Sung } from '../tracker/pitch-tracker.ts';
import { NoteFollower } from './note-follower.ts';
import { NotePath } from './note-path.ts';
import { RunningCentre } from './running-centre.ts';

const CENTRE_SECONDS = 0.37;
const MEDIAN_SHARPNESS = 100;
const FIRST_MEDIAN_STEPS = 7;
const LATER_MEDIAN_STEPS = 2;
const MEDIAN_AHEAD_SECONDS = 0.09;
const DRIFT_SHARPNESS = 10;
const MOST_DRIFT_SEMITONES = 0.5;
const NO_HARMONY: readonly number[] = [];

/** One hop of the input, and the note that it belongs to. */
export class Moment {
  readonly sung = new Sung();
  pitch = 0;
  note = 0;
  harmony = NO_HARMONY;
  gap = 0;
  amount = 1;
  dictated = false;
  shape = UNSHAPED;
  startFrame = 0;
  centre = 0;
  steadiness = 1;

  label(notes: readonly Note[], index: number): void {
    const { pitch, harmony } = notes[index];
    const neighbour = index + (this.pitch > pitch ? 1 : -1);
    this.note = pitch;
    this.harmony = harmony;
    this.gap = neighbour < 0 || neighbour >= notes.length ? 0 : Math.abs(notes[neighbour].pitch - pitch);
  }
}

/** The note of the settings that stands for one of the model's. */
function indexOfTarget(target: number, { notes, model }: Settings): number {
  let low = 0;
  for (let high = notes.length - 1; low < high; ) {
    const middle = (low + high) >> 1;
    if (2 * (target + model.reference) >= notes[middle].pitch + notes[middle + 1].pitch) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The note around the present moment. */
class Held {
  centre = 0;
  hopsBefore = 0;
  hopsAfter = 0;
  isWhole = true;
  steadiness = 1;
}

/** The pitches around the moment being shifted, each labelled with its note. */
export class Melody {
  readonly follower: NoteFollower;
  private readonly layout: Layout;
  private readonly centreHops: number;
  private readonly mask: number;
  private readonly moments: Moment[];
  private readonly seesAhead: boolean;
  private readonly vibrato: VibratoFilter;
  private readonly path: NotePath;
  private readonly offsets: Float64Array;
  private readonly result = new Held();
  private readonly median = new NearMean();
  private readonly running: RunningCentre;
  private runningStartFrame = Infinity;
  private phraseHops = 0;
  private heldNote = 0;
  private heldStartFrame = Infinity;
  private spanStartFrame = Infinity;
  private newest = 0;
  private newestFrame: number;

  constructor(config: Config, layout: Layout) {
    this.layout = layout;
    this.centreHops = (CENTRE_SECONDS / layout.hopSeconds) | 0;
    const longestHops = Math.max(this.centreHops, layout.noteHops);
    this.mask = powerOfTwoAtLeast(layout.noteHops + longestHops + 2) - 1;
    this.moments = times(this.mask + 1, () => new Moment());
    this.newestFrame = layout.noteHops * layout.hopFrames - layout.aheadFrames;
    this.seesAhead = layout.noteHops * layout.hopSeconds >= MEDIAN_AHEAD_SECONDS;
    this.vibrato = new VibratoFilter(layout.hopSeconds);
    this.follower = new NoteFollower(config, layout);
    this.path = new NotePath(1000 * layout.hopSeconds);
    this.running = new RunningCentre(layout.hopSeconds);
    this.offsets = new Float64Array(longestHops);
  }

  /** Where the tracker puts the next hop. */
  next(): Sung {
    return this.moments[(this.newest + 1) & this.mask].sung;
  }

  /** Takes that hop in. */
  add(settings: Settings): void {
    this.newestFrame += this.layout.hopFrames;
    this.newest = (this.newest + 1) & this.mask;
    const moment = this.moments[this.newest];
    const { follower } = this;
    const { model, notes } = settings;
    moment.pitch = moment.sung.pitch;
    const smoothedHops = this.takeOutVibrato(settings);
    follower.pitch = moment.pitch;
    follower.frame = this.newestFrame;
    follower.follow(smoothedHops, model);
    const isModelled = notes.length > 0 && model.listens && model.chooses;
    if (isModelled && follower.ended.seconds > 0) this.relabelEnded(settings);

    const span = this.spanAt(settings);
    moment.dictated = span !== undefined;
    moment.shape = span?.shape ?? UNSHAPED;
    const fromScale = moment.sung.hz > 0 && !span && notes.length > 0;
    if (fromScale && isModelled) {
      this.labelFromModel(settings);
      return;
    }
    if (!fromScale) this.labelFromSpan(span, settings);
    const beginsSpan = span !== undefined && span.startFrame !== this.spanStartFrame;
    if (span) this.spanStartFrame = span.startFrame;
    this.markRuns(fromScale ? this.labelFromScale(smoothedHops, settings) : 1, beginsSpan);
    if (moment.sung.hz > 0 && !this.seesAhead) this.followCentre();
  }

  private ago(hops: number): Moment {
    return this.moments[(this.newest - hops) & this.mask];
  }

  private takeOutVibrato(settings: Settings): number {
    const { vibrato } = this;
    this.phraseHops = this.ago(0).sung.hz > 0 ? Math.min(this.phraseHops + 1, this.mask) : 0;
    if (this.phraseHops === 0 || settings.shortNoteMs === 0) {
      vibrato.reset();
      return 1;
    }
    vibrato.pitch = this.ago(0).pitch;
    const hops = Math.min(vibrato.add(), this.phraseHops);
    for (let back = 0; back < hops; back++) this.ago(back).pitch = vibrato.centre;
    return hops;
  }

  private labelFromModel(settings: Settings): void {
    const { follower } = this;
    this.path.reset();
    const index = indexOfTarget(follower.target, settings);
    const last = this.ago(1);
    const continues = !follower.hasJustBegun && !last.dictated;
    let hops = 1;
    if (!continues || last.note !== settings.notes[index].pitch)
      while (hops < Math.min(follower.age, this.phraseHops) && !this.ago(hops).dictated) hops++;
    const startFrame = continues ? last.startFrame : this.newestFrame - (hops - 1) * this.layout.hopFrames;
    for (let back = 0; back < hops; back++) {
      this.ago(back).label(settings.notes, index);
      if (back === 0 || !continues) this.ago(back).startFrame = startFrame;
    }
    this.ago(0).centre = follower.running.centre;
    this.ago(0).steadiness = follower.steadiness;
  }

  private relabelEnded(settings: Settings): void {
    const { ended, endedTarget } = this.follower;
    const { hopFrames, hopSeconds, noteHops } = this.layout;
    const last = (((this.newestFrame - ended.endFrame) / hopFrames) | 0) + 1;
    const first = last + Math.round(ended.seconds / hopSeconds) - 1;
    if (first > noteHops) return;
    const index = indexOfTarget(endedTarget, settings);
    for (let back = last; back <= first; back++)
      if (!this.ago(back).dictated) this.ago(back).label(settings.notes, index);
  }

  private markRuns(hops: number, beginsSpan: boolean): void {
    for (let back = hops - 1; back >= 0; back--) {
      const moment = this.ago(back);
      const last = this.ago(back + 1);
      const continues =
        moment.sung.hz > 0 ? last.sung.hz > 0 && last.note === moment.note && !beginsSpan : last.sung.hz === 0;
      if (continues) moment.startFrame = last.startFrame;
      else moment.startFrame = this.newestFrame - back * this.layout.hopFrames;
    }
  }

  private followCentre(): void {
    const { running } = this;
    const newest = this.ago(0);
    let back = 0;
    if (this.runningStartFrame !== newest.startFrame) {
      back = Math.min((this.newestFrame - newest.startFrame) / this.layout.hopFrames, this.offsets.length) | 0;
      running.pitch = this.ago(back).pitch;
      running.start();
    }
    this.runningStartFrame = newest.startFrame;
    for (; back >= 0; back--) {
      running.pitch = this.ago(back).pitch;
      running.add();
    }
    newest.centre = running.centre;
    newest.steadiness = running.steadiness;
  }

  private labelFromSpan(span: Span | undefined, settings: Settings): void {
    const moment = this.moments[this.newest];
    const { pitch } = moment.sung;
    this.path.reset();
    moment.gap = 0;
    moment.note = pitch;
    moment.harmony = NO_HARMONY;
    if (!span) return;
    moment.note = span.note.pitch;
    moment.harmony = span.note.harmony;
    moment.amount = span.amount;
    moment.gap = span.gap;
    if (settings.anyOctave) moment.note += 12 * Math.floor((pitch - span.note.pitch) / 12 + 0.5);
  }

  /** Hops from the present; later is positive. */
  at(hops: number): Moment {
    return this.moments[(this.newest - this.layout.noteHops + hops) & this.mask];
  }

  /** The present moment must have a pitch. */
  held(): Held {
    const { offsets, result } = this;
    const { noteHops, hopFrames } = this.layout;
    const { startFrame } = this.at(0);
    const before = Math.min((this.newestFrame - startFrame) / hopFrames - noteHops, offsets.length) | 0;
    let after = noteHops;
    while (this.at(after).startFrame !== startFrame) {
      after = noteHops - 1 - (((this.newestFrame - this.at(after).startFrame) / hopFrames) | 0);
    }

    result.hopsBefore = before;
    result.hopsAfter = after;
    if (this.seesAhead) this.findMedian(before, after);
    else {
      result.centre = this.at(after).centre;
      result.steadiness = this.at(after).steadiness;
      result.isWhole = after < noteHops;
    }
    return result;
  }

  private findMedian(before: number, after: number): void {
    const fresh = this.heldStartFrame !== this.at(0).startFrame;
    this.heldStartFrame = this.at(0).startFrame;
    const { centreHops, offsets, median } = this;
    const seen = before + after + 1;
    const whole = seen <= this.layout.noteHops;
    const length = whole ? seen : Math.min(seen, centreHops);
    const first = clamp(0 - (length >> 1), 0 - before, after + 1 - length) | 0;
    const { note } = this.at(0);
    median.value += this.heldNote - note;
    this.heldNote = note;
    for (let i = 0; i < length; i++) offsets[i] = this.at(first + i).pitch - note;

    median.taper = whole ? 0 : (length / centreHops) ** 2;
    if (fresh) median.step(offsets, length, 0);
    for (let step = fresh ? FIRST_MEDIAN_STEPS : LATER_MEDIAN_STEPS; step > 0; step--) {
      median.step(offsets, length, MEDIAN_SHARPNESS);
    }

    const nearby = Math.min(length, centreHops >> 1);
    const from = clamp(0 - first - (nearby >> 1), 0, length - nearby) | 0;
    let sum = 0;
    let weights = 0;
    for (let i = from; i < from + nearby; i++) {
      const weight = 1 / (1 + DRIFT_SHARPNESS * Math.abs(offsets[i] - median.value));
      sum += weight * offsets[i];
      weights += weight;
    }
    const drift = clamp(sum / weights - median.value, -MOST_DRIFT_SEMITONES, MOST_DRIFT_SEMITONES);
    this.result.centre = note + median.value + drift;
  }

  private spanAt({ spans }: Settings): Span | undefined {
    let low = 0;
    for (let high = spans.length; low < high; ) {
      const middle = (low + high) >> 1;
      if (spans[middle].endFrame <= this.newestFrame) low = middle + 1;
      else high = middle;
    }
    return low < spans.length && spans[low].startFrame <= this.newestFrame ? spans[low] : undefined;
  }

  private labelFromScale(smoothedHops: number, settings: Settings): number {
    const { path } = this;
    if (smoothedHops > 1) path.reset();
    path.pitch = this.ago(0).pitch;
    path.follow(settings);
    const isChanged = this.ago(1).note !== settings.notes[path.index].pitch;
    const revised = Math.max(smoothedHops, isChanged ? Math.min(path.hops, this.mask) : 1);
    for (let back = 0; back < revised; back++) this.ago(back).label(settings.notes, path.index);
    return revised;
  }
}
