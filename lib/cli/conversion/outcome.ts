import type { Job } from '../../job/types.ts';
import type { KeyReport } from '../../pipeline/analysis/findings.ts';
import { STANDARD } from '../paths.ts';
import { percent } from '../terminal.ts';
import type { Outcome } from './convert.ts';

/** Smaller figures than these are within the scatter of a few notes. */
const [IN_TUNE_CENTS, STEADY_CENTS] = [3, 10];

export function describeOutcome(
  { output, seconds, key, reference, guide, heard, bleed }: Outcome,
  { options }: Job,
): string {
  const sentences = [`Wrote ${output === STANDARD ? 'standard output' : output} (${seconds.toFixed(1)} s).`];
  if (guide) sentences.push(guide);
  if (bleed) sentences.push(describeBleed(bleed));
  if (options.key === 'auto' && key === 'chromatic') sentences.push('No key became clear, so it stayed chromatic.');
  else if (heard && (key === 'chromatic' || (options.key === 'auto' && key === heard.key)))
    sentences.push(`The key is ${describeKey(heard)}.`);
  else if (heard)
    sentences.push(options.scale || options.keymap || options.notes ? `It is tuned to ${key}.` : `The key is ${key}.`);
  if (!heard) return sentences.join(' ');

  const { cents, driftCents } = heard;
  const place =
    Math.abs(cents) < IN_TUNE_CENTS ? 'right on' : `${Math.abs(cents)} cents ${cents > 0 ? 'sharp' : 'flat'} of`;
  const drift =
    Math.abs(driftCents) < STEADY_CENTS
      ? 'did not drift'
      : `drifted ${driftCents > 0 ? 'up' : 'down'} ${Math.abs(driftCents)} cents`;
  sentences.push(`The singer sat ${place} it (A4 = ${reference} Hz), and ${drift}.`);
  if (options.key === 'auto' && !options.reference && !options.backing && Math.abs(cents) >= IN_TUNE_CENTS)
    sentences.push(`--reference auto would keep their own A4, near ${heard.reference} Hz.`);
  return sentences.join(' ');
}

const describeKey = ({ key, confidence, runnerUp }: KeyReport): string =>
  `${key} (${percent(confidence)} sure; next, ${runnerUp.key} at ${percent(runnerUp.confidence)})`;

function describeBleed({ db, offsetSeconds, ppm, removed }: NonNullable<Outcome['bleed']>): string {
  const start = `${Math.abs(offsetSeconds).toFixed(3)} s ${offsetSeconds < 0 ? 'before' : 'into'} the take`;
  const clocks = ppm === 0 ? '' : `, with clocks ${Math.abs(ppm)} ppm apart`;
  return `The backing starts ${start}${clocks}. Its bleed, at ${db.toFixed(0)} dB against the voice, was ${removed ? 'taken out' : 'kept'}.`;
}
