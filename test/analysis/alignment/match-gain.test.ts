import { expect, it } from 'vitest';
import { matchGain } from '../../../src/analysis/alignment/match-gain.js';
import { Random } from '../../../src/common/random.js';
import { newSpectrum } from '../../../src/spectra/spectrum.js';
import { gainTrial, tally } from '../../support/alignment-trials.js';
import { type Kind, type MadeLine, randomLines, spectrumOfLines, varied } from '../../support/in-beam.js';

const SEEDS = Number(process.env.EGAM_SEEDS ?? 0);
const raw = (spectrum, compression = 1) => ({ spectrum, compression });

function matched(kind: Kind, lines: MadeLine[], maps: number[][], own = lines) {
  const random = new Random(5);
  return matchGain(raw(spectrumOfLines(random, kind, lines)), raw(spectrumOfLines(random, kind, own, maps)));
}

it.each([
  ['germanium', 20],
  ['LaBr3', 60],
  ['NaI', 60],
] as const)(
  'matches %s within its errors, and is not misled by other lines or by a jump',
  (kind, usual) => {
    const count = SEEDS || usual;
    const [drift, unrelated, jump] = (['drift', 'unrelated', 'jump'] as const).map((what) =>
      tally(Array.from({ length: count }, (_, seed) => gainTrial(kind, what, seed + 1))),
    );
    if (SEEDS) console.log(kind, JSON.stringify({ drift, unrelated, jump }));
    expect(drift.right).toBeGreaterThan(0.9 * count);
    expect(drift.wrong).toBe(0);
    expect(drift.rmsPull).toBeGreaterThan(0.55);
    expect(drift.rmsPull).toBeLessThan(1.5);
    expect(unrelated.wrong + jump.wrong).toBeLessThanOrEqual(kind === 'germanium' ? 0 : 0.03 * count);
  },
  120_000,
);

it.each(['germanium', 'NaI'] as const)('holds the offset when %s shows one line', (kind) => {
  const { factor, shift, isShiftHeld } = matched(kind, [[662, 1e5]], [[1.03, 0, 1]]);
  expect([isShiftHeld, shift]).toEqual([true, [0, 0]]);
  expect(Math.abs(factor[0] - 1.03)).toBeLessThan(4 * factor[1]);
});

it('finds the offset from two lines', () => {
  const { shift } = matched(
    'germanium',
    [
      [1173, 1e5],
      [1332, 1e5],
    ],
    [[0.98, 12, 1]],
  );
  expect(Math.abs(shift[0] - 12)).toBeLessThan(4 * shift[1]);
  expect(shift[1]).toBeLessThan(0.5);
});

it('says why it refuses', () => {
  const lines = randomLines(new Random(1), 80, 1e5);
  const jump = (part: number) => [
    [1, 0, 0.6],
    [1 + part, 0, 0.4],
  ];
  expect(() => matched('germanium', lines, [[1, 0, 1]], varied(new Random(2), lines, 1e-4))).toThrow(/too few/);
  expect(() => matched('germanium', lines, [[1.2, 0, 1]])).toThrow(
    /do not match the reference's at any gain within 10%/,
  );
  expect(() => matched('germanium', lines, jump(0.02))).toThrow(/Its lines are doubled, 2.0% apart/);
  expect(() => matched('germanium', [[662, 1e5]], jump(0.02))).toThrow(/doubled|do not match the reference's/);
  expect(() =>
    matched(
      'germanium',
      [
        [1173, 1e5],
        [1332, 1e5],
      ],
      jump(0.01),
    ),
  ).toThrow(/doubled|do not match the reference's/);
  expect(() =>
    matched('germanium', lines, [
      [1, 0, 0.5],
      [1, 3, 0.5],
    ]),
  ).toThrow(/wide|doubled/);
  const withRoom: MadeLine[] = [[662, 1e5], ...randomLines(new Random(8), 12, 2500)];
  expect(() => matched('germanium', withRoom, jump(0.01))).toThrow(/doubled/);
  const random = new Random(3);
  const [doubled, single] = [jump(0.02), undefined].map((maps) =>
    raw(spectrumOfLines(random, 'germanium', lines, maps)),
  );
  expect(() => matchGain(doubled, single)).toThrow(/The reference's lines are doubled/);
  expect(() => matchGain(single, raw(newSpectrum(new Uint32Array(3))))).toThrow(/too few counts/);
});

it('gives the map in raw channels when one spectrum is compressed', () => {
  const random = new Random(4);
  const lines = randomLines(random, 12, 1e6);
  const { counts } = spectrumOfLines(random, 'LaBr3', lines, [[1.02, 3, 1]]);
  const halved = newSpectrum(Uint32Array.from({ length: 512 }, (_, at) => counts[2 * at] + counts[2 * at + 1]));
  const { factor, shift } = matchGain(raw(spectrumOfLines(random, 'LaBr3', lines)), raw(halved, 2));
  expect(factor[0]).toBeCloseTo(1.02, 3);
  expect(Math.abs(shift[0] - 3)).toBeLessThan(0.15);
});
