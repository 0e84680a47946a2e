// The twin of native/retuner/vibrato_filter.h, which gives the reasons.
const TURN_SEMITONES = 0.4;
const [QUICKEST_SWING_SECONDS, SLOWEST_SWING_SECONDS] = [0.055, 0.12];
const [NARROWEST_SEMITONES, WIDEST_SEMITONES] = [1.6, 4.5];
const MOST_UNEVENNESS = 0.35;
const SWINGS_OF_VIBRATO = 3;
const OVERSHOOT_SEMITONES = 0.6;

/** Takes a wide vibrato out of a run of pitches as they come. Anything else passes as it is. */
export class VibratoFilter {
  /** What `add` takes, and what it makes of it. */
  pitch = 0;
  centre = 0;
  private readonly hopSeconds: number;
  /** The last two turning points, and the furthest that the pitch has gone since. */
  private older = 0;
  private newer = 0;
  private furthest = 0;
  private direction = 0;
  private hopsSinceTurn = 0;
  private hopsSinceFurthest = 0;
  private swings = 0;
  private swungHops = 0;
  private middle = 0;

  constructor(hopSeconds: number) {
    this.hopSeconds = hopSeconds;
  }

  reset(): void {
    this.newer = this.direction = this.swings = 0;
  }

  /** Returns how many of the newest hops `centre` holds for: 1, unless a vibrato has just been recognised. */
  add(): number {
    const { pitch } = this;
    if (this.newer === 0) {
      this.older = this.newer = this.furthest = pitch;
      this.hopsSinceTurn = this.hopsSinceFurthest = 0;
    }
    if (this.direction === 0 && Math.abs(pitch - this.newer) > TURN_SEMITONES)
      this.direction = pitch > this.newer ? 1 : -1;
    this.hopsSinceTurn++;
    this.hopsSinceFurthest++;
    if (this.direction * (pitch - this.furthest) >= 0) {
      this.furthest = pitch;
      this.hopsSinceFurthest = 0;
    }
    const wasVibrato = this.swings >= SWINGS_OF_VIBRATO;
    if (this.direction * (this.furthest - pitch) > TURN_SEMITONES) this.turn();
    const isLate = this.hopsSinceTurn * this.hopSeconds > 1.5 * SLOWEST_SWING_SECONDS;
    const isAway = Math.abs(pitch - this.middle) > Math.abs(this.newer - this.older) / 2 + OVERSHOOT_SEMITONES;
    if (isLate || (wasVibrato && isAway)) this.swings = 0;
    const isVibrato = this.swings >= SWINGS_OF_VIBRATO;
    if (isVibrato) this.centre = this.middle;
    else this.centre = pitch;
    return isVibrato && !wasVibrato ? this.swungHops + this.hopsSinceTurn + ((this.swungHops / this.swings) | 0) : 1;
  }

  private turn(): void {
    const hops = this.hopsSinceTurn - this.hopsSinceFurthest;
    const seconds = hops * this.hopSeconds;
    const width = Math.abs(this.furthest - this.newer);
    const isSwing =
      seconds >= QUICKEST_SWING_SECONDS &&
      seconds <= SLOWEST_SWING_SECONDS &&
      width >= NARROWEST_SEMITONES &&
      width <= WIDEST_SEMITONES;
    if (!isSwing || Math.abs(this.furthest - this.older) > MOST_UNEVENNESS * width) this.swings = 0;
    if (this.swings < SWINGS_OF_VIBRATO) this.swungHops = (this.swings > 0 ? this.swungHops : 0) + hops;
    if (isSwing) this.swings = Math.min(this.swings + 1, SWINGS_OF_VIBRATO);
    this.middle = (this.older + 2 * this.newer + this.furthest) / 4;
    this.older = this.newer;
    this.newer = this.furthest;
    this.furthest = this.pitch;
    this.direction = -this.direction;
    this.hopsSinceTurn = this.hopsSinceFurthest;
    this.hopsSinceFurthest = 0;
  }
}
