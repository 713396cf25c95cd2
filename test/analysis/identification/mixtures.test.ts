import { expect, it } from 'vitest';
import { identified, mixture, scoreOf } from './mixtures.js';

/** docs/identification.md gives the figures of EGAM_MIXTURES=20. */
const ASKED = Number(process.env.EGAM_MIXTURES ?? 0);
const RUNS = ASKED || 1;
const FIRST_SEED = 201;

it.each([
  ['germanium', false, 1, 0.05],
  ['germanium', true, 1, 0.05],
  ['germanium', false, 5, 0.05],
  ['LaBr3', false, 1, 0.25],
  ['LaBr3', true, 1, 0.25],
  ['NaI', false, 1, 0.4],
  ['NaI', true, 1, 0.45],
] as const)(
  'confirms what is in mixtures, and little else: %s, shielded %s, calibration errors times %d',
  (detector, isShielded, miscalibration, mostMissed) => {
    const scores = Array.from({ length: RUNS }, (_, run) => {
      const { spectrum, truth } = mixture(detector, isShielded, FIRST_SEED + run, miscalibration);
      const { nuclides } = identified(spectrum);
      return { nuclides, ...scoreOf(truth, nuclides) };
    });
    const [confirmed, wrong, clear, missed] = ['nuclides', 'wrong', 'clear', 'missed'].map((key) =>
      scores.flatMap((score) => score[key]),
    );
    if (ASKED) {
      const wrongs = `${wrong.length} of ${confirmed.length} wrong (${wrong.join(' ')})`;
      process.stderr.write(
        `${detector} ${isShielded} ${miscalibration}: ${wrongs}, ${missed.length} of ${clear.length} missed\n`,
      );
    }
    expect(confirmed.length).toBeGreaterThan(0);
    expect(wrong.length).toBeLessThanOrEqual((detector === 'germanium' ? 0.005 : 0.03) * confirmed.length);
    expect(missed.length).toBeLessThanOrEqual(Math.ceil(mostMissed * clear.length));
  },
  30_000 + 5000 * RUNS,
);
