import { expect, test } from 'vitest';
import { drawInfo } from '../../../screens/database/info.js';
import { plainText } from '../../../screens/text/line.js';
import { describe } from '../../../src/spectra/describe.js';
import { spectrumOf, spiked } from '../../spectra/spectra.js';

test('the description works out rate, dead time and energies, and leaves out a missing title', () => {
  const spectrum = spectrumOf(spiked(101, 8, { 3: 100 }), {
    liveTimeS: 90,
    realTimeS: 100,
    calibration: [-1, 2, -0.001],
  });
  const lines = drawInfo(
    { file: 'a.Spe', format: 'ORTEC .Spe', spectra: [{ name: 'a.Spe', ...describe(spectrum) }], others: [] },
    { width: 80, height: 16, unicode: false, colour: false },
  );
  expect(lines.slice(3).map(plainText)).toEqual([
    ' Channels     101, from 0 to 100',
    ' Counts       900, 10 per live second',
    ' In a channel 8 to 100, with counting errors',
    ' Live time    90 s',
    ' Real time    100 s, 10.0% dead',
    ' Calibration  keV = -1 + 2 ch - 0.001 ch^2',
    ' Range        -1.0 keV to 189.0 keV',
  ]);
});
