import { expect, test } from 'vitest';
import { ortecSpe } from '../../../src/spectra/formats/ortec-spe.js';

const read = (text: string) => ortecSpe.read(text, 'a.Spe')[0]!;
const DATA = '$DATA:\n0 2\n7\n8\n9\n';

test('sections come in any order, and unknown ones are passed over', () => {
  const text =
    '$ODD:\n1 2 x\n$DATA:\n10 14\n1 2 3\n\n 4\t5\n$MEAS_TIM:\n9.5 10\n$SPEC_ID:\nCo\x1b-60\n$DATE_MEA:\n01-02-2020 03:04:05';
  expect(read(text)).toMatchObject({
    title: 'Co-60',
    axes: [{ first: 10, calibration: null }],
    counts: Float64Array.of(1, 2, 3, 4, 5),
    liveTimeS: 9.5,
    realTimeS: 10,
    measured: '01-02-2020 03:04:05',
  });
});

test('what is missing, empty or a stock phrase is unknown', () => {
  const text = `$SPEC_ID:\nNo sample description was entered.\n$MEAS_TIM:\n${DATA}$MCA_CAL:\n`;
  expect(read(text)).toMatchObject({ title: null, liveTimeS: null, realTimeS: null, axes: [{ calibration: null }] });
});

test.each([
  ['$ENER_FIT:\n1 2\n$MCA_CAL:\n3\n5.0E-001 2.5E+000 1.0E-009 keV', [0.5, 2.5, 1e-9]],
  ['$MCA_CAL:\n2\n5.0E-001 2.5E+000', [0.5, 2.5]],
  ['$ENER_FIT:\n1 2', [1, 2]],
  ['$ENER_FIT:\n1 2\n$MCA_CAL:\n2\n0 0', [1, 2]],
  ['$MCA_CAL:\n%2\n1 2', [1, 2]],
  ['$MCA_CAL:\n% 2\n1 2', [1, 2]],
  ['$MCA_CAL:\n5\n1 2 3 4 5', [1, 2, 3, 4, 5]],
  ['$MCA_CAL:\n2\n0,5 2,5E-001', [0.5, 0.25]],
  ['$MCA_CAL:\n2\n0.5 0.25 MeV', [500, 250]],
  ['$MCA_CAL:\n3\n0 0 0 keV', null],
  ['$ENER_FIT:\n0 1\n$MCA_CAL:\n3\n0 1 0', null],
])('the calibration %j is %j', (sections, calibration) => {
  expect(read(DATA + sections).axes[0].calibration?.coefficients ?? null).toEqual(calibration);
});

test.each([
  ['$SPEC_ID:\nx\n', 'a.Spe has no $DATA section'],
  ['$DATA:\n', 'a.Spe, line 1: $DATA does not give its first and last channel'],
  ['$DATA:\n0 3\n1\n2\n', 'a.Spe, line 4: the counts stop after 2 of 4 channels'],
  ['$DATA:\n0 1\n1\n\n2x\n', 'a.Spe, line 5: "2x" is not a count'],
  ['$DATA:\n0 1\n1\n1,234\n', 'line 4: "1,234" is not a count'],
  ['$DATA:\n0 0\n1e999\n', 'line 3: "1e999" is not a count'],
  [`${DATA}10\n`, 'line 6: "10" follows the 3 counts'],
  ['$DATA:\n5 4\n', 'line 2: the last channel, 4, comes before the first, 5'],
  ['$DATA:\n0 99999999999\n', 'line 2: channel 99999999999 is beyond the limit of 1048575'],
  [DATA + DATA, 'line 6: a second $DATA section'],
  [`$MEAS_TIM:\n10\n${DATA}`, 'line 2: $MEAS_TIM needs a live time and a real time'],
  [`$MEAS_TIM:\n-1 1\n${DATA}`, 'line 2: a time of -1 s'],
  [`${DATA}$MCA_CAL:\n3\n1 2`, 'line 8: the calibration stops after 2 of 3 coefficients'],
  [`${DATA}$MCA_CAL:\n2\n1 2 3`, 'line 8: "3" follows the 2 coefficients'],
  [`${DATA}$MCA_CAL:\n4000000000\n`, 'line 7: 4000000000 coefficients are over the limit'],
  [`${DATA}$MCA_CAL:\n2\n1.0E-001 1.8`, 'line 8: the file stops inside a coefficient'],
  [`${DATA}$MCA_CAL:\n2\n1.0E-001 1.8E-00`, 'line 8: the file stops inside a coefficient'],
])('%j is refused: %s', (text, complaint) => {
  expect(() => read(text)).toThrow(complaint);
});
