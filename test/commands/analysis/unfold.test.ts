// Known spectra are folded by an independent model of a detector, and UNFOLD has to give them back.
import { describe, expect, it } from 'vitest';
import { interpolatedResponse } from '../../../src/analysis/unfolding/line-response.js';
import { singleLineIn } from '../../../src/analysis/unfolding/measured-lines.js';
import { unfold } from '../../../src/analysis/unfolding/unfold.js';
import { newSpectrum, totalOf } from '../../../src/spectra/spectrum.js';
import { Workspace } from '../../../src/workspace/workspace.js';
import {
  calibrated,
  folded,
  responseMatrix,
  responseTo,
  scattered,
  transposed,
} from '../../support/detector-response.js';
import { directoryOf } from '../../support/matrix.js';
import { counted } from '../../support/synthetic.js';
import { login } from '../database/session.js';

const DETECTOR = { channels: 160, gain: 15, fwhmAt: (kev) => 30 + kev / 100 };
const LINES: [number, number][] = [
  [430, 20_000],
  [905, 5000],
  [2110, 100_000],
];
const MATRIX = responseMatrix(DETECTOR);
const transposedCounts = transposed(MATRIX).counts;
const MEANS = folded(LINES, DETECTOR);

const measured = (means = MEANS, seed = 1, detector = DETECTOR) => calibrated(counted(means, seed), detector);
const changed = (matrix, change) => ({
  ...matrix,
  counts: matrix.counts.map((value, index) => change(value, Math.floor(index / 160))),
});
const uncalibrated = (spectrum) => ({
  ...spectrum,
  axes: spectrum.axes.map((axis) => ({ ...axis, calibration: null })),
});
const lineAt = (kev, detector = DETECTOR, gammas = 1e7, seed = kev) =>
  measured(folded([[kev, gammas]], detector), seed, detector);

/** With no screen, the work is not sent to a thread. */
async function start(items, hasScreen = false) {
  const files = Object.entries({ data: measured(), ...items }).map(([name, item]) => [
    `${name}.spec${item.axes.length}`,
    item,
  ]);
  const user = login(await directoryOf(Object.fromEntries(files)));
  user.context.workspace = new Workspace(hasScreen);
  return user;
}

const AROUND_LINES = `areas=${LINES.map(([kev]) => `${kev - 90}-${kev + 90}keV`).join(',')}`;

function expectLines({ areas, describes_data }, scaleAt: (kev: number) => number = () => 1) {
  expect(describes_data).toBe(true);
  LINES.forEach(([kev, gammas], index) => {
    const [area, error] = areas[index].area;
    expect(Math.abs(area - gammas * scaleAt(kev))).toBeLessThan(3.5 * error);
    expect(error).toBeLessThan(0.25 * gammas * scaleAt(kev));
  });
}

describe('UNFOLD with a matrix', () => {
  it('gives back the lines of a folded spectrum, and leaves nothing between them', async () => {
    const { run } = await start({ exact: calibrated(newSpectrum(MEANS), DETECTOR), r: MATRIX }, true);
    const result = await run(
      `UNFOLD exact response=r ${AROUND_LINES},100-300keV,1000-1200keV,1500-1700keV,1800-2000keV out=u`,
    );
    const areas = result.areas.map(({ area }) => area[0]);
    [...LINES.map(([, gammas]) => gammas), 0, 0, 0, 0].forEach((truth, index) =>
      expect(Math.abs(areas[index] - truth)).toBeLessThan(25),
    );
    expect(result).toMatchObject({
      names: ['u.spec1'],
      title: 'exact, unfolded (r)',
      incident: 'y',
      describes_data: true,
    });
    await expect(run('UNFOLD u response=r')).rejects.toThrow('unfolded already');
  });

  it('is exact for a response with no width', () => {
    const counts = Float64Array.from([1, 0, 0, 0.5, 0.5, 0, 0.25, 0.5, 0.25]);
    const source = { matrix: { name: 'r', spectrum: newSpectrum(counts, [3, 3]) } };
    const { item } = unfold({ name: 'data', spectrum: newSpectrum(Float64Array.from([300, 300, 100])) }, source);
    [100, 200, 400].forEach((truth, channel) => expect(item.counts[channel]).toBeCloseTo(truth, 6));
  });

  it('has honest errors for peaks, for what lay under an escape peak, and for wide ranges', () => {
    const ranges = [
      [23, 35, 20_000],
      [55, 66, 5000],
      [134, 147, 100_000],
      [67, 78, 0],
      [70, 130, 0],
      [10, 159, 125_000],
    ];
    const source = { matrix: { name: 'r', spectrum: MATRIX } };
    const pulls = Array.from({ length: 40 }, (_, seed) => {
      const { item, facts } = unfold(
        { name: 'data', spectrum: measured(MEANS, seed + 1) },
        source,
        ranges.map(([first, last]) => ({ first, last })),
      );
      expect(facts.describes_data).toBe(true);
      return ranges.map(([first, last, truth], index) => {
        const [area, error] = facts.areas[index].area;
        // The narrow ones are held to the errors of the spectrum itself, which are what INTEGRATE adds up.
        return (area - truth) / (last - first < 15 ? Math.hypot(...item.errors.subarray(first, last + 1)) : error);
      });
    });
    const rms = (values) => Math.hypot(...values) / Math.sqrt(values.length);
    ranges.forEach((_, index) => expect(Math.abs(rms(pulls.map((each) => each[index])) - 1)).toBeLessThan(0.35));
    expect(Math.abs(rms(pulls.flat()) - 1)).toBeLessThan(0.15);
  });

  it('sees which way a matrix lies, and refuses to be told the opposite or to guess', async () => {
    const both = { ...MATRIX, counts: MATRIX.counts.map((value, index) => value + transposedCounts[index]) };
    const { run } = await start({ r: transposed(MATRIX), both });
    const result = await run(`UNFOLD data response=r ${AROUND_LINES}`);
    expect(result.incident).toBe('x');
    expectLines(result);
    await expect(run('UNFOLD data response=r incident=y')).rejects.toThrow('more energy than came in');
    await expect(run('UNFOLD data response=both')).rejects.toThrow('give incident=x or incident=y');
  });

  it('asks what rows that do not add up to 1 mean', async () => {
    const efficiencyAt = (kev) => 0.5 - kev / 10_000;
    const columnSums = Array.from({ length: 160 }, (_, column) =>
      totalOf(transposedCounts.subarray(160 * column, 160 * column + 160)),
    );
    const byColumn = { ...MATRIX, counts: MATRIX.counts.map((value, index) => value / columnSums[index % 160]) };
    const { run } = await start({ r: changed(MATRIX, (value, row) => 1e6 * value * efficiencyAt(15 * row)), byColumn });
    await expect(run('UNFOLD data response=r')).rejects.toThrow(/adds up to between .* per=N .* per=SUM/);
    await expect(run('UNFOLD data response=r per=1')).rejects.toThrow('too much for per=1');
    await expect(run('UNFOLD data response=byColumn per=SUM')).rejects.toThrow('for each measured energy');
    expectLines(await run(`UNFOLD data response=r per=SUM ${AROUND_LINES}`));
    expectLines(await run(`UNFOLD data response=r per=1e6 ${AROUND_LINES}`), (kev) => 1 / efficiencyAt(kev));
  });

  it.each([
    ['finer channels', { channels: 300, gain: 7.7, offset: 20 }, MATRIX],
    ['coarser channels', { channels: 115, gain: 20 }, MATRIX],
    ['fewer channels', { channels: 150 }, MATRIX],
    ['a matrix of a few energies', {}, responseMatrix(DETECTOR, { channels: 22, gain: 100, offset: 100 })],
  ])('matches by energy with %s', async (_, channels, r) => {
    const detector = { ...DETECTOR, ...channels };
    const { run } = await start({ data: measured(folded(LINES, detector), 1, detector), r });
    expectLines(await run(`UNFOLD data response=r ${AROUND_LINES}`));
  });

  it.each([
    ['COPYCAL', { data: uncalibrated(measured()) }],
    ['Calibrate them', { data: measured(MEANS.subarray(0, 150)), r: uncalibrated(MATRIX) }],
    ['needs one on both', { r: { ...MATRIX, axes: [MATRIX.axes[0], uncalibrated(MATRIX).axes[1]] } }],
    ['lie above that', { r: responseMatrix({ ...DETECTOR, channels: 100 }) }],
    ['no full-energy peaks', { r: calibrated(structuredClone(MATRIX), DETECTOR, { gain: 20 }) }],
    ['no full-energy peaks', { r: calibrated(structuredClone(MATRIX), DETECTOR, { gain: 13 }) }],
  ])('refuses scales that cannot be matched: %s', async (cause, items) => {
    await expect((await start({ r: MATRIX, ...items })).run('UNFOLD data response=r')).rejects.toThrow(cause);
  });

  it.each([
    ['too much continuum', MEANS.map((mean, channel) => (channel > 133 ? 1.2 * mean : mean)), 'takes off more'],
    ['wider peaks', folded(LINES, { ...DETECTOR, fwhmAt: () => 25 }), 'does not describe'],
  ])('says so when the response has %s', async (_, means, words) => {
    const { run } = await start({ data: measured(means), r: MATRIX });
    const { describes_data, message } = await run('UNFOLD data response=r');
    expect(describes_data).toBe(false);
    expect(message).toContain(words);
    expect((await run('UNFOLD dat? response=r out=all/')).items[0].warnings.join()).toContain(words);
  });
});

describe('UNFOLD with measured lines', () => {
  const FINE = { channels: 1200, gain: 2, fwhmAt: (kev) => 4 + kev / 500 };

  it('moves the escape peaks, the Compton edge and the backscatter peak', () => {
    const lines = [662, 1400, 2300].map((kev) =>
      singleLineIn({ name: `${kev}`, spectrum: lineAt(kev, FINE, 1e8) }, 'sum', []),
    );
    const { response } = interpolatedResponse(
      lines,
      Float64Array.from({ length: 1201 }, (_, edge) => 2 * edge - 1),
    );
    for (const kev of [960, 1800]) {
      const [made, truth] = [new Float64Array(1200), responseTo(kev, FINE)];
      response.restOf(kev / 2, made);
      const back = scattered(kev, -1);
      const places = [
        back - 14,
        back + 10,
        kev - back - 14,
        kev - back + 14,
        ...(kev > 1022 ? [511, kev - 511, kev - 1022] : []),
      ];
      for (const place of places) {
        const [own, right] = [made, truth].map((all) =>
          totalOf(all.subarray(Math.round(place / 2) - 3, Math.round(place / 2) + 4)),
        );
        expect(Math.abs(own / right - 1), `${place} keV of ${kev}`).toBeLessThan(0.12);
      }
    }
  });

  const lines = Object.fromEntries([300, 662, 1300, 1800, 2250].map((kev) => [`line${kev}`, lineAt(kev)]));

  it("gives back a weak line between the wide escape peaks of a scintillator's strong one", () => {
    const detector = { channels: 200, gain: 16, fwhmAt: (kev) => 1.8 * Math.sqrt(kev + 10) };
    const lines = [662, 1779, 2754].map((kev) => ({ name: String(kev), spectrum: lineAt(kev, detector) }));
    const gammas = [
      [1836, 5e4],
      [2614, 1e6],
    ];
    const spectrum = calibrated(newSpectrum(folded(gammas, detector)), detector);
    const { areas } = unfold({ name: 'data', spectrum }, { lines }, [{ first: 107, last: 122 }]).facts;
    expect(Math.abs(areas[0].area[0] / 5e4 - 1)).toBeLessThan(0.12);
  });

  it('gives back lines at other energies, and says where it extrapolates', async () => {
    const { run } = await start(lines);
    const result = await run(`UNFOLD data lines=line* ${AROUND_LINES}`);
    expectLines(result);
    expect(result.lines_kev.map((kev) => Math.round(kev / 10))).toEqual([30, 66, 130, 180, 225]);
    expect((await run('UNFOLD data lines=line{300,662},line1300')).warnings.join()).toMatch(
      /extrapolated above 1(299|30\d) keV/,
    );
  });

  const pulser = folded([[662, 1e6]], DETECTOR).map((mean, channel) => (channel === 150 ? 1e5 : mean));
  it.each([
    [
      'only one',
      measured(
        folded(
          [
            [1173, 1e6],
            [1332, 1e6],
          ],
          DETECTOR,
        ),
      ),
    ],
    ['both have the line', lineAt(300, DETECTOR, 1e6)],
    ['no usable energy calibration', uncalibrated(lineAt(662))],
    ['no clear full-energy peak', measured(MEANS.map(() => 100))],
    ['subtract its background', measured(folded([[662, 1e6]], DETECTOR).map((mean) => mean + 3000))],
    ['pulser', measured(pulser)],
  ])('refuses what is not one more line: %s', async (cause, other) => {
    await expect((await start({ one: lines.line300, other })).run('UNFOLD data lines=one,other')).rejects.toThrow(
      cause,
    );
  });
});
