// The twin of native/feedback/feedback_guard.cpp, which gives the reasons.
import type { Planes } from '../../../base/planes.ts';
import { LeakMeter } from './leak-meter.ts';

const [UNSTABLE_GAIN, CLEAR_PROMINENCE, LEAK_MEMORY_SECONDS] = [0.85, 0.15, 3];
const [FULL_SCALE, SATURATED_SECONDS, COPY_COHERENCE, OVERLOAD_POWER] = [0.985, 0.3, 0.35, 0.25];
const [RINGING_GAIN, HOLDING_POWER, HOLD_SECONDS] = [0.3, 0.6, 0.5];
const [REST_POWER, BREATH_SECONDS, PROBES_APART_SECONDS] = [0.05, 6, 3];
const [MUTED_GAIN, MUTE_SECONDS, CONFIRMING_POWER] = [0.03, 0.25, 0.1];
const [LEAST_CUT, STABLE_GAIN, LEAST_GAIN] = [0.25, 0.35, 0.003];
const [QUICK_SECONDS, SLOW_SECONDS, FADE_SECONDS] = [0.4, 1, 0.005];
const [SAFE_SHARE, UNSEEN_PROMINENCE, PERIODIC_RIVAL, RISE_DB_PER_SECOND] = [0.15, 0.02, 0.12, 6];
const [FIRST_PATIENCE_SECONDS, MOST_PATIENCE_SECONDS] = [1.5, 12];
const STEADY_SHARE = 0.1;

export const FEEDBACK_WARNING =
  'feedback: the microphone hears the loudspeaker, so the voice is turned down. Wear headphones, or lower the speaker or move it away, and the level comes back.';

/** Turns the output down when it comes back through the microphone loud enough to howl. Until then it changes nothing. */
export class FeedbackGuard {
  hasActed = false;
  private readonly meter: LeakMeter;
  private readonly fade: number;
  private readonly scan = { frames: 0, heardEnergy: 0, playedEnergy: 0, peak: 0 };
  private gain = 1;
  private ceiling = 1;
  private howlingGain = 1;
  private power = 0;
  private heardPower = 0;
  private playedPower = 0;
  private heldPower = 0;
  private probedPower = 0;
  private heldSeconds = 0;
  private restlessSeconds = 0;
  private saturatedSeconds = 0;
  private leakSeconds = 0;
  private mutedSeconds = 0;
  private calmSeconds = 0;
  private patienceSeconds = FIRST_PATIENCE_SECONDS;
  private hasRisen = false;
  private isSteady = false;
  private unprobedSeconds = PROBES_APART_SECONDS;

  constructor(sampleRate: number) {
    this.meter = new LeakMeter(sampleRate);
    this.fade = 1 / (FADE_SECONDS * sampleRate);
  }

  /** `output` is what was made of `heard`, and is changed in place. */
  process(heard: Float32Array, output: Planes): void {
    const { scan } = this;
    const played = output[0];
    for (let frame = 0; frame < heard.length; frame++) {
      scan.frames++;
      if (Number.isFinite(heard[frame] + played[frame])) {
        scan.heardEnergy += heard[frame] ** 2;
        scan.playedEnergy += played[frame] ** 2;
        scan.peak = Math.max(scan.peak, Math.abs(played[frame]));
      }
      if (this.meter.add(heard, played, frame)) this.judge();
      const wanted = this.mutedSeconds > 0 ? MUTED_GAIN * this.ceiling : this.ceiling;
      if (this.gain === 1 && wanted === 1) continue;
      this.gain = Math.abs(wanted - this.gain) < 1e-6 ? wanted : this.gain + this.fade * (wanted - this.gain);
      for (let channel = 0; channel < output.length; channel++) output[channel][frame] *= this.gain;
    }
  }

  private judge(): void {
    const { meter } = this;
    this.measure();
    if (this.mutedSeconds > 0) {
      this.mutedSeconds -= meter.scanSeconds;
      if (this.mutedSeconds > 0) return;
      if (this.power < CONFIRMING_POWER * this.probedPower) this.cut();
      this.probedPower = 0;
      meter.forget();
      return;
    }
    const loopGain = meter.gain * Math.sqrt(this.playedPower / (this.heardPower + 1e-20));
    const hasLeaked = this.leakSeconds > 0;
    const isUnstable = meter.leaks && meter.prominence > CLEAR_PROMINENCE && loopGain > UNSTABLE_GAIN && !this.isSteady;
    const isSaturated = this.saturatedSeconds > SATURATED_SECONDS;
    const rings = loopGain > RINGING_GAIN && this.heldSeconds > HOLD_SECONDS && this.restlessSeconds > BREATH_SECONDS;
    const isSuspect = hasLeaked
      ? rings
      : isSaturated && (meter.coherence > COPY_COHERENCE || this.power > OVERLOAD_POWER);
    if (isUnstable || (hasLeaked && isSaturated)) {
      this.howlingGain = loopGain;
      this.mutedSeconds = meter.delaySeconds + MUTE_SECONDS / 2;
      this.cut();
    } else if (isSuspect && this.unprobedSeconds > PROBES_APART_SECONDS) {
      this.howlingGain = hasLeaked ? loopGain : 1;
      this.mutedSeconds = MUTE_SECONDS + (hasLeaked ? meter.delaySeconds : 0);
      this.probedPower = this.power;
      this.unprobedSeconds = this.restlessSeconds = 0;
    } else if (this.ceiling < 1 && meter.heardSeconds > SLOW_SECONDS && meter.rival < PERIODIC_RIVAL) {
      const isCalm = meter.prominence < UNSEEN_PROMINENCE || loopGain < SAFE_SHARE * Math.min(1, this.howlingGain);
      this.calmSeconds = isCalm ? this.calmSeconds + meter.scanSeconds : 0;
      if (this.calmSeconds > this.patienceSeconds) {
        this.ceiling = Math.min(1, this.ceiling * 10 ** ((RISE_DB_PER_SECOND * meter.scanSeconds) / 20));
        this.hasRisen = true;
      }
    }
    meter.memorySeconds = this.ceiling < 1 ? SLOW_SECONDS : QUICK_SECONDS;
  }

  private measure(): void {
    const { scan } = this;
    const seconds = this.meter.scanSeconds;
    const power = scan.heardEnergy / scan.frames;
    const holds = power > HOLDING_POWER * this.heldPower;
    this.isSteady = Math.abs(power - this.power) < STEADY_SHARE * this.power;
    this.power = power;
    this.heldPower = holds ? Math.max(power, this.heldPower) : power;
    this.heardPower += (seconds / SLOW_SECONDS) * (power - this.heardPower);
    this.playedPower += (seconds / SLOW_SECONDS) * (scan.playedEnergy / scan.frames - this.playedPower);
    this.heldSeconds = holds ? this.heldSeconds + seconds : 0;
    this.restlessSeconds = power > REST_POWER * this.heardPower ? this.restlessSeconds + seconds : 0;
    this.saturatedSeconds = scan.peak >= FULL_SCALE ? this.saturatedSeconds + seconds : 0;
    this.leakSeconds = this.meter.leaks ? LEAK_MEMORY_SECONDS : this.leakSeconds - seconds;
    this.unprobedSeconds += seconds;
    scan.frames = scan.heardEnergy = scan.playedEnergy = scan.peak = 0;
  }

  private cut(): void {
    this.ceiling = Math.max(LEAST_GAIN, this.ceiling * Math.min(LEAST_CUT, STABLE_GAIN / this.howlingGain));
    if (this.hasRisen) this.patienceSeconds = Math.min(2 * this.patienceSeconds, MOST_PATIENCE_SECONDS);
    this.hasRisen = false;
    this.saturatedSeconds = this.calmSeconds = 0;
    this.unprobedSeconds = PROBES_APART_SECONDS;
    this.hasActed = true;
  }
}
