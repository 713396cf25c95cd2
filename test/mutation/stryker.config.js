import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { TARGETS } from './targets.js';

const target = process.env.EGAM_MUTATION_TARGET;

export default {
  mutate: TARGETS[target]().mutate,
  plugins: [import.meta.resolve('@stryker-mutator/vitest-runner')],
  testRunner: 'vitest',
  vitest: { configFile: 'test/mutation/vitest.config.js', related: false },
  coverageAnalysis: 'perTest',
  concurrency: 1,
  timeoutMS: 10_000,
  disableTypeChecks: false,
  ignorePatterns: ['/dist', '/test/fixtures', '/test/mutation/reports'],
  tempDirName: join(tmpdir(), `egam-mutation-${process.pid}`),
  cleanTempDir: 'always',
  reporters: ['clear-text', 'progress-append-only', 'json'],
  clearTextReporter: { logTests: false, reportTests: false },
  jsonReporter: { fileName: `test/mutation/reports/${target}.json` },
  incrementalFile: `test/mutation/reports/${target}-incremental.json`,
  thresholds: { break: 90 },
};
