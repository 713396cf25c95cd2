// These files print the figures of accuracy that the docs give. They are too slow for the test suite.
import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: { include: ['test/accuracy/*.score.ts'], testTimeout: 3_600_000, disableConsoleIntercept: true },
});
