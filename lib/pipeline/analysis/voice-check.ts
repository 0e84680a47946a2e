import { READING_FIELDS, ROW } from '../../engine/core.ts';
import type { PitchCurve } from '../../music/heard/pitch-curve.ts';
import { CurveBuilder } from './curve-builder.ts';

/** 80 dB below full scale. */
const SILENT_LEVEL = 1e-4;
const LEAST_SUNG_HOPS = 10;
/** One voice repeats from cycle to cycle at least this closely. */
const CLEAR_CONFIDENCE = 0.9;
/** By loudness, a singer or a speaker has 70 % of such sound or more, and a band under 35 %. */
const LEAST_CLEAR_SHARE = 0.5;

/** A minute or more. */
const KEPT_HOPS = 20_000;

/** Tells, from the tracker's readings, when a take is not one voice. */
export class VoiceCheck {
  readonly #start = new CurveBuilder();
  #hops = 0;
  #sungHops = 0;
  #loudest = 0;
  #levels = 0;
  #clearLevels = 0;

  add(rows: Float64Array, count: number): void {
    if (this.#hops < KEPT_HOPS) this.#start.add(rows.subarray(0, count * READING_FIELDS), ROW.pitch);
    for (let at = 0; at < count * READING_FIELDS; at += READING_FIELDS) {
      const level = rows[at + ROW.level];
      this.#loudest = Math.max(this.#loudest, level);
      this.#levels += level;
      if (rows[at + ROW.hz] === 0) continue;
      this.#sungHops++;
      if (rows[at + ROW.confidence] > CLEAR_CONFIDENCE) this.#clearLevels += level;
    }
    this.#hops += count;
  }

  /** Of the take's start. */
  curve(sampleRate: number): PitchCurve {
    return this.#start.finish(sampleRate);
  }

  /** Undefined for a voice, and where nothing was tracked. */
  fault(): 'silent' | 'unpitched' | 'mixed' | undefined {
    if (this.#hops === 0) return undefined;
    if (this.#sungHops < LEAST_SUNG_HOPS) return this.#loudest < SILENT_LEVEL ? 'silent' : 'unpitched';
    return this.#clearLevels < LEAST_CLEAR_SHARE * this.#levels ? 'mixed' : undefined;
  }
}
