// The twin of native/take/smoothing.h, which gives the reasons.
import { CELLS, type KeyFilter } from './key-filter.ts';
import type { Observation } from './observation.ts';

const [PIECE_NOTES, AHEAD_NOTES] = [384, 128];

/** `others` is the belief at a note by all the other notes, and `all` by that one too. Neither need add up to 1. */
type Visitor = (at: number, others: Float32Array, all: Float32Array) => void;

/**
 * The forward-backward algorithm. It visits each note once, backwards within each piece, and returns the log of how much
 * likelier the notes are than pitches drawn at random.
 */
export function smooth(filter: KeyFilter, notes: readonly Observation[], visit: Visitor): number {
  const slots = Math.min(notes.length, PIECE_NOTES + AHEAD_NOTES);
  const kept = new Float32Array(2 * slots * CELLS);
  const predictedAt = (at: number) => kept.subarray(2 * (at % slots) * CELLS).subarray(0, CELLS);
  const likelihoodsAt = (at: number) => kept.subarray((2 * (at % slots) + 1) * CELLS).subarray(0, CELLS);
  const [future, others, all] = [new Float32Array(CELLS), new Float32Array(CELLS), new Float32Array(CELLS)];
  let logEvidence = 0;
  for (let first = 0, end = 0; first < notes.length; ) {
    for (; end < Math.min(notes.length, first + slots); end++) {
      filter.predict(notes[end]);
      predictedAt(end).set(filter.belief);
      filter.weigh(notes[end]);
      likelihoodsAt(end).set(filter.likelihoods);
      filter.update();
      logEvidence += Math.log(filter.evidence);
    }
    const next = end === notes.length ? end : first + PIECE_NOTES;
    future.fill(1);
    for (let at = end - 1; at >= first; at--) {
      combine(predictedAt(at), likelihoodsAt(at), future, others, all);
      if (at < next) visit(at, others, all);
      filter.retrodict(future, notes[at]);
    }
    first = next;
  }
  return logEvidence;
}

function combine(
  predicted: Float32Array,
  likelihoods: Float32Array,
  future: Float32Array,
  others: Float32Array,
  all: Float32Array,
): void {
  let total = 0;
  for (let cell = 0; cell < CELLS; cell++) {
    others[cell] = predicted[cell] * future[cell];
    all[cell] = others[cell] * likelihoods[cell];
    if (predicted[cell] > 0) total += future[cell] *= likelihoods[cell];
    else future[cell] = 0;
  }
  for (let cell = 0; cell < CELLS; cell++) future[cell] /= total;
}
