import { times } from '../../base/math.ts';
import type { Planes } from '../../base/planes.ts';
import { type Config, type Core, ROW } from '../core.ts';
import { DelayLine } from './dsp/delay-line.ts';
import { sanitise } from './kernels/sample-kernels.ts';
import { Layout } from './layout.ts';
import { ReadingLog } from './reading-log.ts';
import { PitchTracker, Sung } from './tracker/pitch-tracker.ts';

/** The tracker alone. */
export class TrackEngine implements Core {
  private readonly hopFrames: number;
  private readonly input: DelayLine[];
  private readonly tracker: PitchTracker;
  private readonly sung = new Sung();
  private readonly readings = new ReadingLog();
  private position = 0;
  private frame: number;

  constructor(config: Config) {
    const layout = new Layout(config);
    this.hopFrames = layout.hopFrames;
    this.input = times(config.channels, () => new DelayLine(8 * layout.hopFrames));
    this.tracker = new PitchTracker(config, layout);
    this.frame = layout.noteHops * layout.hopFrames - layout.aheadFrames;
  }

  use(): void {}

  process(input: Planes): number {
    for (let done = 0; done < input[0].length; ) {
      const count = Math.min(input[0].length - done, this.hopFrames - this.position);
      for (let channel = 0; channel < input.length; channel++) {
        const history = this.input[channel];
        sanitise(input[channel], done, count, history.samples, history.extend(count));
      }
      done += count;
      this.position += count;
      if (this.position === this.hopFrames) this.finishHop();
    }
    return 0;
  }

  takeReadings(rows: Float64Array): number {
    return this.readings.take(rows);
  }

  private finishHop(): void {
    this.position = 0;
    this.frame += this.hopFrames;
    this.tracker.track(this.input, this.sung);
    const at = this.readings.add(this.sung);
    this.readings.rows[at + ROW.frame] = this.frame;
  }
}
