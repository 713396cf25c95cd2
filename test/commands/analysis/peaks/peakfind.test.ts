import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { openDatabase } from '../../../../src/index.js';
import { polynomial } from '../../../../src/spectra/calibration.js';
import { newSpectrum } from '../../../../src/spectra/spectrum.js';
import { keys } from '../../../support/console.js';
import { egam } from '../../../support/egam.js';
import { scratch } from '../../../support/scratch.js';
import { synthetic } from '../../../support/synthetic.js';

const KEV = [121.78, 344.28, 661.66, 964.06, 1173.23, 1332.49];

/** Half a keV a channel. `piled` has tails, and every line of `pairs` is a doublet. */
async function directoryOfSpectra() {
  const directory = scratch();
  const lines = KEV.map((kev) => ({ position: 2 * kev, area: 50_000 }));
  const recipe = { channels: 4096, lines, fwhmAt: () => 4, continuum: () => 50 };
  const calibrated = synthetic(recipe);
  calibrated.axes[0].calibration = polynomial([0, 0.5]);
  const spectra = {
    calibrated,
    piled: synthetic({ ...recipe, tails: [{ share: 0.2, length: 1.5 }] }),
    pairs: synthetic({ ...recipe, lines: lines.flatMap((line) => [line, { ...line, position: line.position + 3 }]) }),
    flat: newSpectrum(new Int32Array(256).fill(9)),
    matrix: newSpectrum(new Int32Array(64), [8, 8]),
  };
  for (const [name, spectrum] of Object.entries(spectra)) await openDatabase(directory).write(name, spectrum);
  return directory;
}

async function results(cwd, ...commands) {
  const { stdout } = await egam(['exec', '--json', ...commands], { cwd });
  return stdout
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line))
    .map(({ result, error }) => result ?? error);
}

describe('PEAKFIND', () => {
  it('gives pairs in channels and counts, for a spectrum or a range, and takes widths from another', async () => {
    const [whole, part, flat, pairs, piled] = await results(
      await directoryOfSpectra(),
      'PEAKFIND calibrated',
      'PEAKFIND calibrated 1100-1400keV',
      'PEAKFIND flat',
      'PEAKFIND pairs widths=calibrated',
      'PEAKFIND piled widths=calibrated',
    );
    const pair = (value, digits) => [expect.closeTo(value, digits), expect.any(Number)];
    const expected = KEV.map((kev) => ({
      centroid: pair(2 * kev, 0.5),
      fwhm: pair(4.06, 0.5),
      area: pair(50_000, -3.3),
      energy: pair(kev, 0.8),
    }));
    expect(whole.peaks).toMatchObject(expected);
    expect(part.peaks).toMatchObject(expected.slice(4));
    expect(flat.peaks).toEqual([]);
    expect([pairs.peaks.length, pairs.shape_from, pairs.warnings]).toEqual([12, 'widths', []]);
    expect([piled.peaks.length, piled.shape_from]).toEqual([6, 'spectrum']);
    expect(piled.warnings).toEqual([expect.stringContaining('not shaped like those of calibrated')]);
  });

  it('prints a table, and writes it to the journal', async () => {
    const cwd = await directoryOfSpectra();
    const { stdout } = await egam(['exec', 'JOURNAL ON', 'PEAKFIND calibrated'], { cwd });
    for (const text of [stdout, readFileSync(join(cwd, 'journal.txt'), 'utf8')]) {
      expect(text).toMatch(/PEAKFIND calibrated 0-4095: 6 peaks\n.*energy keV.*\n +121\.7\d+\(\d+\)/);
    }
  });

  it.each([
    ['PEAKFIND', /Name a/],
    ['PEAKFIND matrix', /matrix/],
    ['PEAKFIND calibrated widths=flat', /no clear peak/],
    ['PEAKFIND pairs 100-200keV', /calibration/],
  ])('%s is refused', async (command, reason) => {
    expect(await results(await directoryOfSpectra(), command)).toEqual([expect.stringMatching(reason)]);
  });

  it.each(['xterm', 'vt100'])('labels and lists the peaks in view on a %s', async (term) =>
    keys(
      String.raw`command OPEN calibrated
        command EXPAND 1100-1400keV
        press P
        expect /1173\.2\d+\(\d+\)/
        expect /1332\.5\s/
        # The nearest channel is at 1173.0 keV.
        expect /1173\.2\s/
        expect /2 peaks/
        command PEAKFIND show=LIST
        expect /PEAKFIND calibrated 2200-2800: 2 peaks/`,
      { term, site: 'none', directory: await directoryOfSpectra() },
    ),
  );
});
