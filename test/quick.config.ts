import { configDefaults, defineConfig } from 'vitest/config';

/** What compiles, plays in real time, starts many programs or works through long audio. `npm test` runs these too. */
const SLOW = [
  '**/*.browser.test.ts',
  'test/{live,native,package,streams}/**',
  'test/cli/{failures,outputs,overwriting}.test.ts',
  'test/engine/{recordings,reliability}.test.ts',
  'test/files/{codecs,damage,joined,outputs,source,tags,timing}.test.ts',
];

/** It replaces a module of Node's, which the other files would then share. */
const NEEDS_ISOLATION = 'test/files/put-in-place.test.ts';

/** The slower engines repeat the addon's cases under their own names, and take most of the time. */
const NOT_ON_A_SLOWER_ENGINE = /^(?!.*(?<![.\w])(js|wasm)\b)/;

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    exclude: [...configDefaults.exclude, ...SLOW, NEEDS_ISOLATION],
    // Loading the library again for each file would take a third of the time.
    isolate: false,
    testNamePattern: NOT_ON_A_SLOWER_ENGINE,
    setupFiles: ['lib/index.ts'],
    testTimeout: 60_000,
    hookTimeout: 60_000,
    maxWorkers: '100%',
  },
});
