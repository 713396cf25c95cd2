import { describe, expect, it } from 'vitest';
import { gateAt, gateOver } from '../../../src/analysis/gates/choose-gate.js';
import { gateMatrix, leastOf } from '../../../src/analysis/gates/gate.js';
import { backgroundAt, studyMatrix } from '../../../src/analysis/gates/matrix.js';
import { fwhmAt, studyProjection } from '../../../src/analysis/gates/projection.js';
import { Random } from '../../../src/common/random.js';
import { newSpectrum } from '../../../src/spectra/spectrum.js';
import { cascadeMatrix, fwhmOf, lineShape, projectionParts, randomCascades } from '../../support/coincidences.js';
import { poisson } from '../../support/synthetic.js';

const rms = (values: number[]) => Math.sqrt(values.reduce((sum, each) => sum + each ** 2, 0) / values.length);
const pullsOf = ({ counts, errors }, expected) =>
  [...counts].map((count, at) => (count - expected[at]) / errors[at]).slice(45);

/** Lines as `[channel, area]` on a flat continuum. */
function projectionWith(lines: number[][], level = 2000) {
  const [random, means] = [new Random(5), new Float64Array(600).fill(level)];
  for (const [centre, area] of [...lines, [80, 1e5], [500, 1e5]])
    lineShape(600, centre).forEach((each, at) => (means[at] += area * each));
  return studyProjection(newSpectrum(means.map((mean) => poisson(random, mean))));
}

describe('a projection', () => {
  it.each([
    [4096, 1e8],
    [2048, 1e7],
    [2048, 1e9],
    [1024, 1e8],
  ])('of 300 lines in %i channels, with %i counts, gives its continuum and widths', (side, total) => {
    const random = new Random(3);
    const { continuum, peaks } = projectionParts(side, randomCascades(random, side, 30), total);
    const found = studyProjection(newSpectrum(continuum.map((mean, at) => poisson(random, mean + peaks[at]))));
    expect(rms([...continuum].map((mean, at) => found.continuum[at] / mean - 1).slice(50))).toBeLessThan(0.01);
    for (const channel of [100, 500, 0.7 * side])
      expect(Math.abs(fwhmAt(found, channel) / fwhmOf(channel) - 1)).toBeLessThan(0.07);
  });

  it('takes a Compton edge for continuum', () => {
    const [sharp, blur] = [(at) => (at < 300 ? 1e4 + 5e3 * Math.exp((at - 300) / 12) : 7e3), lineShape(600, 300)];
    const means = new Float64Array(600).map((_, at) =>
      blur.reduce((sum, part, from) => sum + part * sharp(at + from - 300), 0),
    );
    for (const centre of [100, 450]) lineShape(600, centre).forEach((each, at) => (means[at] += 1e6 * each));
    expect(gateAt(studyProjection(newSpectrum(means.map(Math.round))), 295).line).toBeNull();
  });

  it('gates on a weak line beside one a hundred times as strong, and leaves that one out', () => {
    const gate = gateAt(
      projectionWith([
        [300, 2e6],
        [304, 2e4],
      ]),
      304,
    );
    expect(gate.line.channel).toBeCloseTo(304, 0);
    expect([gate.first, gate.last]).toEqual([303, 306]);
    expect(gate.contaminants.map(({ channel }) => Math.round(channel))).toEqual([300]);
  });

  it('is not pulled to a neighbour where there is no line', () => {
    const gate = gateAt(projectionWith([[300, 2e6]]), 308);
    expect(gate).toMatchObject({ first: 306, last: 310, line: null, contaminants: [] });
  });

  it('gives the share of each other line in a range', () => {
    const { line, fraction, contaminants } = gateOver(
      projectionWith([
        [300, 3e5],
        [307, 1e5],
      ]),
      { first: 294, last: 313 },
    );
    expect(line.channel).toBeCloseTo(300, 1);
    expect(fraction).toBeCloseTo(1, 3);
    expect(contaminants.map(({ share }) => share)).toEqual([expect.closeTo(0.25, 1.7)]);
  });
});

describe.each([true, false])('a matrix that is symmetric: %s', (isSymmetric) => {
  const cascades = randomCascades(new Random(3), 512, 5);
  const { matrix, expected } = cascadeMatrix(512, cascades, 1e8, 1, isSymmetric);
  const studied = studyMatrix(matrix);

  it.each([0, 1])('gives just the coincidences of a gate on axis %i, with unit pulls', (axis) => {
    expect(studied.sums.isSymmetric).toBe(isSymmetric);
    const gates = [...cascades[0].lines, 45, 430, 470].map((channel) => gateAt(studied.projections[axis], channel));
    const pulls = gates.flatMap((gate) => pullsOf(gateMatrix(matrix, [gate], { axis }), expected(gate)));
    expect(Math.abs(rms(pulls) - 1)).toBeLessThan(0.05);
    expect(Math.max(...pulls.map(Math.abs))).toBeLessThan(5);
  });

  it("subtracts Radford's formula, by the weights", () => {
    const [x, y] = studied.projections;
    const formula = (i, j) =>
      (x.counts[i] * y.counts[j] - (x.counts[i] - x.continuum[i]) * (y.counts[j] - y.continuum[j])) / x.total;
    const net = (j) => matrix.counts[j * 512 + 200] - formula(200, j);
    expect(backgroundAt(studied, 200, 100)).toBeCloseTo(formula(200, 100), 6);
    const gate = gateMatrix(matrix, [
      { first: 100, last: 100 },
      { first: 150, last: 150, weight: -0.5 },
    ]);
    expect(gate.counts[200]).toBeCloseTo(net(100) - 0.5 * net(150), 6);
  });
});

it('has right errors where the gate is much of the projection, and on the diagonal', () => {
  const [side, random] = [24, new Random(2)];
  const pulls = Array.from({ length: 300 }, () => {
    const counts = new Uint32Array(side * side);
    for (let y = 0; y < side; y++)
      for (let x = y; x < side; x++)
        counts[x * side + y] = counts[y * side + x] = x === y ? 2 * poisson(random, 200) : poisson(random, 400);
    const matrix = newSpectrum(counts, [side, side]);
    const gate = (range) => gateMatrix(matrix, [range]);
    const [wide, narrow] = [gate({ first: 2, last: 9 }), gate({ first: 12, last: 12 })];
    return [wide.counts[20] / wide.errors[20], narrow.counts[12] / narrow.errors[12]];
  });
  for (const which of [0, 1]) expect(Math.abs(rms(pulls.map((each) => each[which])) - 1)).toBeLessThan(0.12);
});

it('takes a local background where only part of the continuum goes with a line', () => {
  const [side, random, line] = [256, new Random(4), lineShape(256, 200)];
  const meanAt = (x, y) => 100 + (y < 128 ? 5000 * line[x] : 0);
  const matrix = newSpectrum(
    new Uint32Array(side * side).map((_, at) => poisson(random, meanAt(at % side, Math.floor(at / side)))),
    [side, side],
  );
  const pulls = (background) =>
    pullsOf(gateMatrix(matrix, [{ first: 60, last: 64 }], { background }), new Float64Array(side));
  expect(Math.max(...pulls('auto'))).toBeGreaterThan(20);
  expect(Math.abs(rms(pulls('local')) - 1)).toBeLessThan(0.15);
});

it('takes the least of some gates, with its error', () => {
  const gate = (counts, errors) => newSpectrum(Float64Array.from(counts), [2], { errors: Float64Array.from(errors) });
  const { counts, errors } = leastOf([gate([100, -3], [11, 5]), gate([4, 900], [6, 31])]);
  expect([[...counts], [...(errors as Float64Array)]]).toEqual([
    [4, -3],
    [6, 5],
  ]);
});

it('follows counts that a sorter is adding to', () => {
  const matrix = newSpectrum(new Uint32Array(new SharedArrayBuffer(4 * 400)).fill(1), [20, 20]);
  expect(studyMatrix(matrix).projections[0].total).toBe(400);
  matrix.counts.fill(3);
  expect(studyMatrix(matrix).projections[0].total).toBe(1200);
});

it('gives finite counts and errors for any small matrix', () => {
  const random = new Random(8);
  for (let trial = 0; trial < 300; trial++) {
    const [width, height] = [0, 0].map(() => 1 + Math.floor(60 * random.next() ** 2));
    const [size, offset] = [10 ** random.between(-2, 7), trial % 3 === 0 ? -0.3 : 0];
    const counts = new Float64Array(width * height).map(() => (random.next() ** (trial % 40) + offset) * size);
    const errors = trial % 2 ? counts.map((each) => Math.sqrt(Math.abs(each))) : undefined;
    const matrix = newSpectrum(trial % 4 ? counts : counts.map(Math.round), [width, height], { errors });
    const gate = gateMatrix(matrix, [gateAt(studyMatrix(matrix).projections[1], random.between(0, height - 1))]);
    expect([...gate.counts, ...((gate.errors as Float64Array) ?? [])].every(Number.isFinite), `trial ${trial}`).toBe(
      true,
    );
  }
});
