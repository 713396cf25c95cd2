import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { groupBy, sumOf } from '../../../src/common/collections.js';
import { addressName } from '../../../src/sort/address.js';
import { FIELD_SHIFT } from '../../../src/sort/hits/hit-buffer.js';
import { describeWithShared, sharedFile } from '../../support/shared.js';
import { readBytes, readPath } from './reading.js';

const hitsOf = (lines: string[]) => lines.map((line) => line.split(' ').map(Number) as [number, number, number]);
const tally = (values: number[]) =>
  [...groupBy(values, (value) => value)].map(([value, { length }]) => [value, length] as const);

describeWithShared('the public list-mode files', () => {
  const expectedOf = (name: string) => JSON.parse(readFileSync(sharedFile('listmode', 'expected.json'), 'utf8'))[name];

  test.each(['compass_test_data.BIN', 'sample_Ba-133.Lis', 'sample3.7V.Lis'])(
    '%s has the hits that others read',
    (name) => {
      const expected = expectedOf(name);
      const { reader, lines, skipped } = readPath(sharedFile('listmode', name));
      const hits = hitsOf(lines);
      const nameOf = (address: number) => (name.endsWith('.Lis') ? String(address) : addressName(address));
      const shown = (hit?: [number, number, number]) => (hit ? [nameOf(hit[0]), hit[1], hit[2]] : null);
      const channels = [...groupBy(hits, ([address]) => nameOf(address))].map(([address, own]) => {
        const energies = own.map(([, energy]) => energy);
        const [min_energy, max_energy] = [Math.min, Math.max].map((pick) => energies.reduce((a, b) => pick(a, b)));
        const times = { first_time: own[0]![2], last_time: own.at(-1)![2] };
        return [address, { hits: own.length, sum_energy: sumOf(energies), min_energy, max_energy, ...times }];
      });
      expect(skipped).toEqual([]);
      expect(Object.fromEntries(channels)).toEqual(expected.channels);
      expect(expected).toMatchObject({
        ...{ bytes: reader!.bytesRead, format: reader!.format.replace(' 2', ' v2'), hits: hits.length },
        time_unit: { 1: 'ps', 200_000: '200 ns' }[reader!.tickPs],
        ...{ first_hit: shown(hits[0]), last_hit: shown(hits.at(-1)) },
        steps_back_in_time: hits.filter(([, , time], index) => time < (hits[index - 1]?.[2] ?? 0)).length,
      });
      const commonest = tally(hits.map(([, energy]) => energy)).sort(([, a], [, b]) => b - a);
      if (expected.commonest_channels) expect(commonest.slice(0, 3)).toEqual(expected.commonest_channels);
    },
  );

  test('the CoMPASS file has the short-gate energies and the flags, and is read without its header too', () => {
    const expected = expectedOf('compass_test_data.BIN');
    const bytes = readFileSync(sharedFile('listmode', 'compass_test_data.BIN'));
    const { lines } = readBytes(bytes, { fields: ['short', 'flags'] });
    const field = (index: number) =>
      hitsOf(lines).flatMap(([address, value]) => (address >>> FIELD_SHIFT === index ? [value] : []));
    expect(sumOf(field(1))).toBe(expected.sum_short);
    expect(Object.fromEntries(tally(field(2)).map(([flags, count]) => [`0x${flags.toString(16)}`, count]))).toEqual(
      expected.flags,
    );
    expect(readBytes(bytes.subarray(2), { fields: ['short', 'flags'] })).toMatchObject({ lines, skipped: [] });
  });

  // The dates are the header's days from 1899-12-30.
  test.each([
    ['sample_Ba-133.Lis', '2023-09-26 16:10:00'],
    ['sample3.7V.Lis', '2021-08-09 16:13:34'],
  ])('%s has the facts of its header, or the times of its clock words if the header has none', (name, measured) => {
    const expected = expectedOf(name);
    const bytes = readFileSync(sharedFile('listmode', name));
    const factsOf = (file: Buffer) => readBytes(file).reader!.facts;
    expect(factsOf(bytes)).toEqual({
      ...{
        measured,
        channels: expected.conversion_gain,
        realTimeS: expected.header_real_s,
        liveTimeS: expected.header_live_s,
      },
      calibration: {
        form: 'polynomial',
        coefficients: expected.calibration,
        covariance: null,
        unit: 'keV',
      },
    });
    const { realTimeS, liveTimeS } = factsOf(bytes.fill(0, 239, 247));
    expect(Math.floor(realTimeS! * 100 + 1e-6)).toBe(expected.last_real_10ms);
    expect(liveTimeS).toBeCloseTo(expected.last_live_10ms / 100, 6);
  });
});
