import { tmpdir, userInfo } from 'node:os';
import { join } from 'node:path';
import { defineConfig } from 'vitest/config';

// The limits only end a hung test. Speed is judged by the benchmarks.
const limits = { maxWorkers: '100%', testTimeout: 120_000, hookTimeout: 60_000, expect: { poll: { timeout: 20_000 } } };

// A test that ends `egam view` must not replace the view that its user would resume.
process.env.XDG_STATE_HOME = join(tmpdir(), `egam-test-state-${userInfo().uid}`);

export default defineConfig({
  test: {
    reporters: ['dot'],
    projects: [
      {
        test: {
          ...limits,
          name: 'unit',
          include: ['test/**/*.test.ts'],
          exclude: ['test/{interop,install,mutation}/**'],
        },
      },
      { test: { ...limits, name: 'interop', include: ['test/interop/**/*.test.ts'] } },
      {
        test: {
          ...limits,
          name: 'install',
          include: ['test/install/**/*.test.ts'],
          globalSetup: 'test/install/install.ts',
        },
      },
    ],
  },
});
