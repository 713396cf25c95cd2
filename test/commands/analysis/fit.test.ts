import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { Random } from '../../../src/common/random.js';
import { polynomial } from '../../../src/spectra/calibration.js';
import { openDatabase } from '../../../src/spectra/database/library.js';
import { Workspace } from '../../../src/workspace/workspace.js';
import { directoryOf } from '../../support/matrix.js';
import { synthetic, voigtLines } from '../../support/synthetic.js';
import { login } from '../database/session.js';
import { graph } from '../spectra/samples.js';

const column = (values) => ({ label: null, values, errors: null });
const within = ([value, error], truth) => expect(Math.abs(value - truth)).toBeLessThan(4 * error);

async function session(hasScreen = false) {
  const lines = [
    { position: 90, area: 9000 },
    { position: 104, area: 2000 },
  ];
  const raw = synthetic({ channels: 200, lines, fwhmAt: () => 6, continuum: () => 30 });
  // An efficiency of 0.2 at 40 keV that falls as 1 / E, and is known to 3%.
  const efficiency = {
    form: 'spline',
    against: 'energy',
    knots: [40, 80],
    values: [Math.log(0.2), Math.log(0.1)],
    covariance: null,
    scaleError: 0.03,
  };
  const axes = [{ ...raw.axes[0], calibration: polynomial([0, 0.5]), efficiency }];
  const winged = (seed) =>
    voigtLines(new Random(seed), 200, 30, [{ position: 90, area: 20_000, gauss: 4, lorentz: 3 }]);
  const directory = await directoryOf({
    'eff.spec1': { ...raw, axes },
    'time.spec1': { ...raw, axes: [{ ...raw.axes[0], calibration: { ...polynomial([0, 0.25]), unit: 'ns' } }] },
    'xray.spec1': { ...raw, axes, counts: winged(1) },
    'xray2.spec1': { ...raw, axes, counts: winged(2) },
    'ge.spec1': { ...raw, axes: [{ ...raw.axes[0], calibration: polynomial([0, 0.5]) }] },
    'bare.spec1': { ...raw, errors: null },
    'line.graph': graph([0, 1, 2], [1, 3, 5], [1, 1, 1]),
    'plane.map': { ...graph([0, 1, 0, 1], [0, 0, 1, 1]), type: 'map', z: column([1, 3, 4, 6]) },
  });
  const user = login(directory);
  user.context.workspace = new Workspace(hasScreen);
  return { ...user, directory };
}

it('FIT gives the same in channels and keV, with the peaks given or found', async () => {
  const { run, text } = await session();
  for (const line of ['60-140 peaks=90,104 shape=gauss background=linear', '30-70keV peaks=45,52keV', '60-140']) {
    const { dof, peaks, warnings } = await run(`FIT ge ${line}`);
    expect([dof, peaks.length, warnings]).toEqual([81 - 7, 2, []]);
    within(peaks[0].area, 9000);
    within(peaks[1].energy, 52);
  }
  expect((await run('FIT ge 60-140 peaks=90,104 fwhm=3keV,free')).peaks[0].fwhm).toEqual([6, 0]);
  expect(await text('FIT ge 70-120 bg:40-60,bg:130-150')).toMatch(
    /(44\.9|45\.0)\d+\(\d+\)[^]*separate linear background/,
  );
});

it('FIT says what is wrong, and shows no position for a peak that is not there', async () => {
  const { run, text } = await session();
  expect(await run('FIT bare 60-140')).toMatchObject({
    errors: 'estimated',
    warnings: [expect.stringContaining('scatter')],
  });
  await expect(run('FIT bare 30-70keV')).rejects.toThrow('no usable energy calibration');
  await expect(run('FIT ge')).rejects.toThrow('Give the range');
  await expect(run('FIT ge 60-140 peaks=90 fwhm=3,4')).rejects.toThrow('2 values for 1 given peak');
  expect(await text('FIT ge 60-180 peaks=90,104,160')).toMatch(/^ 3 +\? +\?[^]*Peak 3 is ill-determined/m);
  expect(await text('FIT ge 60-140 peaks=90')).toMatch(/background includes a peak at 10[34]/);
  expect(await text('FIT ge 60-140 peaks=90 shape=gauss')).toMatch(
    /A peak is missing: try shape=auto peaks=90,10[34].*Poor fit/s,
  );
});

it('SAVEFIT keeps parts that add up to the data', async () => {
  const { run } = await session();
  const { peaks } = await run('FIT ge 60-140');
  await run('SAVEFIT under part=background', 'SAVEFIT net part=net', 'SAVEFIT second part=2');
  expect((await run('INFO second')).spectra[0].total).toBeCloseTo(peaks[1].area[0], 3);
  const [data, under, net] = await Promise.all(['ge', 'under', 'net'].map((name) => run(`COUNTS ${name} 90`)));
  expect([under.counts[0] + net.counts[0], net.errors[0]]).toEqual([expect.closeTo(data.counts[0]), data.errors[0]]);
});

it('INTEGRATE sums above the background beside the region', async () => {
  const { run } = await session();
  const { area, background, energy } = await run('INTEGRATE ge 75-120');
  within(area, 11_000);
  within(background, 46 * 30);
  within(energy, (45 * 9 + 52 * 2) / 11);
  const whole = await run('INTEGRATE ge 0-199');
  expect(whole.area).toEqual([whole.gross[0], Math.sqrt(whole.gross[0])]);
});

it.each([false, true])('CURVEFIT takes tables, graphs, maps and spectra (screen: %s)', async (hasScreen) => {
  const { run, directory } = await session(hasScreen);
  writeFileSync(join(directory, 'table.csv'), 'x,y\n-1,1\n0,3\n1,4\n');
  const { parameters, rss } = await run('CURVEFIT table.csv "a + b*x" start=a:0,b:0');
  expect([...parameters.b, rss]).toEqual([1.5, Math.sqrt(1 / 12), 1 / 6].map((value) => expect.closeTo(value, 8)));
  expect((await run('CURVEFIT line "a+b*x"')).parameters.b).toEqual([expect.closeTo(2), expect.closeTo(Math.SQRT1_2)]);
  expect((await run('CURVEFIT plane "z = a+b*x+c*y"')).parameters.c[0]).toBeCloseTo(3, 9);
  const bell = await run('CURVEFIT ge "h*exp(-(x-p)^2/w)" start=h:1000,p:88,w:9 range=75-96,bg:20-60,bg:130-170');
  within(bell.parameters.p, 90);
});

const TWO_BELLS = '"h*exp(-((x-p)/w)^2) + k*exp(-((x-q)/w)^2) + c"';

it('CURVEFIT gives the counts in each peak, and corrects them by the efficiency at its centroid', async () => {
  const { run } = await session();
  const line = `CURVEFIT eff ${TWO_BELLS} start=h:1400,p:90,w:3,k:300,q:104,c:30 range=60-140`;
  const { areas, area, corrected_area: corrected } = await run(line);
  expect(areas.map(({ part }) => part)).toEqual(['peak', 'peak', 'peaks', 'whole']);
  within(areas[1].area, 2000);
  within(area, 11_000);
  within(areas[3].area, 11_000 + 81 * 30);
  const [first, second] = areas.slice(0, 2).map(({ area: [counts], energy }) => (counts * energy[0]) / 8);
  expect([areas[0].corrected_area[0], corrected[0]]).toEqual([
    expect.closeTo(first, 4),
    expect.closeTo(first + second, 4),
  ]);
  expect(corrected[1] / corrected[0]).toBeCloseTo(Math.hypot(0.03, area[1] / area[0]), 3);
  await run('SAVEFIT second part=2');
  expect((await run('INFO second')).spectra[0].total).toBeCloseTo(areas[1].area[0], 3);
  within((await run(`${line} area=45.5-70keV`)).areas[0].area, 9000 * 0.4225);
  const timed = await run(`CURVEFIT time ${TWO_BELLS} start=h:1400,p:22.5,w:1,k:300,q:26,c:30 range=15-35ns`);
  expect(timed.area).toEqual(area.map((each) => expect.closeTo(each, 2)));
});

it.each([false, true])(
  'SAVEFIT saves the fit of a table or a map, and not an older one (screen: %s)',
  async (hasScreen) => {
    const { run, directory } = await session(hasScreen);
    const saved = (name) => openDatabase(directory).read(name);
    const near = (values) => values.map((value) => expect.closeTo(value, 6));
    writeFileSync(join(directory, 'table.csv'), 'x,y\n-1,1\n0,3\n1,4\n');
    writeFileSync(join(directory, 'map.csv'), 'x,y,z\n0,0,1\n1,0,3\n0,1,4\n1,1,7\n');
    await run('FIT ge 60-140', 'CURVEFIT table.csv "a + b*x"', 'SAVEFIT straight', 'SAVEFIT out=fit.csv');
    expect((await saved('straight')).y.values).toEqual(near([7 / 6, 8 / 3, 25 / 6]));
    expect(readFileSync(join(directory, 'fit.csv'), 'utf8')).toMatch(/x,y,fit_total,fit_residuals\r?\n-1,1,1.1666/);
    await run('CURVEFIT line "log(y) = a" start=a:1', 'SAVEFIT level');
    expect((await saved('level')).y.values[0]).toBeCloseTo(Math.exp((9 * Math.log(3) + 25 * Math.log(5)) / 35), 6);
    await run('CURVEFIT plane "a + b*x + c*y"', 'SAVEFIT flat', 'CURVEFIT map.csv "a + b*x + c*y"', 'SAVEFIT tilted');
    expect((await saved('flat')).z.values).toEqual(near([1, 3, 4, 6]));
    expect((await saved('tilted')).z.values).toEqual(near([0.75, 3.25, 4.25, 6.75]));
    await run('FIT ge 60-140', 'SAVEFIT again');
    expect((await saved('again')).type).toBe('spectrum');
  },
);

it('a Voigt line is kept, read back, saved, applied to another spectrum and fitted again', async () => {
  const { run, directory } = await session(true);
  const [peak] = (await run('FIT xray 50-130 shape=voigt gauss_fwhm=2keV keep=ON out=line.csv')).peaks;
  expect([peak.gauss_fwhm, peak.gauss_fwhm_kev]).toEqual([
    [4, 0],
    [2, 0],
  ]);
  within(peak.lorentz_fwhm_kev, 1.5);
  expect(readFileSync(join(directory, 'line.csv'), 'utf8')).toContain('lorentz_fwhm_kev_error');
  const other = login(directory);
  expect((await other.run('FITS xray')).fits[0].peaks[0]).toMatchObject(peak);
  const [applied] = (await other.run('APPLYFITS xray xray2')).fits[0].peaks;
  expect(applied.fwhm).toEqual([expect.closeTo(peak.fwhm[0], 6), 0]);
  within(applied.area, 20_000);
  // Beyond 40.5 channels on both sides lie 2 atan(1.5 / 40.5) / pi of the counts.
  await run('SAVEFIT own part=PEAKS');
  expect((await run('INFO own')).spectra[0].total / peak.area[0]).toBeCloseTo(1 - 0.0236, 2);
  expect((await run('REFIT shape=gauss')).warnings[0]).toContain('shape=voigt');
});

it('JOURNAL keeps results, and adds to nothing but a journal', async () => {
  const { run, directory } = await session();
  await run(
    'FIT ge 60-140',
    'JOURNAL ADD',
    'JOURNAL ON note="new gain"',
    'INTEGRATE ge 75-120',
    'JOURNAL OFF',
    'FIT ge 61-139',
  );
  const text = readFileSync(join(directory, 'journal.txt'), 'utf8');
  expect(text).toMatch(/^# egam journal, version 1\n\n\S+Z {2}crew {2}FIT ge 60-140\n[^]*new gain[^]*INTEGRATE ge/);
  expect(text).not.toMatch('61-139');
  await expect(run('JOURNAL ON file=ge.spec1')).rejects.toThrow('not a journal');
  await expect(run('JOURNAL ON file=../out.txt')).rejects.toThrow('outside');
});
