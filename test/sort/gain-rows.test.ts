import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { readDetectorTable, valueFor } from '../../src/sort/detectors.js';
import { rawTermsOf, withGainRows } from '../../src/sort/gain-rows.js';
import {
  compressionComment,
  compressionIn,
  detectorComment,
  detectorIn,
  runsComment,
  runsIn,
} from '../../src/sort/provenance.js';
import { polynomial, sumAt } from '../../src/spectra/calibration.js';
import { directoryOf } from '../support/matrix.js';

async function read(text: string) {
  const path = join(await directoryOf({}), 't');
  writeFileSync(path, text);
  return readDetectorTable(path, 't');
}

it('writes and reads the comments of a sorted spectrum', () => {
  const comments = [runsComment(['R61', 'R62']), detectorComment(7), compressionComment(4)];
  expect(comments).toEqual(['Runs: R61, R62', 'Detector: 7', 'Compressed by: 4']);
  const withNote = [...comments, 'Detector: warm'];
  expect([runsIn(withNote), detectorIn(withNote), compressionIn(withNote)]).toEqual([['R61', 'R62'], 7, 4]);
  expect([runsIn([]), detectorIn([]), compressionIn([])]).toEqual([[], undefined, 1]);
});

it('converts a calibration exactly, or refuses it', () => {
  // Compressed channel 10 holds raw channels 40 to 43.
  expect(sumAt(rawTermsOf(polynomial([1, 2, 0.01, 1e-4]), 4), 41.5)).toBeCloseTo(22.1, 10);
  expect(rawTermsOf(polynomial([0.5, 0.25], 'MeV'), 1)).toEqual([500, 250]);
  expect(rawTermsOf({ ...polynomial([2, 3]), form: 'square-root' }, 1)).toEqual([4, 12, 9]);
  expect(rawTermsOf(polynomial([1, 2, 0, 0, 0]), 1)).toEqual([1, 2]);
  expect(() => rawTermsOf(polynomial([1, 2, 0, 0, 1e-15]), 1)).toThrow(/order 4/);
  expect(() => rawTermsOf(polynomial([1, 2], 'ns'), 1)).toThrow(/in ns/);
  expect(() => rawTermsOf({ ...polynomial([1, 2]), deviations: [[662, 1]] }, 1)).toThrow(/deviations/);
  expect(() => rawTermsOf(polynomial([1, -2]), 1)).toThrow(/above 0/);
});

it.each(['\t', ';', ',', ' '])('keeps the rest of a table whose cells are parted by %j', async (separator) => {
  const lines = ['Our array', 'Detector|Theta|Phi|Name', '1|30.0|0|"A, left"', '# warm', '2|90|45|B', ''];
  const before = await read(lines.join('\r\n').replaceAll('|', separator));
  const added = [
    { detector: 1, run: null, terms: [0.1 + 0.2, 1 / 3, 1e-9] },
    { detector: 1, run: 'R 6,2', terms: [1, 2] },
  ];
  const text = withGainRows(before, added, false);
  expect(text).toMatch(/^Our array\nDetector.*\n1.30\.0.*A, left.*\n# warm\n2/);
  const after = await read(text);
  expect(after.unknownColumns).toEqual(['name']);
  expect(after.rows).toEqual([
    { ...added[0], direction: { detector: 1, theta: 30, phi: 0 } },
    { detector: 2, run: null, terms: null, direction: { detector: 2, theta: 90, phi: 45 } },
    { ...added[1], direction: null },
  ]);
  expect(valueFor(after, 'direction', 1, ['R 6,2']).theta).toBe(30);
  expect(() => valueFor(after, 'terms', 1, ['R 6,2', 'R63'])).toThrow(/different rows/);
  // A straight line leaves nothing of the earlier curve.
  const again = await read(withGainRows(after, [{ detector: 1, run: null, terms: [0, 5] }], false));
  expect(again.rows.map(({ terms }) => terms)).toEqual([[0, 5], null, [1, 2]]);
});

it('refuses half a direction or half a calibration', async () => {
  await expect(read('detector,theta,phi\n1,30,')).rejects.toThrow(/t:2: phi/);
  await expect(read('detector,offset,gain\n1,,2')).rejects.toThrow(/t:2: offset/);
});
