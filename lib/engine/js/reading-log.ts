import { KEPT_READINGS, READING_FIELDS, ROW } from '../core.ts';
import type { Sung } from './tracker/pitch-tracker.ts';

/** The newest readings that have not been taken. */
export class ReadingLog {
  readonly rows = new Float64Array(KEPT_READINGS * READING_FIELDS);
  private next = 0;
  private waiting = 0;

  /** Returns where the row begins, for the caller to fill in the rest. */
  add(sung: Sung): number {
    const at = this.next * READING_FIELDS;
    this.rows[at + ROW.hz] = sung.hz;
    this.rows[at + ROW.confidence] = sung.confidence;
    this.rows[at + ROW.level] = sung.level;
    this.rows[at + ROW.pitch] = sung.pitch;
    this.next = (this.next + 1) % KEPT_READINGS;
    this.waiting = Math.min(this.waiting + 1, KEPT_READINGS);
    return at;
  }

  take(rows: Float64Array): number {
    const count = Math.min(this.waiting, (rows.length / READING_FIELDS) | 0);
    const first = (this.next + KEPT_READINGS - this.waiting) * READING_FIELDS;
    for (let i = 0; i < count * READING_FIELDS; i++) rows[i] = this.rows[(first + i) % this.rows.length];
    this.waiting -= count;
    return count;
  }
}
