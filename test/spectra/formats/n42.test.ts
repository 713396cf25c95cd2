import { expect, test } from 'vitest';
import { energyAt } from '../../../src/spectra/calibration.js';
import { fromExternal, toExternal } from '../../../src/spectra/external/index.js';
import { encodeForeign } from '../../support/formats.js';
import { coefficientsOf, first, n42Of2006, open } from './samples.js';

const DATA = '<ChannelData>1 2 3 4</ChannelData>';
const calibration = (attributes, terms, model = 'Polynomial') =>
  `<Calibration ${attributes}><Equation Model="${model}"><Coefficients>${terms}</Coefficients></Equation></Calibration>`;
const holding = (content) => n42Of2006(`<Spectrum>${content}</Spectrum>`);

// An equation gives a channel's lower edge, so a + b x + c x^2 has the centres a + b/2 + c/4 + (b + c) x + c x^2.
test.each([
  [calibration('Type="FWHM"', '9 9') + calibration('Type="Energy"', '1 2 4'), [3, 6, 4]],
  [calibration('EnergyUnits="MeV"', '0.5 0.25'), [625, 250]],
  [calibration('', '0 1 0'), null],
  [calibration('', '1 400 16', 'FullRangeFraction'), [51.25, 101, 1]],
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
  expect(items.map((item) => coefficientsOf(item))).toEqual([[5, 4], [2, 2], null]);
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
  ['<html><p>1</p></html>', 'but neither N42'],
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
  expect([10, 29, 336, 728, 1000].map((edge) => energyAt(calibration, edge - 0.5))).toEqual(
    [22, 60, 662, 1460, 2004].map((kev) => expect.closeTo(kev, 9)),
  );
  expect(fromExternal(toExternal(spectrum), 'a').axes).toEqual(spectrum.axes);
  const again = await first(encodeForeign([spectrum], 'N42', 'a').content);
  expect(again.axes[0].calibration.deviations).toEqual(calibration.deviations);
  expect((await first(encodeForeign([spectrum], 'ORTEC', 'a').content)).axes).toEqual(spectrum.axes);
});

test('the curve between pairs is straight at the lowest and level at the highest', async () => {
  // With one piece, that is 1.5 t - 0.5 t^3 of the way up.
  const { calibration } = (await deviating('0 1016', '0 16')).axes[0];
  expect(energyAt(calibration, 249.5)).toBeCloseTo(500 + 16 * (0.75 - 0.0625), 9);
});

test("the 2006 edition's pairs go to the detector that they name", async () => {
  const pairs = (detector, offset) =>
    `<d:NonlinearityCorrection Detector="${detector}"><d:Deviation>0 0</d:Deviation><d:Deviation>662 ${offset}</d:Deviation></d:NonlinearityCorrection>`;
  const spectra = ['A', 'B', 'C'].map((name) => `<Spectrum Detector="${name}">${DATA}</Spectrum>`);
  const instrument = `<InstrumentInformation>${pairs('B', 5)}${pairs('A', -20)}</InstrumentInformation>`;
  const { items } = await open(n42Of2006(instrument + spectra.join(''), calibration('', '0 2')));
  expect(items.map(({ axes }) => energyAt(axes[0].calibration, 499.5))).toEqual([980, 1005, 1000]);
});

test('boundaries that no polynomial follows are kept as they are', async () => {
  const { calibration: table } = (await first(holding(calibration('', '0 1 2 10 50', 'LowerChannelEdge') + DATA)))
    .axes[0];
  expect([0, 1, 2, 3].map((channel) => energyAt(table, channel))).toEqual(
    [0.5, 1.5, 6, 30].map((kev) => expect.closeTo(kev, 9)),
  );
});

test('a file that release 1.0.0 wrote still gives the energies that it was written with', async () => {
  const xml = `<RadInstrumentData><RadInstrumentDataCreatorName>egam</RadInstrumentDataCreatorName>
    <EnergyCalibration id="c"><CoefficientValues>1 2 0</CoefficientValues></EnergyCalibration>
    <Spectrum energyCalibrationReference="c">${DATA}</Spectrum></RadInstrumentData>`;
  expect(coefficientsOf(await first(xml))).toEqual([1, 2, 0]);
});

test.each([
  ['60 662', '1'],
  ['60 70', '0 50'],
  ['60 x', '1 2'],
])('the pairs %s and %s leave the spectrum uncalibrated, and not wrong', async (energies, offsets) => {
  const { axes, comments } = await deviating(energies, offsets);
  expect([axes[0].calibration, comments]).toEqual([null, [expect.stringContaining('do not give a rising curve')]]);
});
