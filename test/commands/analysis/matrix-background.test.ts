// INTEGRATE on a matrix, less a background. Each expected figure is what the matrix was made with.
import { describe, expect, it } from 'vitest';
import { integratingNet } from '../../../src/analysis/integrals/net-integral.js';
import { Random } from '../../../src/common/random.js';
import { newSpectrum } from '../../../src/spectra/spectrum.js';
import { finish } from '../../../src/spectra/turns.js';
import { directoryOf } from '../../support/matrix.js';
import { poisson } from '../../support/synthetic.js';
import { login } from '../database/session.js';

const SIZE = 60;
const bell = (place, centre) => Math.exp(-((place - centre) ** 2) / 4.5) / Math.sqrt(4.5 * Math.PI);
const peak = (x, y) => 2000 * bell(x, 24.3) * bell(y, 35.6);
const plane = (x, y) => 30 + 0.4 * x - 0.2 * y;
const ridges = (x, y) => bell(x, 24.3) * (600 - 5 * y) + bell(y, 35.6) * (200 + 4 * x) + bell(x, 14) * 300;

const matrixOf = (meanAt) =>
  newSpectrum(
    Float64Array.from({ length: SIZE ** 2 }, (_, index) => meanAt(index % SIZE, Math.floor(index / SIZE))),
    [SIZE, SIZE],
  );
const noisy = (meanAt, seed, random = new Random(seed)) => matrixOf((x, y) => poisson(random, meanAt(x, y)));
const onRidges = (x, y) => peak(x, y) + plane(x, y) + ridges(x, y);
const onPlane = (x, y) => peak(x, y) + plane(x, y);

const BOX = [
  [
    [18, 29],
    [31, 29],
    [31, 42],
    [18, 42],
  ],
];
const DIAMOND = [
  [
    [24, 26],
    [34, 36],
    [24, 45],
    [15, 36],
  ],
];
const windowOf = (polygons) => ({ type: 'window2d', title: null, comments: [], polygons });
const rms = (values) => Math.hypot(...values) / Math.sqrt(values.length);

describe('INTEGRATE', () => {
  const items = {
    'ridges.spec2': matrixOf(onRidges),
    'plane.spec2': matrixOf(onPlane),
    'level.spec2': matrixOf((x, y) => peak(x, y) + 7.5),
    'counted.spec2': noisy(onRidges, 1),
    'diamond.win2': windowOf(DIAMOND),
    'round.win2': windowOf([
      [
        [5, 20],
        [50, 25],
        [30, 58],
      ],
    ]),
  };
  const run = async (line) => login(await directoryOf(items)).run(line);

  it.each([
    'ridges x=18-31 y=29-42 background=ridges',
    'ridges window=diamond background=ridges',
    'ridges x=18-31,bg:40-50 y=29-42,bg:5-10,bg:44-59',
    'plane x=18-31 y=29-42 background=plane',
    'plane window=diamond bgwindow=round',
    'level x=18-31 y=29-42 background=flat',
  ])('%s', async (words) => {
    const { area, centroid, gross, background } = await run(`INTEGRATE ${words}`);
    expect(Math.abs(area[0] - 2000)).toBeLessThan(0.5);
    expect(gross[0] - background[0]).toBeCloseTo(area[0], 6);
    expect(centroid.map(([place]) => place.toFixed(2))).toEqual(['24.30', '35.60']);
  });

  it('says when a plane is taken off where there are ridges', async () => {
    expect((await run('INTEGRATE counted x=18-31 y=29-42 background=plane')).message).toMatch(
      /do not look like a plane.*background=ridges/,
    );
    expect((await run('INTEGRATE counted x=18-31 y=29-42 background=ridges')).warnings).toEqual([]);
  });

  it.each([
    ['x=18-31,bg:30-40 y=29-42', 'overlaps 18-31'],
    ['x=18-31,bg:50-70 y=29-42', 'not within the channels 0-59'],
    ['x=18-31 background=ridges', 'no room for a background on y'],
    ['background=plane', 'no channel of counted outside'],
    ['x=18-31,bg:40-50 y=29-42 background=none', 'takes no bg:'],
    ['window=diamond bgwindow=round background=ridges', 'cannot come from bgwindow='],
    ['x=18-31 y=29-42 background=cubic', 'none, constant, plane or ridges'],
  ])('refuses %s', (words, cause) => expect(run(`INTEGRATE counted ${words}`)).rejects.toThrow(cause));
});

it.each([
  ['ridges', onRidges, BOX],
  ['ridges', onRidges, DIAMOND],
  ['plane', onPlane, DIAMOND],
] as const)('has honest errors over %s', (kind, meanAt, polygons) => {
  const results = Array.from({ length: 100 }, (_, seed) => finish(integratingNet(noisy(meanAt, seed), polygons, kind)));
  const pulls = (pick, truth) => results.map(pick).map(([value, error]) => (value - truth) / error);
  for (const each of [
    pulls(({ area }) => area, 2000),
    pulls(({ centroid }) => centroid[0], 24.3),
    pulls(({ centroid }) => centroid[1], 35.6),
  ])
    expect(Math.abs(rms(each) - 1)).toBeLessThan(0.22);
  expect(results.filter(({ misfit }) => misfit > 1).length).toBeLessThan(3);
});

it('counts the events of a symmetric matrix once in the error of a peak on its diagonal', () => {
  const pulls = Array.from({ length: 100 }, (_, seed) => {
    const { counts } = noisy((x, y) => 10 + 1000 * bell(x, 30) * bell(y, 30), seed);
    const both = matrixOf((x, y) => counts[y * SIZE + x] + counts[x * SIZE + y]);
    const { area } = finish(
      integratingNet(
        both,
        [
          [
            [24, 24],
            [36, 24],
            [36, 36],
            [24, 36],
          ],
        ],
        'ridges',
      ),
    );
    return (area[0] - 2000) / area[1];
  });
  expect(Math.abs(rms(pulls) - 1)).toBeLessThan(0.22);
});

it('does not take a matrix of one value for one that was filled both ways', () => {
  const square = [24, 36].flatMap((x) => (x === 24 ? [24, 36] : [36, 24]).map((y) => [x, y]));
  const { gross } = finish(
    integratingNet(
      matrixOf(() => 4),
      [square],
      'ridges',
    ),
  );
  expect(gross).toEqual([4 * 13 ** 2, 2 * 13]);
});
