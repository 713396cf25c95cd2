// Plain commands on the kinds of spectra that a laboratory brings. Each expected figure is what the spectrum was made with.
import { describe, expect, it } from 'vitest';
import { polynomial } from '../../../src/spectra/calibration.js';
import { newSpectrum } from '../../../src/spectra/spectrum.js';
import { directoryOf } from '../../support/matrix.js';
import { counted, expected } from '../../support/synthetic.js';
import { login } from '../database/session.js';

/** One line of 2 keV FWHM on a flat continuum. */
function measured({ kev = 300, area = 10_000, level = 20, gain = 0.5, channels = 1024, seed = 1, ...rest }) {
  const lines = [{ position: kev / gain, area }];
  const spectrum = counted(expected({ channels, lines, fwhmAt: () => 2 / gain, continuum: () => level }), seed);
  spectrum.axes[0].calibration = polynomial([0, gain]);
  return { ...spectrum, ...rest };
}

const start = async (items) =>
  login(await directoryOf(Object.fromEntries(Object.entries(items).map(([name, item]) => [`${name}.spec1`, item]))));
const expectNear = ([value, error], truth) => expect(Math.abs(value - truth)).toBeLessThan(3 * error);

describe('COMBINE', () => {
  it('adds by energy, so that one line stays one and no count is lost', async () => {
    const { run } = await start({ a: measured({}), b: measured({ gain: 0.52, seed: 2 }) });
    const [byEnergy, byChannel] = [await run('COMBINE a b out=s'), await run('COMBINE a b align=CHANNEL out=old')];
    expect(byEnergy.total).toBeCloseTo(byChannel.total, -1);
    const { peaks } = await run('PEAKFIND s');
    expect(peaks).toHaveLength(1);
    expectNear(peaks[0].energy, 300);
    expectNear(peaks[0].area, 20_000);
    expect((await run('PEAKFIND old')).peaks).toHaveLength(2);
  });

  const timed = () => ({
    sample: measured({ area: 2000, liveTimeS: 1000, realTimeS: 1010 }),
    bg1: measured({ area: 4000, level: 80, seed: 2, liveTimeS: 4000 }),
    bg2: measured({ area: 6000, level: 120, seed: 3, liveTimeS: 6000 }),
    twin: measured({ area: 1000, seed: 4, liveTimeS: 1000 }),
    untimed: measured({ seed: 5 }),
  });

  it.each(['sample - bg1', 'sample -bg*', '-bg1 + sample', 'sample - twin - bg1'])(
    'refuses %s, even after a yes',
    async (terms) => {
      const { run } = await start(timed());
      await expect(run(`COMBINE ${terms} out=net`)).rejects.toThrow(/by=LIVETIME.*by=NONE/);
    },
  );

  it.each([
    ['sample - bg1 by=LIVETIME', [1, -0.25], 1000, 1000],
    ['sample - bg* by=LIVETIME', [1, -0.1, -0.1], 1000, 1000],
    ['sample - twin', [1, -1], 1000, 1000],
    ['sample -0.25*bg1', [1, -0.25], 1000, null],
    ['sample -1*bg1', [1, -1], -2000, null],
    ['sample - bg1 by=NONE', [1, -1], -2000, null],
  ])('%s has the coefficients %j', async (words, coefficients, area, liveTimeS) => {
    const { run } = await start(timed());
    const { terms } = await run(`COMBINE ${words} out=net`);
    expect(terms.map(({ coefficient }) => coefficient)).toEqual(coefficients);
    expectNear((await run('INTEGRATE net 588-612')).area, area);
    expect((await run('INFO net')).spectra[0].live_time).toBe(liveTimeS);
  });

  it('names a spectrum that has no live time to scale by', async () => {
    await expect((await start(timed())).run('COMBINE sample - untimed by=LIVETIME')).rejects.toThrow(
      'untimed has no live time',
    );
  });
});

describe('a pattern', () => {
  const two = () => start({ ge1: measured({ title: 'Co-60, run 7' }), ge10: measured({ seed: 2 }) });
  const namesIn = ({ terms }) => terms.map(({ name }) => name);

  it.each([
    ['COMBINE ge* out=gesum', 'gesum is the earlier result'],
    ['COMBINE ge1 ge10 out=geboth', 'geboth was made from ge1'],
    ['SMOOTH ge1*', 'ge1-smooth1 was made from ge1, so it is left out, and so is 1 more'],
    ['SMOOTH ge10 out=gesoft', 'gesoft was made from ge10'],
    ['XSCALE ge1 by=0.5 out=gehalf', 'gehalf was made from ge1'],
  ])('passes over what %s made, and says so', async (earlier, remark) => {
    const { run } = await two();
    const sum = await run(earlier, 'COMBINE ge* out=gesum');
    expect([namesIn(sum), sum.remarks]).toEqual([['ge1', 'ge10'], [expect.stringContaining(remark)]]);
  });

  it('takes copies without their originals, and whatever is named', async () => {
    const { run } = await two();
    expect(namesIn(await run('SMOOTH ge*', 'COMBINE *-smooth1 out=a'))).toEqual(['ge1-smooth1', 'ge10-smooth1']);
    expect(namesIn(await run('COMBINE ge1 ge1-smooth1 out=b'))).toEqual(['ge1', 'ge1-smooth1']);
    expect((await run('SMOOTH ge* points=5')).items.map(({ source }) => source)).toEqual(['ge1', 'ge10']);
  });

  it('takes measurements whose names and titles only look derived', async () => {
    const { run } = await start({ run7: measured({}), 'run7-part2': measured({ title: 'run7 - afternoon' }) });
    expect(namesIn(await run('COMBINE run* out=all')).sort()).toEqual(['run7', 'run7-part2']);
    await expect(run('COMBINE run* out=run7-part2')).rejects.toThrow('which the result would replace');
  });

  it('never lets the result replace a measurement that it matched', async () => {
    await expect((await two()).run('COMBINE ge* out=ge1')).rejects.toThrow('which the result would replace');
  });
});

it('COPYCAL onto another binning rescales or refuses', async () => {
  const { run } = await start({
    fine: measured({}),
    coarse: measured({ gain: 2, channels: 256 }),
    short: measured({ channels: 700 }),
  });
  await expect(run('COPYCAL fine coarse')).rejects.toThrow(/256 channels.*channels=SCALED.*channels=SAME/);
  const coefficientsOf = async (name) => (await run(`CALIBRATION ${name}`)).items[0].calibration.coefficients;
  // Channels 0 to 3 have their middle at 1.5.
  await run('COPYCAL fine coarse channels=SCALED', 'COPYCAL fine short channels=SAME');
  expect([await coefficientsOf('coarse'), await coefficientsOf('short')]).toEqual([
    [0.75, 2],
    [0, 0.5],
  ]);
});

describe("an area's error", () => {
  const errorsIn = async (run, name) => [
    (await run(`INTEGRATE ${name} 580-620 bg:500-560 bg:640-700`)).area[1],
    (await run(`FIT ${name} 560-640 peaks=600`)).peaks[0].area[1],
  ];

  it.each([
    [['SMOOTH ge points=9 out=made'], 'made', 0.05],
    [['SMOOTH ge points=9 out=made', 'CONVERT made made.csv'], 'made.csv', 0.05],
    [['SMOOTH ge points=5 out=made', 'CONVERT made made.spe format=RADWARE'], 'made.spe', 0.3],
  ])('is what it was after %j', async (lines, name, within) => {
    const { run } = await start({ ge: measured({}) });
    await run(...lines);
    const [before, after] = [await errorsIn(run, 'ge'), await errorsIn(run, name)];
    before.forEach((error, index) => expect(Math.abs(after[index] / error - 1)).toBeLessThan(within));
  });

  it('survives a .Spe file, and stops a format that would make it too small', async () => {
    const { run } = await start({ ge: measured({ level: 900 }), bg: measured({ area: 0, level: 600, seed: 2 }) });
    await run('COMBINE ge - bg out=net', 'CONVERT net net.Spe');
    expect(await errorsIn(run, 'net.Spe')).toEqual(await errorsIn(run, 'net'));
    await expect(run('CONVERT net net.Chn')).rejects.toThrow('would be taken for plain counts');
  });

  it('is not given for what release 1.0.0 smoothed', async () => {
    const comments = ['Smoothed channels are not independent: fit and integrate the original'];
    const { run } = await start({ old: measured({ comments, errors: new Float64Array(1024).fill(1) }) });
    for (const line of ['FIT old 560-640', 'INTEGRATE old 580-620', 'PEAKFIND old']) {
      await expect(run(line)).rejects.toThrow('make it again from the original');
    }
  });

  it('follows the scale of a simulation that has no errors', async () => {
    const { counts } = measured({});
    const { run } = await start({ tiny: newSpectrum(counts.map((count) => count * 3.3e-9)), ge: measured({}) });
    const [[found], [plain]] = [(await run('PEAKFIND tiny')).peaks, (await run('PEAKFIND ge')).peaks];
    expect(found.area.map((each, index) => each / plain.area[index] / 3.3e-9)).toEqual([
      expect.closeTo(1, 2),
      expect.closeTo(1, 0.6),
    ]);
  });
});

describe.each(['SPLINE', 'RADWARE'])('a corrected area, with form=%s,', (form) => {
  const truth = (kev) => 0.05 * (kev / 150) ** -0.8 * (1 - Math.exp(-((kev / 90) ** 3)));
  const curve = (slip = 1) =>
    `EFFICIENCY ge form=${form} points=${[122, 245, 303, 320, 344, 444, 779, 1408]
      .map((kev) => `${kev}:${truth(kev) * (kev === 320 ? slip : 1)}+-1%`)
      .join()}`;
  const fitAt = async (kev, line = curve()) => {
    const { run } = await start({ ge: measured({ kev, channels: 8192 }) });
    return run(line, 'EXPORT ge ge.ext', 'IMPORT ge.ext back', `FIT back/ge ${kev - 15}-${kev + 15}keV`);
  };

  it.each([95, 2600])('covers the truth at %i keV, outside the points', async (kev) => {
    expectNear((await fitAt(kev)).peaks[0].corrected_area, 10_000 / truth(kev));
  });

  it('is withheld at 40 keV', async () => {
    expect(await fitAt(40)).toMatchObject({
      peaks: [{ corrected_area: null }],
      warnings: [expect.stringContaining('122-1408 keV')],
    });
  });

  it.each([0.5, 1.4])('is not moved by a point that is out by a factor of %d', async (slip) => {
    const { run } = await start({ ge: measured({}) });
    expect((await run(curve(slip))).points.filter(({ outlier }) => outlier).map(({ x }) => x[0])).toEqual([320]);
    expectNear((await fitAt(330, curve(slip))).peaks[0].corrected_area, 10_000 / truth(330));
  });
});
