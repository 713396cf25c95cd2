import { expect, test } from 'vitest';
import { drawInfo } from '../../../screens/spectra/info.js';
import { plainText } from '../../../screens/text/line.js';

test('the description works out rate, dead time and energies, and leaves out a missing title', () => {
  const spectrum = { title: null, measured: null, dims: [101], first_channel: 0, total: 900 };
  const spectra = [{ ...spectrum, live_time: 90, real_time: 100, calibration: [-1, 2, -0.001] }];
  const lines = drawInfo(
    { file: 'a.Spe', format: 'ORTEC .Spe', spectra },
    { width: 80, height: 16, unicode: false, colour: false },
  );
  expect(lines.slice(3).map(plainText)).toEqual([
    ' Channels     101, from 0 to 100',
    ' Counts       900, 10 per live second',
    ' Live time    90 s',
    ' Real time    100 s, 10.0% dead',
    ' Calibration  keV = -1 + 2 ch - 0.001 ch^2',
    ' Energies     -1.0 keV to 189.0 keV',
  ]);
});
