export const HOMING_HZ = 1;
export const HOMING_SECONDS = 0.6;

export const ratioOfSemitones = (semitones: number): number => Math.exp(semitones * (Math.LN2 / 12));

/** The same angle, from -1/2 to 1/2 of a turn. */
export const wrapTurns = (turns: number): number => turns - Math.floor(turns + 0.5);

/** The Hann window over -1 to 1. */
export const hann = (position: number): number =>
  Math.abs(position) < 1 ? 0.5 + 0.5 * Math.cos(Math.PI * position) : 0;

/** Blackman's window over -1 to 1. */
export const blackman = (position: number): number => hann(position) * (0.68 + 0.32 * hann(position));

export const sinc = (x: number): number => (x === 0 ? 1 : Math.sin(Math.PI * x) / (Math.PI * x));

export const powerOfTwoAtLeast = (value: number): number => 1 << (32 - Math.clz32(Math.ceil(value) - 1));

export const powerOfTwoAtMost = (value: number): number => 1 << (31 - Math.clz32(value));
