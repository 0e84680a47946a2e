import type { RollData, Side } from './data.ts';
import type { View } from './view.ts';

export interface Player {
  side(): Side;
  seconds(): number;
  isPlaying(): boolean;
  seek(seconds: number): void;
  play(): void;
  pause(): void;
  hear(side: Side): void;
}

/** What the lanes and the controls share. The editor changes `data` and `contours` while the page is open. */
export interface Page<Data extends RollData = RollData, Playing extends Player = Player> {
  data: Data;
  view: View;
  player: Playing;
  /** Pitches, one a step. 0 is unvoiced. */
  contours: Record<Side, Float32Array>;
  /** The stretch that zooming keeps in view. */
  selected?(): { start: number; end: number } | undefined;
  /** Asks for the lanes to be drawn in the next frame. */
  redraw(): void;
}
