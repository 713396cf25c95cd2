// The pulls in docs/fitting.md, and the hard cases that the page describes.
import { expect, it } from 'vitest';
import { fitPeaks } from '../../src/analysis/fitting/fit-peaks.js';
import { Random } from '../../src/common/random.js';
import { newSpectrum } from '../../src/spectra/spectrum.js';
import { ensemble, FAMILIES } from '../support/ensembles.js';
import { voigtLines } from '../support/synthetic.js';
import { meanOf, pullOf, reportPulls, seedsTo } from './pulls.js';

const SPECTRA = 300;

function areasOf(family, isAlone: boolean, spectra: number) {
  const { draw, region, area } = ensemble(family, isAlone);
  const fit = (seed: number) => fitPeaks(draw(seed).spectrum, { regions: [region], peaks: [600] });
  return { truth: area, areas: seedsTo(spectra).map((seed) => fit(seed).peaks[0].area) };
}

function areaOfWinged(line, seed: number, options = {}) {
  const spectrum = newSpectrum(voigtLines(new Random(seed), 81, 20, [{ position: 40.2, ...line }]));
  return fitPeaks(spectrum, { regions: [{ first: 0, last: 80 }], peaks: [40], ...options }).peaks[0].area;
}

function reportBias(name: string, areas: number[][], truth: number) {
  const [value, error] = [0, 1].map((part) => meanOf(areas.map((area) => area[part])) / truth);
  console.log(`${name}: ${value.toFixed(3)} of the truth, with a stated error of ${error.toFixed(3)}`);
  expect.soft(value, name).toBeGreaterThan(0.5);
}

it('gives the bias of a weak Lorentzian, and of a line with a long shelf', () => {
  for (const area of [600, 2000]) {
    const areas = seedsTo(50).map((seed) => areaOfWinged({ area, gauss: 0, lorentz: 6 }, seed));
    reportBias(`A Lorentzian of ${area} counts`, areas, area);
  }
  const shelved = { ...FAMILIES.shelved, tails: [{ share: 0.05, length: 8 }], step: 0.002 };
  for (const isAlone of [true, false]) {
    const { areas, truth } = areasOf(shelved, isAlone, 50);
    reportBias(`A long shelf, ${isAlone ? 'alone' : 'among others'}`, areas, truth);
  }
});

it.each([
  ['lorentz', 0, 3],
  ['voigt', 4, 1],
])('gives the pulls of shape=%s', (shape, gauss, lorentz) => {
  const pulls = seedsTo(SPECTRA).map((seed) =>
    pullOf(areaOfWinged({ area: 20_000, gauss, lorentz }, seed, { shape }), 20_000),
  );
  reportPulls(shape, pulls);
});

it.each(Object.entries(FAMILIES))('gives the pulls of a %s line', (name, family) => {
  for (const isAlone of [true, false]) {
    const { areas, truth } = areasOf(family, isAlone, SPECTRA);
    const pulls = areas.map((area) => pullOf(area, truth));
    reportPulls(`${name}, ${isAlone ? 'alone' : 'among others'}`, pulls);
  }
});
