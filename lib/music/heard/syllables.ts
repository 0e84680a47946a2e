// The twin of native/take/syllables.cpp, which gives the reasons.
const DIP_SHARE = 0.4;
const DIP_SECONDS = 0.12;
const STRIKE_RISE = 1.2;
const STRIKE_SECONDS = 0.04;
const DECAY_SHARE = 0.45;

/** Where a phrase's level shows that a note begins again. */
export function syllableStarts(levels: Float32Array, stepSeconds: number): number[] {
  const [reach, rise] = [Math.round(DIP_SECONDS / stepSeconds), Math.round(STRIKE_SECONDS / stepSeconds)];
  const starts: number[] = [];
  const even = levels.map((level, at) => ((levels[at - 1] ?? level) + level + (levels[at + 1] ?? level)) / 3);
  for (let at = 1; at + 1 < levels.length; at++) {
    const isLowPoint = levels[at] <= levels[at - 1] && levels[at] < levels[at + 1];
    if ((isLowPoint && isDip(levels, at, reach)) || isStrike(even, at, rise)) starts.push(at);
  }
  return starts;
}

function isDip(levels: Float32Array, at: number, reach: number): boolean {
  const level = levels[at];
  let before = 0;
  let after = 0;
  for (let away = 1; away <= reach; away++) {
    const earlier = at >= away ? levels[at - away] : level;
    const later = at + away < levels.length ? levels[at + away] : level;
    if (earlier < level || later < level) return false;
    before = Math.max(before, earlier);
    after = Math.max(after, later);
  }
  return level < DIP_SHARE * Math.min(before, after);
}

function isStrike(levels: Float32Array, at: number, rise: number): boolean {
  if (at < 2 * rise || at + 3 * rise >= levels.length || levels[at + rise] < STRIKE_RISE * levels[at]) return false;
  const steepest = (levels[at + rise] / levels[at]) ** DECAY_SHARE;
  const decays = (from: number): boolean =>
    levels[from + 2 * rise] < levels[from] &&
    levels[from] < steepest * levels[from + rise] &&
    levels[from + rise] < steepest * levels[from + 2 * rise];
  return levels[at] < levels[at + 1] && levels[at] <= levels[at - 1] && decays(at - 2 * rise) && decays(at + rise);
}
