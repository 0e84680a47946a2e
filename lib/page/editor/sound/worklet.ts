import { scope } from '../../../web/worklet-scope.ts';
import { type Order, TilePlayer } from './tile-player.ts';

const BLOCKS_PER_REPORT = 4;

/** Reports are the count of orders obeyed, the frame, and 1 while it plays. */
class PlaybackProcessor extends scope.AudioWorkletProcessor {
  readonly #playback = new TilePlayer(scope.sampleRate);
  readonly #report = new Float64Array(3);
  #blocks = 0;
  #wasPlaying = false;

  constructor() {
    super();
    this.port.onmessage = ({ data }: MessageEvent<Order>) => {
      this.#playback.apply(data);
      if (data === 'stop' || 'play' in data) this.#report[0]++;
    };
  }

  process(_inputs: Float32Array[][], outputs: Float32Array[][]): boolean {
    const playback = this.#playback;
    this.#wasPlaying ||= playback.isPlaying;
    playback.fill(outputs[0]);
    if (++this.#blocks < BLOCKS_PER_REPORT || !this.#wasPlaying) return true;
    this.#blocks = 0;
    this.#wasPlaying = playback.isPlaying;
    this.#report[1] = playback.place;
    this.#report[2] = Number(playback.isPlaying);
    this.port.postMessage(this.#report);
    return true;
  }
}

scope.registerProcessor('playback', PlaybackProcessor);
