import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { linesWithProgeny } from '../../../src/nuclides/chains.js';
import { nuclideNamed } from '../../../src/nuclides/line-table.js';
import { calibratedSpectrum, countedSource, DETECTORS, fwhmKev, totalOf } from '../../support/counted-source.js';
import { egam } from '../../support/egam.js';
import { directoryOf } from '../../support/matrix.js';
import { describeWithShared, sharedFile } from '../../support/shared.js';
import { synthetic } from '../../support/synthetic.js';
import { login } from '../database/session.js';

/** Each command's result, up to the message of the first that fails. */
async function exec(cwd, ...commands) {
  const [{ run }, results] = [login(cwd), []];
  try {
    for (const command of commands) results.push(await run(command));
  } catch (error) {
    results.push(error.message);
  }
  return results;
}

const byName = ({ nuclides }) => Object.fromEntries(nuclides.map((row) => [row.nuclide, row]));

/** Each nuclide is within this part of the truth, and within three of its own errors. */
function expectActivities(result, truth, part) {
  for (const [name, bq] of Object.entries(truth)) {
    const [value, error] = byName(result)[name]?.activity_bq ?? [];
    expect(Math.abs(value - bq), name).toBeLessThan(Math.min(part * bq, 3 * error));
  }
}

describe('a source on a thin window, drawn decay by decay', () => {
  const STANDARD = {
    'Am-241': 200,
    'Cd-109': 900,
    'Ce-139': 200,
    'Hg-203': 200,
    'Cs-137': 300,
    'Mn-54': 300,
    'Y-88': 500,
    'Co-60': 500,
  };
  const SAMPLE = { 'Ba-133': 200, 'Co-60': 300, 'Cs-134': 300 };
  const decaysOf = (activities) =>
    Object.fromEntries(Object.entries(activities).map(([name, bq]) => [name, 1000 * bq]));

  it('gives both efficiencies, a wrong line of the certificate, and activities that are corrected or else doubted', async () => {
    const measured = '2020-03-04 12:00';
    const cwd = await directoryOf({
      'standard.spec1': countedSource(DETECTORS.thin, decaysOf(STANDARD), { measured }),
      'sample.spec1': countedSource(DETECTORS.thin, decaysOf(SAMPLE), { measured, seed: 2 }),
    });
    const rows = Object.entries(STANDARD).map(
      ([name, bq]) => `${name},${name === 'Mn-54' ? 1.3 * bq : bq},1,${measured}`,
    );
    writeFileSync(join(cwd, 'mix.csv'), ['nuclide,activity_bq,error_percent,date', ...rows].join('\n'));
    const [fit] = await exec(cwd, 'EFFICIENCY standard certificate=mix.csv');
    expect(fit.points.filter(({ outlier }) => outlier).map(({ nuclide }) => nuclide)).toEqual(['Mn-54']);
    for (const { x, fitted } of fit.points)
      expect(Math.abs(fitted[0] - DETECTORS.thin.peak(x[0]))).toBeLessThan(3 * fitted[1]);
    const [ratio, error] = fit.total_over_peak;
    expect(Math.abs(ratio - totalOf(DETECTORS.thin, 662) / DETECTORS.thin.peak(662))).toBeLessThan(3 * error);

    const asked = 'ACTIVITY sample efficiency=kept density=SAME nuclides=Ba-133,Co-60,Cs-134,Cs-137';
    const [, , corrected, plain] = await exec(
      cwd,
      'EXPORT standard kept.ext',
      'IMPORT kept.ext',
      asked,
      `${asked} summing=OFF`,
    );
    expectActivities(corrected, SAMPLE, 0.1);
    expect(byName(corrected)['Cs-137'].detected).toBe(false);
    expect(byName(plain)['Cs-134'].activity_bq[0]).toBeLessThan(0.75 * SAMPLE['Cs-134']);
    expectActivities(plain, SAMPLE, 0.7);
    expect(plain.assumptions.join(' ')).toMatch(/summing was not corrected, as summing=OFF/);

    const { peak } = DETECTORS.thin;
    const points = [50, 80, 120, 200, 350, 700, 1500].map((kev) => `${kev}:${peak(kev).toFixed(5)}+-1%`).join();
    const ratios = [280, 662, 1115]
      .map((kev) => `${kev}:${(peak(kev) / totalOf(DETECTORS.thin, kev)).toFixed(3)}`)
      .join();
    const [, typed] = await exec(cwd, `EFFICIENCY kept points=${points} peak_to_total=${ratios}`, asked);
    // Ba-133 loses over half its counts to its X-rays here, for which these ratios are a long way off.
    expectActivities(typed, SAMPLE, 0.2);
  });
});

describe('made peaks with a typed efficiency', () => {
  const efficiencyAt = (kev) => 0.01 * (kev / 300) ** -0.7;
  const points = [50, 300, 2700].map((kev) => `${kev}:${efficiencyAt(kev).toFixed(6)}+-1%`).join();
  const linesOf = (activities, withProgeny = true) =>
    Object.entries(activities).flatMap(([name, bq]) =>
      (withProgeny ? linesWithProgeny(nuclideNamed(name)) : nuclideNamed(name).lines)
        .filter(({ energyKev }) => energyKev[0] > 50)
        .map(({ energyKev: [kev], intensity }) => ({
          position: kev / 0.7,
          area: 1000 * bq * intensity[0] * efficiencyAt(kev),
        })),
    );
  const spectrumOf = (lines, seed, fields = {}) => {
    const fwhmAt = (channel) => fwhmKev(0.7 * channel) / 0.7;
    return calibratedSpectrum(
      synthetic({ channels: 4096, lines, seed, fwhmAt, continuum: () => 20 }).counts,
      0.7,
      fields,
    );
  };
  const ROOM = { 'K-40': 2000, 'Cs-137': 100 };

  async function made(more = {}) {
    const doubled = linesOf(ROOM).map((line) => ({ ...line, area: 2 * line.area }));
    const cwd = await directoryOf({
      ...more,
      'rock.spec1': spectrumOf(
        [...linesOf({ 'Ra-226': 3000, 'U-235': 140, 'Cs-137': 500, 'I-131': 800 }), ...linesOf(ROOM)],
        1,
        {
          measured: '03/04/2020 12:00:00',
        },
      ),
      'room.spec1': spectrumOf(doubled, 2, { liveTimeS: 2000, realTimeS: 2000 }),
      'radon.spec1': spectrumOf(linesOf({ 'Pb-214': 3000, 'Bi-214': 3000 }, false), 3, { measured: '3/4/20 12:00' }),
    });
    await exec(cwd, `EFFICIENCY room points=${points}`);
    return cwd;
  }

  it('parts shared lines, takes the background away, goes back in time, and files a report', async () => {
    const cwd = await made();
    const asked = 'nuclides=Ra-226,U-235,Cs-137,I-131,K-40,H-3 at=2020-02-25T12:00';
    const [result] = await exec(
      cwd,
      `ACTIVITY rock efficiency=room background=room density=SAME ${asked} out=r.pdf csv=r.csv`,
    );
    expectActivities(result, { 'Ra-226': 3000, 'U-235': 140, 'Cs-137': 500, 'I-131': 800 * 2 ** (8 / 8.023) }, 0.15);
    const { 'K-40': potassium, 'H-3': tritium, 'I-131': iodine } = byName(result);
    expect([potassium.detected, tritium.activity_bq, result.summing]).toEqual([false, null, false]);
    expect(Math.hypot(...Object.values(iodine.budget))).toBeCloseTo(iodine.activity_bq[1], 9);
    expect(result.assumptions.join(' ')).toContain('was read as 2020-03-04 12:00:00');
    expect(readFileSync(join(cwd, 'r.csv'), 'utf8')).toContain(`rock,I-131,true,${iodine.activity_bq.join()},`);
    expect(readFileSync(join(cwd, 'r.pdf'), 'latin1').match(/\/Type \/Page\b/g)).toHaveLength(1);
  });

  it('is not talked out of a nuclide by its weak lines, nor into one by a single peak', async () => {
    const strongOnly = linesOf({ 'Bi-212': 3e5, 'Pb-212': 3e4 }, false).filter(({ position }) =>
      [727, 785, 1621, 239].includes(Math.round(0.7 * position)),
    );
    const stray = { position: 1173.2 / 0.7, area: 9000 };
    const cwd = await made({ 'few.spec1': spectrumOf([...strongOnly, stray], 4) });
    const [result] = await exec(cwd, `ACTIVITY few efficiency=room density=SAME nuclides=Bi-212,Pb-212,Co-60`);
    expectActivities(result, { 'Bi-212': 3e5, 'Pb-212': 3e4 }, 0.06);
    expect(byName(result)['Co-60'].detected).toBe(false);
    expect(result.warnings.join(' ')).toContain('1173.2 keV was not counted for Co-60');
  });

  it('does not take the progeny of radon for radium', async () => {
    const [result] = await exec(await made(), 'ACTIVITY radon efficiency=room nuclides=Ra-226');
    expect(result.nuclides[0].activity_bq[0]).toBeLessThan(300);
    expect(result.assumptions.join(' ')).toContain('by its own line alone');
  });

  const REFUSALS = [
    ['COPY rock off; CALIBRATION off 0,0.703; ACTIVITY off efficiency=room', /calibration of off is out/],
    ['ACTIVITY radon', /radon has no efficiency/],
    [
      'ACTIVITY radon efficiency=room at=2020-01-01',
      /could have its day or its month first. Give the start of the count/,
    ],
    ['ACTIVITY room at=2020-01-01', /room has no date/],
    ['ACTIVITY room at=03/04/2020', /could have its day or its month first/],
    ['EFFICIENCY radon points=100:1,1000:0.2 out=relative; ACTIVITY relative', /is relative or in percent/],
    ['EFFICIENCY rock source=Eu-152,Cs-137 activity=1kBq,1kBq', /Check the nuclides/],
    ['EFFICIENCY rock source=Ra-226 activity=3', /more counts at .* than the standard emitted/],
  ] as const;

  it('refuses what would give a wrong answer', async () => {
    const cwd = await made();
    for (const [commands, why] of REFUSALS) expect((await exec(cwd, ...commands.split('; '))).at(-1)).toMatch(why);
  });
});

describeWithShared("the IAEA's intercomparison of 2002", () => {
  it('goes from the two spectra to the certificate in four commands', async () => {
    const cwd = await directoryOf({});
    for (const file of ['picbig.spe', 'picbig.csv', 'PITBIG.spe'])
      copyFileSync(sharedFile('spectra', 'iaea-2002', file), join(cwd, file));
    const rowsOf = (file) =>
      readFileSync(sharedFile('spectra', 'iaea-2002', file), 'utf8')
        .trim()
        .split('\n')
        .slice(1)
        .map((row) => row.split(','));
    const namesIn = (file) =>
      rowsOf(file)
        .map(([name]) => name)
        .join();
    const results = await exec(
      cwd,
      `CALIBRATE picbig.spe source=${namesIn('picbig.csv')} out=standard`,
      'EFFICIENCY standard certificate=picbig.csv density=1.15 thickness=3.53 matrix=resin',
      `CALIBRATE PITBIG.spe source=${namesIn('PITBIG.csv')} out=sample`,
      'ACTIVITY sample efficiency=standard at=2002-11-01T17:00:00Z density=1.6 matrix=C:40.5,H:2.85,O:35.6,Ca:21',
    );
    // Each certificate has an error of 1.9%, and Ba-133 comes out 5.7% low.
    expectActivities(
      results[3],
      Object.fromEntries(rowsOf('PITBIG.csv').map(([name, bq]) => [name, Number(bq)])),
      0.06,
    );
  });
});

it('says what it is doing while it calibrates or identifies a single spectrum', async () => {
  const { context, run } = login(
    await directoryOf({ 'eu.spec1': countedSource(DETECTORS.thin, { 'Eu-152': 2e5 }, {}) }),
  );
  const said = [];
  context.progress = (text) => said.push(text);
  await run('CALIBRATE eu source=Eu-152 out=calibrated', 'IDENTIFY calibrated');
  expect(said).toEqual(['Calibrating', 'Finding the peaks', 'Identifying the nuclides']);
});

it('reads the curve at any energy, and draws it in a box and on paper', async () => {
  const cwd = await directoryOf({ 'ge.spec1': calibratedSpectrum(new Float64Array(64), 1) });
  const powerLaw = [100, 200, 400, 800, 1600].map((kev) => `${kev}:${(kev === 400 ? 4 : 8) / kev}+-1%`).join();
  const [, { values }] = await exec(
    cwd,
    `EFFICIENCY ge points=${powerLaw} scale_error=3%`,
    'EFFAT 500,2000,20 ge',
    'EFFPLOT ge out=e.svg',
  );
  expect(values).toMatchObject([
    { efficiency: [expect.closeTo(8 / 500, 6), expect.closeTo(0.0305 * (8 / 500), 4)], extrapolated: false },
    { efficiency: [expect.closeTo(8 / 2000, 6), expect.any(Number)], extrapolated: true },
    { efficiency: null },
  ]);
  expect(readFileSync(join(cwd, 'e.svg'), 'utf8')).toMatch(/#d9d9d9[^]*Left out/);
  writeFileSync(
    join(cwd, 'keys'),
    `site none\ncommand EFFPLOT ${cwd}/ge\nexpect "ge-efficiency"\nexpect "ge-outliers"\n`,
  );
  expect(await egam(['keys', 'keys'], { cwd })).toMatchObject({ stderr: '', status: 0 });
});
