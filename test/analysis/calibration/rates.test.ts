// How often a calibration is wrong or is refused. EGAM_SEEDS=44 gives the figures of docs/calibration.md.
import { expect, it } from 'vitest';
import { groupBy } from '../../../src/common/collections.js';
import { outcomesOver } from '../../support/calibration-trials.js';

const asked = Number(process.env.EGAM_SEEDS ?? 0);

it.each(['germanium', 'LaBr3', 'NaI'] as const)(
  'takes no wrong scale from %s, and seldom refuses the right source',
  (detector) => {
    const outcomes = outcomesOver(detector, 110, asked || 2);
    for (const [name, kinds] of Object.entries(outcomes)) {
      const tally = [...groupBy(kinds, (kind) => kind)].map(([kind, all]) => `${all.length} ${kind}`);
      if (asked) process.stdout.write(`${detector}, ${name}: ${tally.join(', ')}\n`);
    }
    const all = Object.values(outcomes).flat();
    expect(all.filter((kind) => kind === 'wrong').length).toBeLessThanOrEqual(0.02 * all.length);
    expect(outcomes.own.filter((kind) => kind === 'right').length).toBeGreaterThan(0.8 * outcomes.own.length);
  },
  120_000 + 10_000 * asked,
);
