// Which notes are worth a look.
import { ramp, sum } from '../../../base/math.ts';
import type { PlacedNote } from '../../../pipeline/analysis/decide.ts';

/**
 * A logistic regression for the chance that a note is wrong, fitted on amateurs and checked on pop singers. A note is
 * likelier to be wrong if the model doubts it, if it is long enough to matter, and if its pitch is rare in the take.
 */
const WEIGHTS = { base: -0.5, doubt: 0.74, brevity: -5.68, rarity: 0.35 };
const [LEAST_DOUBT, WHOLE_NOTE_SECONDS, MARKED_LOG_ODDS] = [0.01, 0.25, -2.72];
/** Where there are more such notes than both of these, only the likeliest are marked. */
const MOST_MARKED = { count: 20, share: 0.19 };
/** Where no model chose, a note is marked if it was sung this far from its target. */
const DOUBTFUL_SEMITONES = 0.35;

const lengthOf = ({ startSeconds, endSeconds }: PlacedNote): number => endSeconds - startSeconds;

/** The indices of the notes to mark. */
export function markedOf(notes: readonly PlacedNote[], isModelled: boolean): Set<number> {
  const total = sum(notes.map(lengthOf));
  const seconds = new Map<number, number>();
  for (const note of notes) seconds.set(note.target, (seconds.get(note.target) ?? 0) + lengthOf(note));
  const logOddsOf = (note: PlacedNote): number =>
    WEIGHTS.base +
    WEIGHTS.doubt * Math.log(1 - note.sureness + LEAST_DOUBT) +
    WEIGHTS.brevity * (1 - ramp(lengthOf(note), 0, WHOLE_NOTE_SECONDS)) +
    WEIGHTS.rarity * Math.log(total / (seconds.get(note.target) ?? total));
  const excess = notes.map((note) =>
    isModelled ? logOddsOf(note) - MARKED_LOG_ODDS : Math.abs(note.pitch - note.target) - DOUBTFUL_SEMITONES,
  );
  const ranked = [...excess.keys()].filter((at) => excess[at] > 0).sort((a, b) => excess[b] - excess[a]);
  return new Set(ranked.slice(0, Math.max(MOST_MARKED.count, MOST_MARKED.share * notes.length)));
}
