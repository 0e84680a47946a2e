import { beforeAll, describe, expect, it } from 'vitest';
import { available } from '../support/required.ts';
import { Build } from './build.ts';
import { expectInTune, expectToPass, METHODS, PATIENCE_MS } from './checks.ts';

const SEEDS_EACH = Number(process.env.INTONATE_FUZZ_SEEDS ?? 12);
/** A processor that lacks a set runs the next narrower one, on seeds of its own. */
const INSTRUCTIONS = ['baseline', 'avx2', 'avx512'];

const memory = new Build('address', { sanitizers: 'address,undefined,float-cast-overflow' });
const threads = new Build('thread', { sanitizers: 'thread' });

async function expectCaught(build: Build, fault: string, report: string): Promise<void> {
  const { passed, log } = await build.run('canary', [fault]);
  expect(passed).toBe(false);
  expect(log).toContain(report);
}

describe.runIf(available(memory.isPossible(), 'CMake and a C++20 compiler with AddressSanitizer'))(
  'under AddressSanitizer and UndefinedBehaviorSanitizer',
  { timeout: PATIENCE_MS },
  () => {
    beforeAll(() => memory.compile(['allocations', 'canary', 'feedback', 'fuzz', 'tuning']), PATIENCE_MS);

    it('a read past the input is caught', () => expectCaught(memory, 'overrun', 'heap-buffer-overflow'));
    it('a signed overflow is caught', () => expectCaught(memory, 'overflow', 'signed integer overflow'));

    it.each([
      ['howl', 'stops a howl, and gives the level back'],
      ['dry', 'changes nothing where there is no leak'],
      ['backing', 'takes its own backing out of the microphone'],
    ])('%s: the live callback %s', async (check) => {
      await expectToPass(memory.run('feedback', [check]));
    });

    describe.each(METHODS)('%s', (method) => {
      it('never allocates or frees while it processes or its settings change', async () => {
        await expectToPass(memory.run('allocations', [method, 'engine']));
      });

      it('never allocates or frees in the live callback', async () => {
        await expectToPass(memory.run('allocations', [method, 'callback']));
      });

      it.each(INSTRUCTIONS)('survives any rate, channels, blocks, settings and input, up to %s', async (set) => {
        const firstSeed = INSTRUCTIONS.indexOf(set) * SEEDS_EACH;
        await expectToPass(memory.run('fuzz', [method, firstSeed, SEEDS_EACH], { INTONATE_SIMD: set }));
      });

      it.each(INSTRUCTIONS)('brings a flat note within 0.2 cents, up to %s', async (set) => {
        const used = await expectInTune(memory, method, set);
        expect(INSTRUCTIONS.slice(0, INSTRUCTIONS.indexOf(set) + 1)).toContain(used);
      });
    });
  },
);

describe.runIf(available(threads.isPossible(), 'CMake and a C++20 compiler with ThreadSanitizer'))(
  'under ThreadSanitizer',
  { timeout: PATIENCE_MS },
  () => {
    beforeAll(() => threads.compile(['canary', 'handover', 'sharing']), PATIENCE_MS);

    it('two threads in one engine are caught', () => expectCaught(threads, 'race', 'data race'));

    it.each(METHODS)('%s takes settings and gives readings and a recording with no race or loss', async (method) => {
      await expectToPass(threads.run('handover', [method]));
    });

    it.each(['peak', 'mix', 'track'])('%s gives the same with a second thread as without', async (method) => {
      await expectToPass(threads.run('sharing', [method, 0, SEEDS_EACH / 2]));
    });
  },
);
