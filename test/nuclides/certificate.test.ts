import { expect, it } from 'vitest';
import { dateText, readingsOfDate, unixMsOf } from '../../src/common/dates.js';
import { parseCertificate } from '../../src/nuclides/certificate.js';

const read = (text) =>
  parseCertificate(text, 'c.csv').map(({ nuclide, amount, energyKev, error, reference }) => [
    ...[nuclide, Number(amount.toPrecision(9)), energyKev],
    ...[error && Number(error.toPrecision(9)), dateText(reference)],
  ]);

it.each([
  'nuclide,activity_bq,error_percent,reference_time\nCo-60,3700,1.5,2020-03-04T12:00\n',
  'Certificate 1234, issued 2020\n\nIsotope;Ref. date;Activity (kBq);Uncertainty (%, k=2)\n;;;\nCo-60;04.03.2020 12:00;3,7;3\n',
  '"NUCLIDE"\t"ACTIVITY"\t"UNIT"\t"ERROR"\t"DATE"\t"TIME"\nCo-60\t0.1\tµCi\t1.5%\t4 Mar 2020\t12:00 PM\n',
  '# Reference date: March 4, 2020 12:00\nnuclide,half-life (d),activity,error (Bq)\nCo-60,1925,3.7 kBq,55.5\n',
  'nuclide activity_bq error_percent reference_time\nCo-60 3700 1.5 2020/03/04 12:00:00\n',
  'nuclide,activity_bq,error_percent,reference_time\nCo-60,"3,700",1.5,04-Mar-20 12:00\n',
])('reads the same source from %j', (text) => {
  expect(read(text)).toEqual([['Co-60', 3700, undefined, 0.015, '2020-03-04 12:00:00']]);
});

it('reads gammas a second, with a nuclide and a date that are written once', () => {
  const text =
    'Nuclide,Energy (MeV),Gammas per second,Error %,Reference\nCo-60,1.173,3794,0.8,2001-05-01T12:00Z\n,1.333,3797,0.8,\n';
  expect(read(text)).toEqual([
    ['Co-60', 3794, 1173, 0.008, '2001-05-01 12:00:00 UTC'],
    ['Co-60', 3797, 1333, 0.008, '2001-05-01 12:00:00 UTC'],
  ]);
});

it('takes the order of day and month from a date that shows it', () => {
  expect(read('nuclide,activity_bq,date\nCo-60,1,03/04/2020\nCs-137,1,03/24/2020').map((row) => row[4])).toEqual([
    '2020-03-04 00:00:00',
    '2020-03-24 00:00:00',
  ]);
});

it.each([
  ['nuclide,activity_bq,date\nCo-60,3700,03/04/2020', /line 2: "03\/04\/2020" could have its day or its month first/],
  ['nuclide,activity_bq,date\nCo-60,3700,2020-02-30', /is not a date/],
  ['nuclide,activity_bq\nCo-60,3700', /no reference time/],
  ['nuclide,activity,date\nCo-60,3700,2020-03-04', /has no unit/],
  ['nuclide,activity (Bq/g),date\nCo-60,3700,2020-03-04', /whole source/],
  ['nuclide,activity_bq,error,date\nCo-60,3700,2,2020-03-04', /could be in percent or not/],
  ['nuclide;activity_bq;date\nCo-60;3,700;2020-03-04', /could be 3700 or 3.700/],
  ['nuclide,activity_bq,date\nCo-60,3,700,2020-03-04', /more cells than the header/],
  ['nuclide,activity_bq,date\nCo-60,0,2020-03-04', /above zero/],
  ['nuclide,gammas_per_s,date\nCo-60,3700,2020-03-04', /energy_kev/],
  ['Co-60,3700,2020-03-04', /needs a header/],
])('refuses %j', (text, why) => expect(() => read(text)).toThrow(why));

it('puts a time with no zone in the local one', () => {
  const utc = (text) => new Date(unixMsOf(readingsOfDate(text)[0], 'Europe/Berlin')).toISOString();
  expect(['2020-07-01 12:00', '2020-07-01T12:00-0330', '2020-07-01 12:00 UTC'].map(utc)).toEqual([
    '2020-07-01T10:00:00.000Z',
    '2020-07-01T15:30:00.000Z',
    '2020-07-01T12:00:00.000Z',
  ]);
});
