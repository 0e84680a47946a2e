import { clamp } from '../../../base/math.ts';
import { addModule } from '../../../web/add-module.ts';
import type { Side } from '../../roll/data.ts';
import type { Player } from '../../roll/page.ts';
import type { Tile } from '../backend/tiles.ts';
import type { TakeFacts } from '../model/payload.ts';
import type { Order } from './tile-player.ts';

/** The build writes in the bundle of worklet.ts. */
declare const PLAYBACK_SOURCE: string;

export interface Stretch {
  start: number;
  end: number;
}

/** The page's end of the playback. */
export class WorkletPlayer implements Player {
  loop: Stretch | undefined;
  readonly #onChange: () => void;
  readonly #onCue: (seconds: number) => void;
  #context: AudioContext | undefined;
  #node: AudioWorkletNode | undefined;
  #facts = { sampleRate: 1, frames: 0 };
  #side: Side = 'after';
  #backingGain = 1;
  #seconds = 0;
  #isPlaying = false;
  /** A report from before the last start or stop is out of date. */
  #orders = 0;

  /** `onCue` is told where sound is about to be needed. */
  constructor(onChange: () => void, onCue: (seconds: number) => void) {
    this.#onChange = onChange;
    this.#onCue = onCue;
  }

  /** The context runs at the take's rate, and the browser brings that to the device's. */
  async open(facts: TakeFacts): Promise<void> {
    void this.#context?.close();
    const context = new AudioContext({ sampleRate: facts.sampleRate, latencyHint: 'interactive' });
    [this.#context, this.#node, this.#facts, this.loop] = [context, undefined, facts, undefined];
    [this.#seconds, this.#isPlaying, this.#orders] = [0, false, 0];
    await addModule(context, PLAYBACK_SOURCE);
    this.#node = new AudioWorkletNode(context, 'playback', { numberOfInputs: 0, outputChannelCount: [2] });
    this.#node.connect(context.destination);
    this.#node.port.onmessage = ({ data: [orders, frame, isPlaying] }: MessageEvent<Float64Array>) => {
      if (orders !== this.#orders || !this.#isPlaying) return;
      this.#seconds = frame / facts.sampleRate;
      this.#isPlaying = isPlaying === 1;
    };
    this.#sendMix();
    if (this.#isPlaying) this.#start(this.#seconds);
  }

  side = (): Side => this.#side;
  seconds = (): number => this.#seconds;
  isPlaying = (): boolean => this.#isPlaying;

  /** Browsers let sound start only after a click or a key, and starting takes a moment. So each one is used. */
  wake(): void {
    if (this.#context?.state === 'suspended') void this.#context.resume();
  }

  add(tile: Tile): void {
    const { after, before = [], backing = [] } = tile;
    this.#node?.port.postMessage(
      { tile } satisfies Order,
      [...after, ...before, ...backing].map(({ buffer }) => buffer),
    );
  }

  play(): void {
    const { start, end } = this.loop ?? { start: 0, end: this.#length() };
    this.#isPlaying = true;
    this.seek(this.#seconds >= start && this.#seconds < end - 0.01 ? this.#seconds : start);
  }

  pause(): void {
    this.#isPlaying = false;
    this.#send('stop');
    this.#onChange();
  }

  /** Going outside the loop ends it. */
  seek(seconds: number): void {
    this.#seconds = clamp(seconds, 0, this.#length());
    if (this.loop && (seconds < this.loop.start || seconds > this.loop.end)) this.loop = undefined;
    if (this.#isPlaying) this.#start(this.#seconds);
    this.#onChange();
  }

  setLoop(stretch: Stretch | undefined): void {
    this.loop = stretch && { start: Math.max(0, stretch.start), end: Math.min(stretch.end, this.#length()) };
    if (this.loop && !(this.#seconds >= this.loop.start && this.#seconds < this.loop.end)) this.seek(this.loop.start);
    else if (this.#isPlaying) this.#start(undefined);
    this.#onChange();
  }

  /** Plays a stretch once, and leaves the playhead where it is. It does nothing while the take plays. */
  audition({ start, end }: Stretch): void {
    if (!this.#isPlaying) this.#send({ play: { from: this.#frameOf(start), to: this.#frameOf(end) } });
  }

  hear(side: Side): void {
    this.#side = side;
    this.#sendMix();
    this.#onChange();
  }

  setBackingLevel(decibels: number): void {
    this.#backingGain = 10 ** (decibels / 20);
    this.#sendMix();
  }

  #start(seconds: number | undefined): void {
    const { loop } = this;
    const [to, loopFrom] = loop ? [this.#frameOf(loop.end), this.#frameOf(loop.start)] : [this.#facts.frames];
    if (seconds !== undefined) this.#onCue(seconds);
    this.#send({ play: { ...(seconds !== undefined && { from: this.#frameOf(seconds) }), to, loopFrom } });
  }

  #sendMix(): void {
    this.#node?.port.postMessage({
      mix: { after: Number(this.#side === 'after'), backing: this.#backingGain },
    } satisfies Order);
  }

  #send(order: Order): void {
    if (this.#node) this.#orders++;
    this.#node?.port.postMessage(order);
    this.wake();
  }

  #length = (): number => this.#facts.frames / this.#facts.sampleRate;
  #frameOf = (seconds: number): number => clamp(Math.round(seconds * this.#facts.sampleRate), 0, this.#facts.frames);
}
