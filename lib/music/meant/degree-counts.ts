// Written by scripts/count-melodies.ts, from 600 songs. THIRD-PARTY-NOTICES.md credits them.

/** How often a tune lands on each semitone above the tonic of its major key, or of its relative major. */
export const DEGREE_COUNTS: readonly number[] = [
  28938, 171, 27356, 183, 30587, 5934, 240, 24787, 439, 25962, 115, 11002,
];
