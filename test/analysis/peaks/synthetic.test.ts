import { describe, expect, it } from 'vitest';
import { Random } from '../../../src/common/random.js';
import { erfc } from '../../../src/analysis/fitting/error-function.js';
import { findPeaks } from '../../../src/analysis/peaks/index.js';
import { newSpectrum } from '../../../src/spectra/spectrum.js';
import { counted, expected, germanium, normal, synthetic } from '../../support/synthetic.js';

const nearest = (peaks, position) =>
  peaks.reduce((best, peak) =>
    Math.abs(peak.centroid[0] - position) < Math.abs(best.centroid[0] - position) ? peak : best,
  );
const pull = ([value, error], truth) => (value - truth) / error;
const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;
const rms = (values) => Math.sqrt(mean(values.map((value) => value ** 2)));

/** Exactly these lines, apart from doubtful ones, each with its area. */
function expectLines(peaks, lines, within = 1) {
  const sure = peaks.filter(({ doubtful }) => !doubtful);
  expect(sure.map(({ centroid }) => centroid[0])).toHaveLength(lines.length);
  for (const { position, area } of lines) {
    const peak = nearest(sure, position);
    expect(Math.abs(peak.centroid[0] - position)).toBeLessThan(within);
    expect(Math.abs(pull(peak.area, area))).toBeLessThan(4);
  }
}

const SINGLES = [300, 900, 1500, 2600, 3400].map((position) => ({ position: position + 0.3, area: 40_000 }));
const PLAIN = { channels: 4096, lines: SINGLES, fwhmAt: (x) => Math.sqrt(9 + 0.004 * x), continuum: () => 100 };

describe('germanium', () => {
  it.each([4096, 8192, 16384])('of %i channels gives its lines and its widths', (channels) => {
    const recipe = germanium(channels, 40);
    const { peaks, fwhmAt } = findPeaks(synthetic(recipe));
    const found = recipe.lines.filter(
      ({ position }) => Math.abs(nearest(peaks, position).centroid[0] - position) < recipe.fwhmAt(position) / 2,
    );
    expect(recipe.lines.filter((line) => line.area > 600 && !found.includes(line))).toEqual([]);
    expect(peaks.filter(({ doubtful }) => !doubtful).length).toBeLessThanOrEqual(found.length);
    for (const channel of [0.1 * channels, 0.5 * channels, 0.9 * channels]) {
      expect(fwhmAt(channel) / recipe.fwhmAt(channel)).toBeCloseTo(1, 1);
    }
  });

  it.each([
    ['no tails', []],
    ['a low tail', [{ share: 0.2, length: -0.5 }]],
    ['pile-up', [{ share: 0.15, length: 1.5 }]],
  ])('with %s has honest errors, and no false peaks', (_, tails) => {
    const [pulls, strays] = [[], []];
    for (let seed = 1; seed <= 4; seed++) {
      const recipe = { ...germanium(8192, 40, seed), tails };
      const { peaks } = findPeaks(synthetic(recipe));
      const isLine = ({ centroid, fwhm }) =>
        recipe.lines.some(({ position }) => Math.abs(position - centroid[0]) < fwhm[0]);
      strays.push(...peaks.filter((peak) => !peak.doubtful && !isLine(peak)));
      for (const { position, area } of recipe.lines.filter((line) => line.area > 600))
        pulls.push(pull(nearest(peaks, position).area, area));
    }
    expect(strays).toEqual([]);
    expect(Math.abs(mean(pulls))).toBeLessThan(0.5);
    expect(rms(pulls)).toBeGreaterThan(0.6);
    expect(rms(pulls)).toBeLessThan(1.25);
  });

  it('finds a small peak on the tail of a large one', () => {
    const lines = [...SINGLES, { position: 2000, area: 200_000 }, { position: 2009, area: 4000 }];
    expectLines(findPeaks(synthetic({ ...PLAIN, lines, tails: [{ share: 0.1, length: 1 }] })).peaks, lines);
  });

  it('splits a multiplet that shows no dips', () => {
    const lines = [
      ...SINGLES,
      ...[2000, 2004, 2008.5].map((position, index) => ({ position, area: 30_000 / (1 + index) })),
    ];
    expectLines(findPeaks(synthetic({ ...PLAIN, lines })).peaks, lines);
  });

  it('splits a doublet of 0.6 FWHM with the widths of another spectrum, and the first channels may differ', () => {
    const lines = [2000, 2002.5].map((position) => ({ position, area: 50_000 }));
    const { counts } = synthetic({ ...PLAIN, lines, seed: 2 });
    const part = newSpectrum(counts.slice(1500, 2500));
    part.axes[0].first = 1500;
    expectLines(findPeaks(part, { widths: synthetic(PLAIN) }).peaks, lines, 0.3);
  });
});

describe('doublets of one spacing and ratio', () => {
  const twinOf = ({ position, area }) => ({ position: position + 3, area: area / 4 });
  const searched = (lines) => findPeaks(synthetic({ ...PLAIN, lines, seed: 2 }), { widths: synthetic(PLAIN) }).peaks;
  const weak = { position: 2000, area: 900 };

  it('in every strong line split a weak one too, but not one that is plainly single', () => {
    const lines = [...SINGLES, weak].flatMap((line) => [line, twinOf(line)]);
    expectLines(searched(lines), lines);
    const withSingle = [...lines, { position: 700, area: 1500 }];
    expectLines(searched(withSingle), withSingle);
  });

  it('in only some strong lines say nothing of the rest', () => {
    const lines = [...SINGLES, ...SINGLES.slice(0, 3).map(twinOf), weak];
    expectLines(searched(lines), lines);
  });
});

describe('what is not a line', () => {
  it.each([3000, 30_000, 300_000])('a broadened peak of %i counts stays one', (area) => {
    const lines = [...SINGLES, { position: 1200, area, fwhm: 8.5 }];
    const { peaks } = findPeaks(synthetic({ ...PLAIN, lines }));
    expectLines(peaks, lines);
    expect(peaks.filter(({ broad }) => broad)).toEqual([nearest(peaks, 1200)]);
  });

  it.each([3, 10, 30])(
    'a threshold, a Compton edge and a backscatter hump %i channels wide give no rows of peaks',
    (width) => {
      const edgeAt = (place, x) => erfc((x - place) / width) / 2;
      const hump = (x) => 1500 * (1 - edgeAt(600, x)) * Math.exp(-Math.max(0, x - 600) / 80);
      const continuum = (x) =>
        (1 - edgeAt(100, x)) *
        (100 + hump(x) + (1000 + 1500 * Math.exp(Math.min(0, x - 2200) / 150)) * edgeAt(2200, x));
      const { peaks } = findPeaks(synthetic({ ...PLAIN, continuum }));
      expectLines(peaks, SINGLES);
    },
  );

  it('times in the first two channels and overflows in the last are passed over', () => {
    const spectrum = synthetic(PLAIN);
    spectrum.counts.set([86_000, 86_400]);
    spectrum.counts[4095] = 50_000;
    expectLines(findPeaks(spectrum).peaks, SINGLES);
  });

  it.each([0.02, 1, 30, 1000, 1e6])('noise about %d counts a channel has no peaks', (level) => {
    for (let seed = 1; seed <= 5; seed++) {
      const noise = synthetic({ ...PLAIN, lines: [], continuum: () => level, seed });
      expect(findPeaks(noise).peaks).toEqual([]);
      if (seed === 1) expect(findPeaks(noise, { widths: synthetic(PLAIN) }).peaks).toEqual([]);
    }
  });

  it.each([1, 2, 3, 8, 256])('%i empty or level channels have no peaks', (length) => {
    for (const level of [0, 100, -5]) {
      const spectrum = newSpectrum(new Float64Array(length).fill(level));
      expect(findPeaks(spectrum)).toEqual({ peaks: [], fwhmAt: null, shapeFrom: null });
      if (level === 100) expect(findPeaks(spectrum, { widths: synthetic(PLAIN) }).peaks).toEqual([]);
    }
  });
});

describe('other spectra', () => {
  it.each([
    ['NaI', 0.07],
    ['LaBr', 0.03],
  ])('%s, with its Compton edges', (_, resolution) => {
    const fwhmAt = (x) => resolution * Math.sqrt(220 * x);
    const lines = [
      [41, 60_000],
      [220, 100_000],
      [391, 40_000],
      [444, 35_000],
      [870, 2000],
    ].map(([position, area]) => ({ position, area }));
    const shelf = (edge, x) => erfc((x - edge) / fwhmAt(edge)) / 2;
    const continuum = (x) =>
      x < 10 ? 0 : 5 + 800 * Math.exp(-x / 90) + 500 * shelf(159, x) + 150 * shelf(321, x) + 120 * shelf(372, x);
    const { peaks } = findPeaks(synthetic({ channels: 1024, lines, fwhmAt, continuum }));
    expect(peaks.filter(({ significance }) => significance > 5)).toHaveLength(lines.length);
    for (const { position, area } of lines) {
      expect(Math.abs(nearest(peaks, position).centroid[0] - position)).toBeLessThan(fwhmAt(position) / 10);
      expect(Math.abs(nearest(peaks, position).area[0] / area - 1)).toBeLessThan(0.1);
    }
  });

  it.each([60, 5000, 2e6])('one peak of %i counts on nothing is enough to learn from', (area) => {
    const lines = [{ position: 100.4, area }];
    const { peaks } = findPeaks(synthetic({ channels: 256, lines, fwhmAt: () => 5, continuum: () => 0 }));
    expectLines(peaks, lines);
    expect(peaks[0].area[1]).toBeGreaterThan(0.95 * Math.sqrt(peaks[0].area[0]));
  });

  it.each([0.001, 1000])('a difference of spectra times %d works with its errors and without any', (factor) => {
    const random = new Random(3);
    const net = synthetic({ ...PLAIN, continuum: () => 0 }).counts;
    const counts = net.map((count) => factor * (count + 30 * normal(random)));
    const lines = SINGLES.map(({ position, area }) => ({ position, area: area * factor }));
    const errors = net.map((count) => factor * Math.sqrt(count + 900));
    expectLines(findPeaks(newSpectrum(counts, undefined, { errors })).peaks, lines);
    expectLines(findPeaks(newSpectrum(counts)).peaks, lines);
  });

  it('gives only the peaks of a range', () => {
    expectLines(findPeaks(synthetic(PLAIN), { range: { first: 800, last: 1600 } }).peaks, SINGLES.slice(1, 3));
  });

  it('refuses a matrix, and widths with no peak', () => {
    expect(() => findPeaks(newSpectrum(new Int32Array(64), [8, 8]))).toThrow(/one dimension/);
    expect(() => findPeaks(synthetic(PLAIN), { widths: newSpectrum(new Int32Array(64)) })).toThrow(/no clear peak/);
  });
});

describe('shapes that could pass for more lines, or fewer', () => {
  it.each([1, 2, 3])('a strong line with a tail and a step is one line (seed %i)', (seed) => {
    const lines = SINGLES.map(({ position }) => ({ position, area: 2e6 }));
    const means = expected({ ...PLAIN, lines, tails: [{ share: 0.25, length: -0.5 }], step: 0.003 });
    expectLines(findPeaks(counted(means, seed)).peaks, lines);
  });

  it('a shelf of 5% over eight widths is part of each area', () => {
    const lines = SINGLES.map(({ position }) => ({ position, area: 100_000 }));
    const { peaks } = findPeaks(counted(expected({ ...PLAIN, lines, tails: [{ share: 0.05, length: 8 }] }), 1));
    expectLines(peaks, lines);
    expect(Math.abs(mean(peaks.map(({ area }) => area[0])) / 100_000 - 1)).toBeLessThan(0.015);
  });

  it('tailed lines that all have neighbours keep their areas', () => {
    const lines = Array.from({ length: 35 }, (_, index) => ({ position: 40 + 26 * index, area: 20_000 }));
    const recipe = {
      channels: 990,
      lines,
      fwhmAt: () => 4,
      continuum: () => 50,
      tails: [{ share: 0.2, length: -0.75 }],
    };
    const { peaks } = findPeaks(counted(expected(recipe), 1));
    expectLines(peaks, lines);
    expect(Math.abs(mean(peaks.map(({ area }) => pull(area, 20_000))))).toBeLessThan(1);
  });

  it('a small bump beside every strong line is part of that line', () => {
    const bumps = SINGLES.map(({ position }) => ({ position: position + 9, area: 3000 }));
    const { peaks } = findPeaks(synthetic({ ...PLAIN, lines: [...SINGLES, ...bumps] }));
    expectLines(
      peaks,
      SINGLES.map(({ position }) => ({ position, area: 43_000 })),
    );
  });

  it.each([
    [0.5, 50_000],
    [0.7, 5000],
    [1.2, 2000],
  ])('equal lines %d FWHM apart, of %i counts, are split', (separation, area) => {
    const pair = [-0.5, 0.5].map((side) => ({ position: 2000 + side * separation * PLAIN.fwhmAt(2000), area }));
    const lines = [...SINGLES, ...pair];
    expectLines(findPeaks(counted(expected({ ...PLAIN, lines }), 1)).peaks, lines);
  });

  it('equal lines that are too close to split are called broad', () => {
    const pair = [-0.2, 0.2].map((side) => ({ position: 2000 + side * PLAIN.fwhmAt(2000), area: 3000 }));
    const { peaks } = findPeaks(counted(expected({ ...PLAIN, lines: [...SINGLES, ...pair] }), 1));
    expect(peaks.map(({ broad }) => broad)).toEqual([false, false, false, true, false, false]);
  });
});

it('finds the highest line of a source, though there is next to nothing above it', () => {
  const lines = [1000, 3000].map((position) => ({ position, area: 5e4 }));
  const continuum = (channel) => (channel < 3000 ? 8 : 0.2);
  const means = expected({ channels: 4096, lines, fwhmAt: () => 6, continuum });
  expectLines(findPeaks(counted(means, 1)).peaks, lines);
});
