import type { Command } from 'commander';
import { IntonateError } from '../../base/errors.ts';
import { semitonesOfReference } from '../../music/pitch.ts';
import { study } from '../../pipeline/analysis/analyse.ts';
import { toKeyReport } from '../../pipeline/analysis/findings.ts';
import { addAnalysis } from '../run-analysis.ts';
import { percent, print, printResult, signed, warn } from '../terminal.ts';

export function addKey(program: Command): void {
  addAnalysis(program.command('key'), {}, {}, async ({ input, source, job, options }) => {
    const { summary } = (await study(job, source, warn, { blocking: true })).job.decision;
    if (!summary) throw new IntonateError('ERR_INTONATE_FORMAT', `found no sung notes in ${input}, so it has no key.`);
    const report = toKeyReport(summary);
    if (options.json) return printResult(report);
    const { key, confidence, runnerUp, reference } = report;
    const cents = 100 * semitonesOfReference(reference);
    await print(
      `Key        ${key} (confidence ${percent(confidence)})\n` +
        `Runner-up  ${runnerUp.key} (${percent(runnerUp.confidence)})\n` +
        `Reference  A4 = ${reference.toFixed(1)} Hz (${signed(cents)} cents)\n`,
    );
  }).description('name the key of a melody, and the pitch of its A4');
}
