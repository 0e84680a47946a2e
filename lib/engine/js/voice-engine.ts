import { times } from '../../base/math.ts';
import type { Planes } from '../../base/planes.ts';
import { type Config, type Core, ROW, type Settings } from '../core.ts';
import { DelayLine } from './dsp/delay-line.ts';
import { Fader } from './dsp/fader.ts';
import { sanitise } from './kernels/sample-kernels.ts';
import { Layout } from './layout.ts';
import { ReadingLog } from './reading-log.ts';
import { NoteFader } from './retuner/note-fader.ts';
import { Retuner } from './retuner/retuner.ts';
import { GrainVoice } from './shifter/grain-voice.ts';
import { PeakShifter } from './shifter/peak-shifter.ts';
import { PsolaShifter } from './shifter/psola-shifter.ts';
import type { VoiceShifter } from './shifter/voice-shifter.ts';
import { PitchTracker, type Sung } from './tracker/pitch-tracker.ts';

/** Tracker, retuner and shifter in a row. They all work between hops, so the size of the blocks changes nothing. */
export class VoiceEngine implements Core {
  private readonly layout: Layout;
  private readonly latencyFrames: number;
  private readonly input: DelayLine[];
  private readonly changes: Float64Array[];
  private readonly tracker: PitchTracker;
  private readonly retuner: Retuner;
  private readonly shifter: VoiceShifter;
  private readonly pitches: Float32Array | undefined;
  private readonly readings = new ReadingLog();
  private readonly noteFader: NoteFader;
  private readonly fader: Fader;
  private settings: Settings;
  private position = 0;
  private frame: number;
  private hop = 0;

  constructor(config: Config, settings: Settings) {
    const layout = new Layout(config);
    const peak = config.method === 'peak';
    const reachFrames = peak ? PeakShifter.reachFrames(layout) : GrainVoice.reachFrames(layout);
    this.layout = layout;
    this.latencyFrames = config.latencyFrames;
    this.settings = settings;
    this.pitches = config.pitches;
    this.input = times(config.channels, () => new DelayLine(config.latencyFrames + reachFrames));
    this.changes = times(config.channels, () => new Float64Array(layout.hopFrames));
    this.tracker = new PitchTracker(config, layout);
    this.retuner = new Retuner(config, layout);
    this.shifter = peak ? new PeakShifter(config, layout) : new PsolaShifter(config, layout);
    this.noteFader = new NoteFader(config);
    this.fader = new Fader(config.sampleRate);
    this.frame = -layout.aheadFrames;
  }

  use(settings: Settings): void {
    this.settings = settings;
  }

  process(input: Planes, output: Planes, start = 0, end = input[0].length): number {
    for (let done = start; done < end; ) {
      const count = Math.min(end - done, this.layout.hopFrames - this.position);
      for (let channel = 0; channel < input.length; channel++) {
        const history = this.input[channel];
        sanitise(input[channel], done, count, history.samples, history.extend(count));
        this.changes[channel].fill(0, 0, count);
      }
      this.shifter.addChange(this.input, this.position, count, this.changes);
      for (let channel = 0; channel < input.length; channel++) this.emit(channel, count, output[channel], done);
      done += count;
      this.position += count;
      if (this.position === this.layout.hopFrames) this.finishHop();
    }
    this.noteFader.apply(this.settings, output, start, end);
    this.fader.apply(this.settings, output, start, end);
    return end - start;
  }

  takeReadings(rows: Float64Array): number {
    return this.readings.take(rows);
  }

  private emit(channel: number, count: number, out: Float32Array, to: number): void {
    const { samples } = this.input[channel];
    const from = this.input[channel].ago(count + this.latencyFrames);
    const change = this.changes[channel];
    for (let i = 0; i < count; i++) out[to + i] = samples[from + i] + change[i];
  }

  private finishHop(): void {
    this.position = 0;
    this.frame += this.layout.hopFrames;
    const newest = this.retuner.melody.next();
    if (this.pitches) this.replay(this.pitches, newest);
    else this.tracker.track(this.input, newest);
    const command = this.retuner.retune(this.settings);
    this.shifter.prepare(this.input, command);

    const { rows } = this.readings;
    const at = this.readings.add(command.sung);
    rows[at + ROW.frame] = this.frame;
    rows[at + ROW.target] = command.target;
    rows[at + ROW.correction] = command.voices[0].presence * command.correction;
    const { ended } = this.retuner.melody.follower;
    rows[at + ROW.noteEndFrame] = ended.endFrame;
    rows[at + ROW.noteSeconds] = ended.seconds;
    rows[at + ROW.notePitch] = ended.pitch;
    rows[at + ROW.noteSpread] = ended.spread;
    rows[at + ROW.noteMeant] = ended.meant;
  }

  private replay(pitches: Float32Array, sung: Sung): void {
    sung.pitch = this.hop < pitches.length ? pitches[this.hop++] : 0;
    sung.hz = sung.pitch === 0 ? 0 : 440 * 2 ** ((sung.pitch - 69) / 12);
  }
}
