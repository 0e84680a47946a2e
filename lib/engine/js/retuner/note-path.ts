import { clamp, ramp } from '../../../base/math.ts';
import type { Note, Settings } from '../../core.ts';

const WOBBLE_SEMITONES = 0.2;
const WOBBLE_MS = 40;
const BORDER_SEMITONES = 0.05;
const HOVERING_AFTER_MS = 35;
const HOVER_MEMORY_MS = 600;
const LOYALTY_SEMITONES = 0.04;
const HOVERING_LOYALTY_SEMITONES = 0.35;
const PLAINLY_NEARER_SEMITONES = 0.85;
const ONSET_MS = 25;
const OLDEST_HOPS = 1 << 20;
const WIDTH = 7;
const NOWHERE = -2 * WIDTH;

/** The index of the first note that is not below the sung pitch. */
function firstNotBelow(notes: readonly Note[], sung: { pitch: number }): number {
  let low = 0;
  for (let high = notes.length; low < high; ) {
    const middle = (low + high) >> 1;
    if (notes[middle].pitch < sung.pitch) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Decides which note of the scale is being sung, from evidence that builds up over time. */
export class NotePath {
  /** What `follow` takes next. */
  pitch = 0;
  /** The chosen note's place in the scale, and for how long it has been sung. */
  index = 0;
  hops = 0;
  private readonly hopMs: number;
  private readonly costs = new Float64Array(WIDTH);
  private readonly ages = new Int32Array(WIDTH);
  private readonly nextCosts = new Float64Array(WIDTH);
  private readonly nextAges = new Int32Array(WIDTH);
  private first = NOWHERE;
  private phraseMs = 0;
  private notePitch = 0;
  private steadyPitch = 0;
  private borderMs = 0;
  private loyalty = 0;

  constructor(hopMs: number) {
    this.hopMs = hopMs;
  }

  reset(): void {
    this.first = NOWHERE;
  }

  follow({ notes, noteChangeCost, urgency }: Settings): void {
    const { costs, ages, nextCosts, nextAges } = this;
    const { pitch } = this;
    const above = firstNotBelow(notes, this);
    const lower = notes[Math.max(above - 1, 0)];
    const upper = notes[Math.min(above, notes.length - 1)];
    const nearest = Math.min(Math.abs(pitch - lower.pitch), Math.abs(pitch - upper.pitch));
    const first = Math.max(0, Math.min(above - (WIDTH >> 1), notes.length - WIDTH));
    const width = Math.min(WIDTH, notes.length);
    this.phraseMs = this.first === NOWHERE ? 0 : this.phraseMs + this.hopMs;
    const onset = this.phraseMs < ONSET_MS;
    this.steady(onset);
    if (onset) this.loyalty = 0;
    else this.judgeLoyalty(lower, upper);

    let best = 0;
    for (let i = 0; i < width; i++) {
      const before = first + i - this.first;
      const note = notes[first + i].pitch;
      const plainlyFar = Math.max(0, Math.abs(pitch - note) - nearest - PLAINLY_NEARER_SEMITONES);
      const known = before >= 0 && before < width;
      const stays = known && costs[before] <= noteChangeCost;
      const favour = known && first + i === this.index ? this.loyalty : 0;
      nextCosts[i] =
        (onset ? 0 : stays ? costs[before] : +noteChangeCost) +
        this.hopMs * (Math.abs(this.steadyPitch - note) + urgency * plainlyFar - favour);
      nextAges[i] = Math.min((stays ? ages[before] : 0) + 1, OLDEST_HOPS);
      if (nextCosts[i] < nextCosts[best]) best = i;
    }
    for (let i = 0; i < width; i++) {
      costs[i] = nextCosts[i] - nextCosts[best];
      ages[i] = nextAges[i];
    }
    this.first = first;
    this.index = first + best;
    this.hops = ages[best];
    this.notePitch = notes[this.index].pitch;
  }

  private steady(onset: boolean): void {
    const { pitch } = this;
    if (onset) {
      this.steadyPitch = pitch;
      this.borderMs = 0;
    }
    const followed = this.steadyPitch + ((pitch - this.steadyPitch) * this.hopMs) / WOBBLE_MS;
    this.steadyPitch = clamp(followed, pitch - WOBBLE_SEMITONES, pitch + WOBBLE_SEMITONES);
  }

  private judgeLoyalty(lower: Note, upper: Note): void {
    const { pitch } = this;
    const gap = Math.min(upper.pitch - lower.pitch, 1);
    const border = (lower.pitch + upper.pitch) / 2;
    const fromBorder = Math.abs(this.steadyPitch - border);
    this.borderMs *= fromBorder > gap / 4 ? 0 : 1 - this.hopMs / HOVER_MEMORY_MS;
    const left = (this.notePitch > border ? border - pitch : pitch - border) > gap * BORDER_SEMITONES;
    if (fromBorder < gap * BORDER_SEMITONES && !left) {
      this.borderMs = Math.min(this.borderMs + this.hopMs, 4 * HOVERING_AFTER_MS);
    }
    const hovering = ramp(this.borderMs, HOVERING_AFTER_MS, 2 * HOVERING_AFTER_MS);
    this.loyalty = gap * (LOYALTY_SEMITONES + HOVERING_LOYALTY_SEMITONES * hovering);
  }
}
