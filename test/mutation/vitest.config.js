import { defineConfig } from 'vitest/config';
import { TARGETS } from './targets.js';

// Stryker ends a mutant that hangs, so the limit here only has to be long enough for a busy machine.
export default defineConfig({
  test: { root: process.cwd(), include: TARGETS[process.env.EGAM_MUTATION_TARGET]().tests, testTimeout: 60_000 },
});
