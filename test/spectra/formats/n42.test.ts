import { expect, test } from 'vitest';
import { energyAt } from '../../../src/spectra/calibration.js';
import { fromExternal, toExternal } from '../../../src/spectra/external/index.js';
import { encodeForeign } from '../../support/formats.js';
import { coefficientsOf, first, n42Of2006, open } from './samples.js';

const DATA = '<ChannelData>1 2 3 4</ChannelData>';
const calibration = (attributes, terms, model = 'Polynomial') =>
  `<Calibration ${attributes}><Equation Model="${model}"><Coefficients>${terms}</Coefficients></Equation></Calibration>`;
const holding = (content) => n42Of2006(`<Spectrum>${content}</Spectrum>`);

test.each([
  [calibration('Type="FWHM"', '9 9') + calibration('Type="Energy"', '1 2 3 4 5'), [1, 2, 3, 4, 5]],
  [calibration('EnergyUnits="MeV"', '0.5 0.25'), [500, 250]],
  [calibration('', '1 400 16', 'FullRangeFraction'), [1, 100, 1]],
  [calibration('', '0 10 20 30', 'LowerChannelEdge'), [5, 10]],
  ['<EnergyCalibration><EnergyBoundaryValues>0 2 4 6 8</EnergyBoundaryValues></EnergyCalibration>', [1, 2]],
  [calibration('', '1 2', 'Pade'), null],
])('%s is %j', async (xml, coefficients) => {
  expect(coefficientsOf(await first(holding(xml + DATA)))).toEqual(coefficients);
});

test('spectra find their calibrations by reference or by detector', async () => {
  const spectra = ['CalibrationIDs="w b"', 'Detector="A"', 'CalibrationIDs="gone"'].map(
    (key) => `<Spectrum ${key}>${DATA}</Spectrum>`,
  );
  const shared = calibration('ID="a" Detector="A"', '1 2') + calibration('ID="b" Detector="B"', '3 4');
  const { items } = await open(n42Of2006(spectra.join(''), shared + calibration('ID="w" Type="FWHM"', '9 9')));
  expect(items.map((item) => coefficientsOf(item))).toEqual([[3, 4], [1, 2], null]);
  expect(items[2].comments).toEqual(['Uncalibrated: the file has no energy calibration "gone".']);
});

test('remarks and durations as instruments write them', async () => {
  const xml = holding(
    `<Remark>R&D &lt;&#176;<![CDATA[<b>]]></Remark><RealTime>P1DT1H1M1.5S</RealTime><LiveTime>7</LiveTime>${DATA}`,
  );
  expect(await first(`\n ${xml}`)).toMatchObject({ comments: ['R&D <°<b>'], realTimeS: 90_061.5, liveTimeS: 7 });
});

test.each([
  [holding('<ChannelData Compression="CountedZeroes">1 0 99999999999</ChannelData>'), 'a, line 3: over the limit'],
  [holding('<ChannelData Compression="CountedZeroes">1 0</ChannelData>'), 'without the length of its run'],
  [holding('<ChannelData Compression="Zip">1</ChannelData>'), 'the compression "Zip" is not known'],
  [holding('<ChannelData>1\n2\nx</ChannelData>'), 'a, line 5: "x" is not a count'],
  [holding(`<LiveTime>soon</LiveTime>${DATA}`), '"soon" is not a duration'],
  [holding('<a>'.repeat(5000) + '</a>'.repeat(5000)), /nested/i],
  [holding(`<a>${DATA}`), 'a, line 3: the XML is damaged'],
  [holding(DATA).slice(0, -45), 'a, line 3: the XML stops before its closing tag'],
  [holding(DATA).replace('\n', '\n<!DOCTYPE a [<!ENTITY b "c">]>'), 'a, line 2: the XML declares entities'],
  [holding(''), 'has no spectrum'],
  ['<html><p>1</p></html>', 'but not N42'],
])('refusal %#', async (xml, complaint) => {
  await expect(open(xml)).rejects.toThrow(complaint);
});

const deviating = (energies, offsets) =>
  first(
    holding(`<EnergyCalibration><CoefficientValues>0 2</CoefficientValues><EnergyValues>${energies}</EnergyValues>
    <EnergyDeviationValues>${offsets}</EnergyDeviationValues></EnergyCalibration>${DATA}`),
  );

test('deviation pairs correct the energies, and survive export and conversion', async () => {
  const spectrum = await deviating('60 662 1460', '2 -10 4');
  const { calibration } = spectrum.axes[0];
  // The polynomial alone puts those lines at 58, 672 and 1456 keV. Beyond the ends, the nearest offset holds.
  expect([10, 29, 336, 728, 1000].map((channel) => energyAt(calibration, channel))).toEqual(
    [22, 60, 662, 1460, 2004].map((kev) => expect.closeTo(kev, 9)),
  );
  expect(fromExternal(toExternal(spectrum), 'a').axes).toEqual(spectrum.axes);
  const again = await first(encodeForeign([spectrum], 'N42', 'a').content);
  expect(again.axes[0].calibration.deviations).toEqual(calibration.deviations);
  expect(encodeForeign([spectrum], 'ORTEC', 'a').lost).toContain('deviation pairs');
});

test.each([
  ['60 662', '1'],
  ['60 70', '0 50'],
  ['60 x', '1 2'],
])('the pairs %s and %s are left out, with a comment', async (energies, offsets) => {
  const { axes, comments } = await deviating(energies, offsets);
  expect([axes[0].calibration.deviations, comments]).toEqual([undefined, [expect.stringContaining('are not applied')]]);
});
