import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.js', 'plugins/*/test/**/*.test.js'],
    // Most of a test's time is spent waiting for a process.
    maxWorkers: '100%',
    testTimeout: 60_000,
    hookTimeout: 120_000,
    // What was built is run as it is, not transformed again.
    server: { deps: { external: [/\/dist\//, /\/stocktake-tests-/] } },
    setupFiles: ['test/support/clean-up.js'],
  },
});
