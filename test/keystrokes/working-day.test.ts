// A day's work: twenty multiplets, a night, one refit, and a table of intensities that is held against the truth.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { polynomial } from '../../src/spectra/calibration.js';
import { openConsole } from '../support/console.js';
import { directoryOf } from '../support/matrix.js';
import { counted, expected } from '../support/synthetic.js';

const KEV_PER_CHANNEL = 0.5;
const efficiencyAt = (kev: number) => 0.01 * (kev / 100) ** -0.7;
const starts = Array.from({ length: 20 }, (_, index) => 300 + 70 * index);
/** Doublets, with a triplet at every fourth place. */
const lines = starts.flatMap((start, index) =>
  [0, 7, 15].slice(0, index % 4 === 0 ? 3 : 2).map((offset, member) => {
    const [position, intensity] = [start + offset, 100 / (1 + member + (index % 5))];
    return { start, position, intensity, area: 1e5 * intensity * efficiencyAt(KEV_PER_CHANNEL * position) };
  }),
);

function madeSpectrum() {
  const spectrum = counted(
    expected({ channels: 1800, lines, fwhmAt: (channel) => 3 + channel / 2000, continuum: () => 200 }),
    26,
  );
  const knots = [100, 1000];
  const values = knots.map((kev) => Math.log(efficiencyAt(kev)));
  const efficiency = { form: 'spline', against: 'energy', knots, values, covariance: null, scaleError: 0.2 };
  return { ...spectrum, axes: [{ ...spectrum.axes[0], calibration: polynomial([0, KEV_PER_CHANNEL]), efficiency }] };
}

it('fits twenty multiplets, quits, comes back, refits one and exports relative intensities', async () => {
  const directory = await directoryOf({ 'ge.spec1': madeSpectrum() });
  let driver = await openConsole({ site: 'none', directory });
  const sees = (text: string | RegExp) => expect.poll(() => driver.emulated.text()).toMatch(text);
  const pressAt = async (channel: number, key: string) => {
    await driver.command(`MARKER ${channel}`);
    await driver.press(key);
  };
  const forgotten = lines.filter(({ start }) => start === starts[4]).at(-1);

  await driver.command('OPEN ge');
  await driver.command('FITOPTIONS shape=gauss');
  for (const [index, start] of starts.entries()) {
    const peaks = lines.filter((line) => line.start === start && line !== forgotten).map(({ position }) => position);
    // Two are marked with keys, and the rest are typed, which takes fewer frames.
    if (index === 0 || index === 4) {
      await driver.command(`EXPAND ${start - 20}-${start + 35}`);
      await pressAt(start - 15, '[');
      await pressAt(start + 30, ']');
      for (const peak of peaks) await pressAt(peak, 'p');
      await driver.press('f');
    } else await driver.command(`FIT ${start - 15}-${start + 30} peaks=${peaks.join()}`);
    await sees(index === 4 ? 'A peak is missing' : `Fit ${index + 1} of ${index + 1} is not saved`);
  }
  await driver.command('QUIT');
  await sees('20 fits of ge are not saved');
  await driver.press('n');
  await driver.command('KEEPFITS');
  await sees('Stored 20 fits with ge');
  await driver.command('SAVELAYOUT day1');
  await driver.command('QUIT');
  expect(driver.emulated.text()).not.toContain('not saved');

  driver = await openConsole({ site: 'none', directory });
  await driver.command('OPENLAYOUT day1');
  await sees(/1 +81[45]\.\d+\(\d+\)[^]*2 +818\.[45]/);
  for (let step = 0; step < 5; step++) await driver.press('}');
  await sees('Fit 5 of 20 is stored');
  await pressAt(forgotten.position, 'p');
  await driver.press('|');
  await sees(/3 +297\.[45][^]*Fit 5 of 20 is not saved/);
  await driver.command('FITS reference=150keV out=day.csv');
  await sees(/20 fits with 45 peaks[^]*the line at 150\.0 keV is 100/);

  const [headings, ...rows] = readFileSync(join(directory, 'day.csv'), 'utf8')
    .trim()
    .split('\r\n')
    .map((row) => row.split(','));
  const column = (name: string) => rows.map((row) => Number(row[headings.indexOf(name)]));
  const [energies, intensities, errors] = ['energy_kev', 'intensity', 'intensity_error'].map(column);
  expect(rows).toHaveLength(lines.length);
  expect([intensities[0], errors[0]]).toEqual([100, 0]);
  lines.forEach(({ position }, index) =>
    expect(Math.abs(energies[index] - KEV_PER_CHANNEL * position)).toBeLessThan(0.1),
  );
  const pulls = lines.slice(1).map(({ intensity }, index) => (intensities[index + 1] - intensity) / errors[index + 1]);
  expect(Math.max(...pulls.map(Math.abs))).toBeLessThan(4);
  // The errors match the scatter, which they could not if they had the 20% error of the efficiency's scale.
  const scatter = Math.sqrt(pulls.reduce((sum, pull) => sum + pull ** 2, 0) / pulls.length);
  expect(scatter).toBeGreaterThan(0.6);
  expect(scatter).toBeLessThan(1.5);
});
