import { ramp, times } from '../../../base/math.ts';

const VIBRATO_HZ = 6.1;
const VIBRATO_SECONDS = 0.2;
const [FIRST_VIBRATO_SEMITONES, VIBRATO_SEMITONES, VIBRATO_GROWTH_SECONDS] = [0.05, 0.2, 0.4];
const [FIRST_WANDER_PER_SECOND, WANDER_PER_SECOND, SETTLING_SECONDS] = [1.2, 0.2, 0.3];
const JITTER_SEMITONES = 0.03;
const FIRST_ERROR_SEMITONES = 0.5;
const JUMP_SEMITONES = 1.5;
const SLIDING_FROM = 5;
const SLIDING_BY = 9;
const SPEED_SECONDS = 0.02;
const SETTLED_SECONDS = 0.7;

/** The centre of a note whose future is not in view. */
export class RunningCentre {
  /** What `start` and `add` take. */
  pitch = 0;
  centre = 0;
  steadiness = 1;
  private readonly cosine: number;
  private readonly sine: number;
  private readonly gains: Float64Array;
  private readonly hopSeconds: number;
  private semitonesPerSecond = 0;
  private sway = 0;
  private swing = 0;
  private row = 0;

  constructor(hopSeconds: number) {
    const kept = Math.exp(-hopSeconds / VIBRATO_SECONDS);
    const firstSway = FIRST_VIBRATO_SEMITONES ** 2;
    const cosine = kept * Math.cos(2 * Math.PI * VIBRATO_HZ * hopSeconds);
    const sine = kept * Math.sin(2 * Math.PI * VIBRATO_HZ * hopSeconds);
    const turned = ([centre, x, y]: number[]): number[] => [centre, cosine * x - sine * y, sine * x + cosine * y];
    let doubt = [FIRST_ERROR_SEMITONES ** 2, firstSway, firstSway].map((variance, i) =>
      times(3, (j) => (i === j ? variance : 0)),
    );
    const gains = times((SETTLED_SECONDS / hopSeconds) | 0, (hop) => {
      const [grown, settled] = [VIBRATO_GROWTH_SECONDS, SETTLING_SECONDS].map((by) => ramp(hop * hopSeconds, 0, by));
      const sway = (FIRST_VIBRATO_SEMITONES + grown * (VIBRATO_SEMITONES - FIRST_VIBRATO_SEMITONES)) ** 2;
      const wander = FIRST_WANDER_PER_SECOND * (WANDER_PER_SECOND / FIRST_WANDER_PER_SECOND) ** settled;
      const noise = [wander * hopSeconds, sway * (1 - kept ** 2), sway * (1 - kept ** 2)];
      const half = doubt.map(turned);
      const predicted = noise.map((added, i) =>
        turned(half.map((row) => row[i])).map((x, j) => x + (i === j ? added : 0)),
      );
      const shared = predicted.map((row) => row[0] + row[1]);
      const gain = shared.map((x) => x / (shared[0] + shared[1] + JITTER_SEMITONES ** 2));
      doubt = predicted.map((row, i) => row.map((x, j) => x - gain[i] * shared[j]));
      return gain;
    });
    this.hopSeconds = hopSeconds;
    this.cosine = cosine;
    this.sine = sine;
    this.gains = Float64Array.from(gains.flat());
  }

  start(): void {
    this.centre = this.pitch;
    this.semitonesPerSecond = this.sway = this.swing = this.row = 0;
  }

  add(): void {
    const { pitch } = this;
    if (Math.abs(pitch - this.centre - this.sway) > JUMP_SEMITONES) this.start();
    const { gains, row, cosine, sine, sway, swing } = this;
    const surprise = pitch - this.centre - (cosine * sway - sine * swing);
    this.centre += gains[row] * surprise;
    this.semitonesPerSecond += (gains[row] * surprise - this.semitonesPerSecond * this.hopSeconds) / SPEED_SECONDS;
    this.steadiness = 1 - ramp(Math.abs(this.semitonesPerSecond), SLIDING_FROM, SLIDING_BY);
    this.sway = cosine * sway - sine * swing + gains[row + 1] * surprise;
    this.swing = sine * sway + cosine * swing + gains[row + 2] * surprise;
    this.row = Math.min(row + 3, gains.length - 3);
  }
}
