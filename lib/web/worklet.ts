// Runs on the audio thread. The node has checked all that arrives here.

import { createPlanes } from '../base/planes.ts';
import { READING_FIELDS } from '../engine/core.ts';
import { FEEDBACK_WARNING, FeedbackGuard } from '../engine/js/feedback/feedback-guard.ts';
import { followsKey } from '../pipeline/run/key-follower.ts';
import { Processor } from '../pipeline/run/processor.ts';
import { tuningOf } from '../pipeline/settings/tuning.ts';
import { runInBrowser } from './host.ts';
import { type Notice, type Order, PROCESSOR_NAME, type Start, TELLS_PITCH, unpackJob } from './messages.ts';
import { scope } from './worklet-scope.ts';

const PITCHES_PER_SECOND = 50;
const QUANTUM_FRAMES = 128;

let hasHost = false;

class NodeProcessor extends scope.AudioWorkletProcessor {
  static readonly parameterDescriptors = [{ name: TELLS_PITCH, automationRate: 'k-rate' }];
  readonly #processor: Processor;
  readonly #guard: FeedbackGuard | undefined;
  readonly #pitch = new Float64Array(READING_FIELDS + 1);
  readonly #pitchFrames = Math.floor(scope.sampleRate / PITCHES_PER_SECOND);
  /** For an input that has another number of channels, or none. */
  #remixed: Float32Array[];
  #framesSincePitch = 0;
  #tellsPitch = false;
  /** A follower takes readings at its own times, and taking more would change what it hears. */
  #isFollowed = false;
  #isClosed = false;
  #key = '';

  constructor({ processorOptions: { wasm, job, format, feedbackGuard } }: { processorOptions: Start }) {
    super();
    if (!hasHost) runInBrowser(wasm ? new WebAssembly.Module(wasm) : 'the page has none', { warn() {} });
    hasHost = true;
    if (feedbackGuard) this.#guard = new FeedbackGuard(format.sampleRate);
    const sent = unpackJob(job);
    this.#remixed = createPlanes(format.channels, QUANTUM_FRAMES);
    this.#processor = new Processor(sent, format, {
      onReadings:
        sent.task === 'tune' || sent.options.voice ? (rows, count) => this.#tellPitch(rows, count) : undefined,
      onHeard: () => this.#settle(),
    });
    this.#settle();
    this.port.onmessage = ({ data }: MessageEvent<Order>) => this.#apply(data);
  }

  process(inputs: Float32Array[][], outputs: Float32Array[][], parameters: Record<string, Float32Array>): boolean {
    if (this.#isClosed) return false;
    const output = outputs[0];
    const frames = output[0].length;
    if (this.#remixed[0].length !== frames) this.#remixed = createPlanes(output.length, frames);
    this.#tellsPitch = parameters[TELLS_PITCH][0] > 0;
    const input = inputs[0].length === output.length ? inputs[0] : remix(inputs[0], this.#remixed);
    const hadActed = this.#guard?.hasActed;
    this.#processor.process(input, output);
    this.#guard?.process(input[0], output);
    if (this.#guard?.hasActed !== hadActed) this.#tell({ warning: FEEDBACK_WARNING });
    if (this.#tellsPitch && !this.#isFollowed) {
      this.#framesSincePitch += frames;
      if (this.#framesSincePitch >= this.#pitchFrames) this.#processor.listen();
    }
    return true;
  }

  #apply(order: Order): void {
    if (order === 'close') {
      this.#processor.close();
      this.#isClosed = true;
    } else {
      this.#processor.use(unpackJob(order.job));
      this.#settle();
      this.#tell('applied');
    }
  }

  #settle(): void {
    const { job, heard } = this.#processor;
    const { name, referenceHz } = tuningOf(job.options, heard);
    this.#isFollowed = followsKey(job);
    this.#pitch[READING_FIELDS] = referenceHz;
    if (name !== this.#key) this.#tell({ key: name });
    this.#key = name;
  }

  #tellPitch(rows: Float64Array, count: number): void {
    this.#framesSincePitch = 0;
    if (!this.#tellsPitch || count === 0) return;
    for (let field = 0; field < READING_FIELDS; field++)
      this.#pitch[field] = rows[(count - 1) * READING_FIELDS + field];
    this.#tell(this.#pitch);
  }

  #tell(notice: Notice): void {
    this.port.postMessage(notice);
  }
}

/** One channel goes to all. Of more than are wanted, each takes the mean of its share. */
function remix(from: Float32Array[], to: Float32Array[]): Float32Array[] {
  for (let channel = 0; channel < to.length; channel++) {
    const plane = to[channel].fill(0);
    const first = from.length === 1 ? 0 : channel;
    const count = Math.ceil((from.length - first) / to.length);
    for (let source = first; source < from.length; source += to.length)
      for (let frame = 0; frame < plane.length; frame++) plane[frame] += from[source][frame] / count;
  }
  return to;
}

scope.registerProcessor(PROCESSOR_NAME, NodeProcessor);
