import { clamp, ramp } from '../../../base/math.ts';
import { SHORTEST_NOTE_SECONDS, SMALLEST_STEP_SEMITONES } from '../../../music/heard/segmentation.ts';
import { Staircase } from '../../../music/heard/staircase.ts';
import { KeyFilter } from '../../../music/meant/key-filter.ts';
import { NoteChooser } from '../../../music/meant/note-chooser.ts';
import { type ChordTable, Observation } from '../../../music/meant/observation.ts';
import type { MelodyPrior } from '../../../music/meant/prior.ts';
import type { Config, NoteModel } from '../../core.ts';
import type { Layout } from '../layout.ts';
import { RunningCentre } from './running-centre.ts';

const KEPT_HOPS = 256;
const [SETTLED_SECONDS, SLIDING_WEIGHT, MEMORY_SECONDS] = [0.3, 0.1, 0.5];
const LIKELY_SECONDS = 0.2;
const MOVED_SEMITONES = 0.04;
const [LOYAL_FROM_SECONDS, LOYAL_BY_SECONDS, LOYALTY_SEMITONES] = [0.06, 0.2, 0.2];
const [YOUNG_SECONDS, DWELL_SECONDS] = [0.09, 0.04];
const EVIDENCE_MEMORY = 0.97;
const OLDEST_HOPS = 1 << 20;

/** A note that is over, as the model heard it. 0 seconds stand for no note. */
class SungNote {
  endFrame = 0;
  seconds = 0;
  pitch = 0;
  spread = 0;
  meant = 0;
}

/** Cuts a voice into notes as it comes, and picks the one that is meant from what has been sung so far. */
export class NoteFollower {
  /** What `follow` takes next. */
  pitch = 0;
  frame = 0;
  /** Of the note that is being sung. */
  target = 0;
  age = 0;
  hasJustBegun = false;
  steadiness = 0;
  readonly running: RunningCentre;
  readonly ended = new SungNote();
  endedTarget = 0;
  offset = 0;
  private readonly layout: Layout;
  private readonly chords: ChordTable | undefined;
  private readonly memory: number;
  private readonly stairs: Staircase;
  private readonly filter = new KeyFilter();
  private readonly chooser = new NoteChooser();
  private readonly note = new Observation();
  private readonly pitches = new Float32Array(KEPT_HOPS);
  private readonly centres = new Float32Array(KEPT_HOPS);
  private readonly spreads = new Float32Array(KEPT_HOPS);
  private prior: MelodyPrior | undefined;
  private newest = 0;
  private stairsLateHops = 0;
  private level = 0;
  private centre = 0;
  private centreWeight = 0;
  private spread = 0;
  private spreadWeight = 0;
  private weighedPitch = 0;
  private wanted = 0;
  private wantedSeconds = 0;
  private lastEndFrame = 0;
  private logEvidence = 0;

  constructor({ chords, chordSeconds = 1 }: Config, layout: Layout) {
    this.layout = layout;
    this.chords = chords && { fits: chords, rowSeconds: chordSeconds };
    this.memory = Math.exp(-layout.hopSeconds / MEMORY_SECONDS);
    this.stairs = new Staircase(layout.hopSeconds);
    this.running = new RunningCentre(layout.hopSeconds);
  }

  follow(smoothedHops: number, model: NoteModel): void {
    const { stairs } = this;
    this.ended.seconds = 0;
    this.hasJustBegun = false;
    if (!model.listens) {
      this.age = 0;
      return;
    }
    if (model.prior !== this.prior) this.use(model.prior);
    this.newest = (this.newest + 1) % KEPT_HOPS;
    if (this.pitch === 0) {
      if (this.age++ > 0) this.end(1, model);
      this.age = 0;
      return;
    }

    const hops = Math.min(smoothedHops, KEPT_HOPS - 1);
    for (let back = 0; back < hops; back++) this.pitches[this.indexOf(back)] = this.pitch;
    const restarts = this.age === 0 || hops > 1;
    if (restarts) stairs.reset();
    stairs.add(this.pitches, this.newest);
    this.age = Math.min(this.age + 1, OLDEST_HOPS);
    const hasStepped = stairs.hops < this.age - this.stairsLateHops;
    if (restarts) {
      this.stairsLateHops = hops - 1;
      this.begin(hops - 1);
    } else if (hasStepped && Math.abs(stairs.pitch - this.level) >= SMALLEST_STEP_SEMITONES) {
      const stepHops = Math.min(stairs.hops, KEPT_HOPS - 1);
      this.end(stepHops, model);
      this.stairsLateHops = 0;
      this.begin(stepHops - 1);
    } else {
      if (!hasStepped) this.level = stairs.pitch;
      this.measure(0);
    }
    this.choose(model);
  }

  private indexOf(hopsAgo: number): number {
    return (this.newest + KEPT_HOPS - hopsAgo) % KEPT_HOPS;
  }

  private use(prior: MelodyPrior): void {
    const last = this.prior;
    this.prior = prior;
    let isSame = last?.isKeyKnown === prior.isKeyKnown && last.hasBacking === prior.hasBacking;
    for (let degree = 0; isSame && degree < 12; degree++) isSame = last?.shares[degree] === prior.shares[degree];
    if (isSame) return;
    this.filter.begin(prior);
    this.logEvidence = this.offset = this.weighedPitch = 0;
    this.chooser.usage.fill(0);
    this.chooser.peak = -1;
    this.expect();
  }

  private expect(): void {
    const { chooser, filter } = this;
    chooser.commit(filter.belief);
    chooser.expect(filter.belief, filter.prior);
    chooser.trust(this.logEvidence, filter.prior);
  }

  private begin(firstHopsAgo: number): void {
    this.running.pitch = this.pitches[this.indexOf(firstHopsAgo)];
    this.running.start();
    this.level = this.stairs.pitch;
    this.centreWeight = this.spreadWeight = this.weighedPitch = this.target = this.age = 0;
    this.hasJustBegun = true;
    for (let hopsAgo = firstHopsAgo; hopsAgo >= 0; hopsAgo--) {
      this.age++;
      this.measure(hopsAgo);
    }
  }

  private measure(hopsAgo: number): void {
    const { running, memory } = this;
    const at = this.indexOf(hopsAgo);
    running.pitch = this.pitches[at];
    running.add();
    const weight =
      Math.min(this.age * this.layout.hopSeconds, SETTLED_SECONDS) ** 2 * (SLIDING_WEIGHT + running.steadiness);
    this.centreWeight = memory * this.centreWeight + weight;
    this.centre += ((running.centre - this.centre) * weight) / this.centreWeight;
    this.spreadWeight = memory * this.spreadWeight + 1;
    this.spread += (Math.min(1, Math.abs(running.pitch - this.centre)) - this.spread) / this.spreadWeight;
    this.centres[at] = this.centre;
    this.spreads[at] = this.spread;
  }

  private end(hopsAgo: number, model: NoteModel): void {
    const { note, chooser, ended } = this;
    note.seconds = (this.age - hopsAgo) * this.layout.hopSeconds;
    if (note.seconds < SHORTEST_NOTE_SECONDS) return;
    this.observe(this.age - 1, model);
    ended.pitch = this.centres[this.indexOf(hopsAgo)];
    note.pitch = ended.pitch - model.keyboard;
    note.spread = ended.spread = this.spreads[this.indexOf(hopsAgo)];
    this.filter.add(note);
    this.logEvidence = EVIDENCE_MEMORY * this.logEvidence + Math.log(this.filter.evidence);
    this.expect();
    chooser.weigh(note);
    chooser.addTo(chooser.usage, note);
    this.offset = chooser.offset;
    ended.endFrame = this.lastEndFrame = this.frame - (hopsAgo - 1) * this.layout.hopFrames;
    ended.seconds = note.seconds;
    ended.meant = chooser.likeliest();
    this.endedTarget = chooser.likeliest(model.allowed);
  }

  private choose(model: NoteModel): void {
    const { note, chooser, running } = this;
    const { hopSeconds } = this.layout;
    const seconds = this.age * hopSeconds;
    const pitch = running.centre - model.keyboard;
    if (Math.abs(pitch - this.weighedPitch) > MOVED_SEMITONES) {
      this.weighedPitch = pitch;
      const loyalty = this.target === 0 ? 0 : LOYALTY_SEMITONES * ramp(seconds, LOYAL_FROM_SECONDS, LOYAL_BY_SECONDS);
      const recentHops = Math.min(this.age, KEPT_HOPS);
      note.seconds = recentHops * hopSeconds + LIKELY_SECONDS;
      this.observe(recentHops - 1, model);
      note.pitch = pitch + clamp(this.target + chooser.offset - pitch, -loyalty, loyalty);
      note.spread = 0;
      chooser.weigh(note);
      this.wanted = chooser.likeliest(model.allowed);
    }
    this.wantedSeconds = this.wanted === this.target ? 0 : this.wantedSeconds + running.steadiness * hopSeconds;
    if (this.target === 0 || seconds < YOUNG_SECONDS || this.wantedSeconds > DWELL_SECONDS) this.target = this.wanted;
    this.steadiness = this.wanted === this.target ? running.steadiness : 0;
  }

  private observe(hopsAgo: number, model: NoteModel): void {
    const { note, layout } = this;
    const startFrame = this.frame - hopsAgo * layout.hopFrames;
    note.startSeconds = (startFrame - model.backingFrame) / layout.sampleRate;
    note.restSeconds = Math.max(0, startFrame - this.lastEndFrame) / layout.sampleRate;
    note.hear(model.prior.hasBacking ? this.chords : undefined);
  }
}
