import { MAX_CHANNELS } from '../../../base/limits.ts';
import { clamp, ramp, times } from '../../../base/math.ts';
import { type Config, MAX_HARMONIES, type Settings, type Shape } from '../../core.ts';
import { HOMING_SECONDS } from '../dsp/math.ts';
import type { Layout } from '../layout.ts';
import { Sung } from '../tracker/pitch-tracker.ts';
import { Melody, type Moment } from './melody.ts';

const HELD_FROM_MS = 120;
const HELD_BY_MS = 300;
const HUMANIZE_MS = 500;
const VIBRATO_EDGE_MS = 60;
const LIKELY_MS = 17;
const FLEX_FADE = 0.1;
const SWITCH_MS = 20;
const HARMONY_GLIDE_MS = 8;
const [SHAPE_GLIDE_MS, SAME_SHAPE, WIDEST_FORMANT] = [20, 1e-3, 12];
const WIDEST_SEMITONES = 24;
export const MAX_VOICES = 1 + MAX_HARMONIES;

class VoiceCommand {
  interval = 0;
  presence = 0;
  readonly gains = new Float64Array(MAX_CHANNELS).fill(1);
}

/** What a shifter is to do for one hop. Voice 0 is the singer; the rest are harmonies. */
export class Command {
  sung = new Sung();
  target = 0;
  correction = 0;
  flattening = 0;
  formant = 0;
  homing = false;
  readonly voices = times(MAX_VOICES, () => new VoiceCommand());
}

/** Turns the sung pitch into the shift that each voice needs. */
export class Retuner {
  readonly melody: Melody;
  private readonly hopMs: number;
  private readonly command = new Command();
  private amount = 0;
  private pull = 0;
  private plainMs = 0;
  private addedVibrato = 0;
  private addedFormant = 0;
  private settledCentre = 0;
  private wasVoiced = false;

  constructor(config: Config, layout: Layout) {
    this.hopMs = 1000 * layout.hopSeconds;
    this.melody = new Melody(config, layout);
  }

  /** Takes the hop that the tracker has put in `melody.next()`. */
  retune(settings: Settings): Command {
    const { command } = this;
    this.melody.add(settings);
    const moment = this.melody.at(0);
    command.sung = moment.sung;
    this.followShape(moment.shape);
    command.formant = Math.max(-WIDEST_FORMANT, Math.min(WIDEST_FORMANT, settings.formant + this.addedFormant));
    if (moment.sung.hz === 0) {
      command.target = command.correction = 0;
      const { chooses, keyboard, reference } = settings.model;
      this.pull = chooses ? reference - keyboard - this.melody.follower.offset : 0;
      for (let index = 0; index < MAX_VOICES; index++) command.voices[index].presence = 0;
      this.wasVoiced = false;
      return command;
    }

    if (moment.dictated) this.amount = moment.amount;
    else this.amount = settings.amount;
    command.homing = this.amount === 0 && settings.transpose === 0 && command.formant === 0;
    this.plainMs = command.homing ? this.plainMs + this.hopMs : 0;
    this.correct(moment, settings);
    this.setVoices(moment, command.homing, settings);
    this.wasVoiced = true;
    return command;
  }

  private followShape({ vibrato, formant }: Shape): void {
    const step = this.wasVoiced ? 1 - Math.exp(-this.hopMs / SHAPE_GLIDE_MS) : 1;
    if (Math.abs(vibrato - this.addedVibrato) <= SAME_SHAPE) this.addedVibrato = vibrato;
    else this.addedVibrato += step * (vibrato - this.addedVibrato);
    if (Math.abs(formant - this.addedFormant) <= SAME_SHAPE) this.addedFormant = formant;
    else this.addedFormant += step * (formant - this.addedFormant);
  }

  private correct(moment: Moment, settings: Settings): void {
    const { command, amount, hopMs } = this;
    command.target = moment.note;
    if (amount === 0) {
      command.correction = command.flattening = this.pull = 0;
      return;
    }
    const held = this.melody.held();
    const { drift, centre } = moment.shape;
    if (held.hopsBefore * hopMs <= HELD_FROM_MS) this.settledCentre = held.centre;
    const error = moment.note - held.centre + drift * (held.centre - (centre > 0 ? centre : this.settledCentre));
    let reach = 1;
    if (settings.flex > 0 && moment.gap > 0) {
      const edge = (1 - settings.flex) / 2;
      reach = 1 - ramp(Math.abs(error) / moment.gap, edge, edge + FLEX_FADE);
    }
    const lengthMs = (held.hopsBefore + held.hopsAfter + 1) * hopMs + (held.isWhole ? 0 : LIKELY_MS);
    const sure = moment.dictated || settings.shortNoteMs === 0;
    const certainty = sure ? 1 : held.steadiness * ramp(lengthMs, settings.shortNoteMs / 2, settings.shortNoteMs);
    this.pull += certainty * (1 - Math.exp(-hopMs / settings.retuneMs)) * (reach * error - this.pull);

    const ageMs = held.hopsBefore * hopMs;
    let flattening = reach * (1 - Math.max(0, Math.min(2, settings.vibrato + this.addedVibrato)));
    if (flattening < 0) flattening *= Math.min(1, ageMs / VIBRATO_EDGE_MS);
    const wanted = amount * (this.pull - flattening * (moment.sung.pitch - held.centre));
    const step = 1 - Math.exp(-hopMs / (settings.humanize * HUMANIZE_MS * ramp(ageMs, HELD_FROM_MS, HELD_BY_MS)));
    const correction = command.correction + step * (wanted - command.correction);
    command.correction = clamp(correction, -WIDEST_SEMITONES, WIDEST_SEMITONES);
    command.flattening = step * amount * flattening;
  }

  private setVoices(moment: Moment, neutral: boolean, settings: Settings): void {
    const { correction, voices } = this.command;
    const switchStep = this.wasVoiced ? this.hopMs / SWITCH_MS : 1;
    for (let index = 0; index < MAX_VOICES; index++) {
      const voice = voices[index];
      const exists = index <= settings.harmonyGains.length;
      if (!exists && voice.presence === 0) continue;
      const idle =
        index === 0 && neutral && (moment.dictated || voice.presence === 0 || this.plainMs > 1000 * HOMING_SECONDS);
      const harmony = index > 0 && index <= moment.harmony.length ? moment.harmony[index - 1] : 0;
      const interval = clamp(
        settings.transpose + harmony,
        -WIDEST_SEMITONES - correction,
        WIDEST_SEMITONES - correction,
      );
      if (index > 0 && voice.presence > 0) {
        voice.interval += (1 - Math.exp(-this.hopMs / HARMONY_GLIDE_MS)) * (interval - voice.interval);
      } else voice.interval = interval;
      voice.presence = clamp(voice.presence + (exists && !idle && !settings.bypass ? switchStep : -switchStep), 0, 1);
      if (index === 0 || !exists) continue;
      const gains = settings.harmonyGains[index - 1];
      for (let channel = 0; channel < gains.length; channel++) voice.gains[channel] = gains[channel];
    }
  }
}
