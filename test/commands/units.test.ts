// Ranges, places and results in MeV, in eV and in the unit of the axis.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { drawBoxes } from '../../screens/boxes/index.js';
import { asText, PLAIN_VIEWPORT } from '../../screens/views.js';
import { decayOn } from '../../src/analysis/results/axis-values.js';
import { polynomial } from '../../src/spectra/calibration.js';
import { newSpectrum } from '../../src/spectra/spectrum.js';
import { energyIn, rangeOf } from '../../src/syntax/quantities.js';
import { directoryOf } from '../support/matrix.js';
import { login } from './database/session.js';

function spectrumOf(countAt: (x: number) => number, coefficients: number[], unit: string, dims = [600]) {
  const counts = new Uint32Array(dims.reduce((a, b) => a * b)).map((_, x) => Math.round(countAt(x)));
  const spectrum = newSpectrum(counts, dims);
  for (const axis of spectrum.axes) axis.calibration = polynomial(coefficients, unit);
  return spectrum;
}

const peak = (x: number) => 50 + 3000 * Math.exp(-((x - 200) ** 2) / 18);
/** A mean life of 60 channels from channel 100, folded with a Gaussian by summing. */
function decay(x: number) {
  let sum = 0;
  for (let t = 0.25; t < 600; t += 0.5) sum += Math.exp(-t / 60 - (x - 100 - t) ** 2 / 32);
  return 20 + 300 * sum;
}

async function session() {
  const directory = await directoryOf({
    'ge.spec1': spectrumOf(peak, [0, 2], 'keV'),
    'tac.spec1': spectrumOf(peak, [-40, 0.25], 'ns'),
    'slow.spec1': spectrumOf(peak, [0, 0.0005], 'us'),
    'dec.spec1': spectrumOf(decay, [0, 0.25], 'ns'),
    'tt.spec2': spectrumOf(() => 1, [0, 0.5], 'ns', [40, 40]),
  });
  const user = login(directory);
  const file = (name: string) => readFileSync(join(directory, name), 'utf8');
  const screen = () => asText(drawBoxes(user.context.workspace.boxes, PLAIN_VIEWPORT)).join('\n');
  return { ...user, file, screen };
}

it.each([
  ['1.173-1.1735MeV', { from: 1173, to: 1173.5, unit: 'keV' }],
  ['900keV-1.1mev', { from: 900, to: 1100, unit: 'keV' }],
  ['5e3-6e3eV', { from: 5, to: 6, unit: 'keV' }],
  ['-20--5ns', { from: -20, to: -5, unit: 'ns' }],
  ['500ps-2ns', { from: 0.5, to: 2, unit: 'ns' }],
  ['3-4ch', { from: 3, to: 4 }],
  ['3keV-4', undefined],
  ['3ns-4keV', undefined],
])('the range %s is %j', (typed, stretch) => {
  expect(rangeOf(typed)).toEqual(stretch);
});

it('MeV and eV do what keV does', async () => {
  const { run } = await session();
  await run('OPEN ge');
  const lines = [
    ['INTEGRATE ge 380-420keV bg:300-320keV', 'INTEGRATE ge 0.38-0.42MeV bg:300000-320000eV'],
    ['FIT ge 360-440keV peaks=400keV fwhm=14keV', 'FIT ge .36-.44MeV peaks=0.4MeV fwhm=14000eV'],
    ['MARKER 400keV', 'MARKER 0.4MeV'],
    ['LINES 1330-1335keV', 'LINES 1.33-1.335MeV'],
    ['CALPOINT 400.5+-0.5keV', 'CALPOINT 0.4005(5)MeV'],
  ];
  for (const [inKev, other] of lines) expect(await run(other), other).toEqual(await run(inKev));
  expect(energyIn('500eV')).toBe(0.5);
  expect(() => energyIn('5ns')).toThrow('not an energy');
});

it('a unit that the axis does not have is refused, and never read as channels or keV', async () => {
  const { run } = await session();
  await expect(run('INTEGRATE tac 5-15keV')).rejects.toThrow('calibrated in ns, not keV');
  await expect(run('FIT ge 380-420ns')).rejects.toThrow('calibrated in keV, not ns');
  await expect(run('PLOT ge units=ns out=x.svg')).rejects.toThrow('calibrated in keV, not ns');
  await expect(run('INTEGRATE tac 5.5-15')).rejects.toThrow('write 5.5-15ns');
});

it('a file whose name looks like a range is still found', async () => {
  const { run } = await session();
  expect((await run('COPY ge 10-20cm', 'INTEGRATE 10-20cm 190-210')).name).toBe('10-20cm');
});

it.each(['FIT tac 5-15ns peaks=10ns', 'INTEGRATE tac 5000-15000ps', 'PEAKFIND tac -5-15ns'])(
  '%s answers in ns',
  async (line) => {
    const { run, file, context } = await session();
    const result = await run(`${line} out=t.csv`);
    const { calibrated, energy } = result.peaks?.[0] ?? result;
    expect([calibrated.unit, energy]).toEqual(['ns', null]);
    expect(calibrated.centroid[0]).toBeCloseTo(-40 + 0.25 * 200, 2);
    expect(calibrated.fwhm[0]).toBeCloseTo(0.25 * 3 * 2.3548, 1);
    expect(file('t.csv')).toContain('centroid_ns,centroid_ns_error,fwhm_ns');
    expect(context.workspace.log.journal.last).toMatch(/centroid ns +FWHM ns/);
  },
);

it('a decay has its half-life and mean life, in a fit, its table and its plot', async () => {
  const { run, file, screen } = await session();
  const [{ decay: found }] = (await run('FIT dec 10-140ns shape=decay out=t.csv')).peaks;
  expect(found.unit).toBe('ns');
  expect(found.position[0]).toBeCloseTo(25, 1);
  expect(found.mean_life[0]).toBeCloseTo(15, 1);
  expect(found.half_life[0]).toBeCloseTo(15 * Math.LN2, 1);
  expect(screen()).toMatch(/half-life ns +mean life ns/);
  expect(file('t.csv')).toContain('half_life_ns,half_life_ns_error,mean_life_ns');
  await run('PLOT out=d.svg');
  expect(file('d.svg')).toMatch(/Half-life \(ns\)/);
});

it('a lifetime has the error of the gain, whichever way the axis runs', () => {
  const calibration = {
    ...polynomial([100, -0.5], 'ns'),
    covariance: [
      [9, 0],
      [0, 0.01 ** 2],
    ],
  };
  const [life, error] = decayOn({ calibration }, [10, 0], [40, 0.6]).mean_life;
  expect(life).toBeCloseTo(20, 9);
  expect(error).toBeCloseTo(Math.hypot(0.5 * 0.6, 40 * 0.01), 9);
});

it("CURVEFIT's x is in the unit of its range, unless that is an energy", async () => {
  const { run } = await session();
  const fit = await run('CURVEFIT dec "a*exp(-x/t)+b" start=a:9000,t:10,b:5 range=35-140ns');
  expect([fit.x_unit, fit.parameters.t[0]]).toEqual(['ns', expect.closeTo(15, 1)]);
  const other = await run('CURVEFIT ge "h*exp(-(x-p)^2/18)+50" start=h:3000,p:199 range=380-420keV');
  expect([other.x_unit, other.parameters.p[0]]).toEqual(['channels', expect.closeTo(200, 1)]);
});

it('boxes and plots are numbered in the unit, and overlap by it', async () => {
  const { run, file, screen } = await session();
  const { marker } = await run('OPEN tac', 'EXPAND -10-30ns', 'MARKER 10ns');
  expect(marker).toMatchObject({ channel: 200, energy: null, calibrated: { value: 10, unit: 'ns' } });
  expect(screen()).toMatch(/10\.0 ns[^]*-10 to 30 ns/);
  await run('PLOT out=a.svg', 'PLOT ge 0.3-0.5MeV units=mev out=b.svg');
  expect(file('a.svg')).toContain('Time (ns)');
  expect(file('b.svg')).toMatch(/Energy \(MeV\)[^]*>0\.400</);
  expect((await run('OVERLAP slow')).overlap_by).toBe('ns');
  expect((await run('OVERLAP ge')).overlap_by).toBe('channel');
  expect((await run('SLICE tt y=2-4ns')).total).toBe(5 * 40);
});
