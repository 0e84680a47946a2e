import { clamp } from '../../../base/math.ts';
import type { Peaks } from './peak-picker.ts';

const HELD_POWER = 0.8;
const MOST_GLIDE_BINS = 8;
const GLIDE_FOLLOW = 0.3;
const CROWDING_FOLLOW = 0.1;
const SCENE_MEMORY = 0.97;
const MOST_COUNTED = 0.3;
const SOLO_CROWDING = 0.08;
const SOLO_GLIDE = 0.02;
const HURRIED_CROWDING = 0.2;
const HURRIED_VALLEY = 0.1;
const LONE_VALLEY = 0.02;
const LONE_CROWDING = 0.02;
const LEAST_GLIDE_ALONE = 0.03;
const LEAST_GLIDE_IN_COMPANY = 0.25;
const LEAST_SMEAR = 0.05;
const LOWEST_BIN = 4.5;
const ONSET_RISE = 1.3;
const HELD_FRAMES = 8;

function ownerOf(longer: Peaks, index: number, shorter: Peaks, ratio: number): number {
  const holder = shorter.at((longer.places[index] / ratio + 0.5) | 0);
  const power = longer.powers[index];
  if (shorter.powers[holder] > 0.1 * power) return holder;
  const below = Math.max(holder - 1, 0);
  const above = Math.min(holder + 1, shorter.count - 1);
  const stronger = shorter.powers[below] > shorter.powers[above] ? below : above;
  return shorter.powers[stronger] > power && shorter.holds[stronger] > 0 ? stronger : holder;
}

/** Shares the low partials between a long window and a short one. */
export class WindowSwitcher {
  /** What `follow` takes. */
  binsPerTurn = 0;
  step = 0;
  private weight = 0;
  private crowding = 0;
  private gliding = 0;

  /** Brings the history of the short window's lowest `count` peaks up to date. */
  follow(peaks: Peaks, last: Peaks, count: number): void {
    for (let i = 0; i < peaks.count; i++) {
      peaks.shares[i] = peaks.holds[i] = peaks.glides[i] = peaks.crowding[i] = 0;
      if (i >= count || last.count === 0) continue;
      const parent = peaks.parents[i];
      const glide = (peaks.advanceTurns[i] - last.advanceTurns[parent]) * this.binsPerTurn;
      const isHeld =
        Math.min(peaks.powers[i], last.powers[parent]) > HELD_POWER * Math.max(peaks.powers[i], last.powers[parent]);
      if (isHeld && Math.abs(glide) < MOST_GLIDE_BINS)
        peaks.glides[i] = last.glides[parent] + GLIDE_FOLLOW * (glide - last.glides[parent]);
      const crowding = Math.min(1, Math.sqrt(peaks.valleys[i]));
      peaks.crowding[i] = last.crowding[parent] + CROWDING_FOLLOW * (crowding - last.crowding[parent]);
      peaks.holds[i] = last.holds[parent];
      peaks.shares[i] = clamp(last.shares[parent] + (peaks.holds[i] > 0 ? this.step : -this.step), 0, 1);
    }
  }

  /** For each frame of the long window. */
  assign(longer: Peaks, shorter: Peaks, ratio: number, hurried: boolean): void {
    longer.shares.fill(1);
    if (shorter.count === 0 || longer.count === 0) return;
    const count = shorter.at((longer.highBins[longer.count - 1] / ratio + 0.5) | 0) + 1;
    this.hearScene(shorter, count);
    const solo = this.crowding < SOLO_CROWDING * this.weight;
    const leastGlide = solo && this.gliding > SOLO_GLIDE * this.weight ? LEAST_GLIDE_ALONE : LEAST_GLIDE_IN_COMPANY;
    const speech = hurried && this.crowding < HURRIED_CROWDING * this.weight;

    for (let i = 0, piece = 0; i < count; i++) {
      let power = 0;
      let smear = 0;
      for (; piece < longer.count && longer.places[piece] < (shorter.highBins[i] + 0.5) * ratio; piece++) {
        power += longer.powers[piece];
        smear += longer.powers[piece] * longer.smears[piece];
      }
      const alone = speech
        ? shorter.valleys[i] < HURRIED_VALLEY
        : shorter.valleys[i] < LONE_VALLEY &&
          shorter.places[i] > LOWEST_BIN &&
          (solo || shorter.crowding[i] < LONE_CROWDING);
      const setsOff = Math.abs(shorter.glides[i]) > leastGlide && power < ONSET_RISE * shorter.powers[i];
      const moves = smear >= LEAST_SMEAR * power && (speech || setsOff || shorter.holds[i] > 0);
      shorter.holds[i] = alone && moves ? HELD_FRAMES : Math.max(0, shorter.holds[i] - 1);
    }
    for (let i = 0; i < longer.count; i++)
      if (shorter.holds[ownerOf(longer, i, shorter, ratio)] > 0) longer.shares[i] = 0;
  }

  private hearScene({ powers, valleys, glides }: Peaks, count: number): void {
    this.weight *= SCENE_MEMORY;
    this.crowding *= SCENE_MEMORY;
    this.gliding *= SCENE_MEMORY;
    for (let i = 0; i < count; i++) {
      const weight = Math.sqrt(powers[i]);
      this.weight += weight;
      this.crowding += weight * Math.min(MOST_COUNTED, Math.sqrt(valleys[i]));
      this.gliding += weight * Math.min(MOST_COUNTED, Math.abs(glides[i]));
    }
  }
}
