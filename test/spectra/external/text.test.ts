import { createHash } from 'node:crypto';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { UserError } from '../../../src/common/errors.js';
import { fromExternal, isExternal, toExternal } from '../../../src/spectra/external/index.js';
import { anyItem, ITEMS_BY_TYPE } from '../../support/items.js';

const RUNS = { seed: 1992, numRuns: 100 };
const read = (text) => fromExternal(text, 'ge1.ext');

// Written from the layout in docs/external.md.
const SPECTRUM = `'EGAM-EXTERNAL' 1 'spectrum'
'TITLE' 1
19 'Bob%27s %CE%B3 ray '
'COMMENTS' 0
'LIVE-TIME' 1
59.5
'REAL-TIME' -1
'MEASURED' -1
'AXES' 1
'CHANNELS' 2
-1 2
'CALIBRATION' 'polynomial'
'UNIT' 1
3 'keV'
'COEFFICIENTS' 2
-0.0 0.5
'COVARIANCE' -1
'EFFICIENCY' 'none'
'PARTITIONS' 0
'COUNT-TYPE' 'int16'
'COUNTS' 4
3 1 4 15
'ERROR-TYPE' 'counting'
`;
const unchecked = (records) => `${records}'END' 'none'\n`;

test('the documented layout is what is read and written', () => {
  const calibration = { form: 'polynomial', coefficients: [-0, 0.5], covariance: null, unit: 'keV' };
  const item = {
    type: 'spectrum',
    title: "Bob's γ ray ",
    comments: [],
    axes: [{ first: -1, length: 4, calibration, efficiency: null }],
    counts: Int16Array.of(3, 1, 4, 15),
    errors: 'counting',
    liveTimeS: 59.5,
    realTimeS: null,
    measured: null,
    partitions: [],
  };
  expect(read(unchecked(SPECTRUM))).toStrictEqual(item);
  expect(read(unchecked(SPECTRUM.replace('59.5', '  0.595D+02')))).toStrictEqual(item);
  const checksum = createHash('sha256').update(SPECTRUM).digest('hex').slice(0, 16);
  expect(toExternal(item)).toBe(`${SPECTRUM}'END' '${checksum}'\n`);
});

test.each(Object.entries(ITEMS_BY_TYPE))('a %s comes back exactly from short printable records', (_, items) => {
  const property = fc.property(items, (item) => {
    const text = toExternal(item);
    expect(text).toMatch(/^([ -~]{1,80}\n)+$/);
    expect(read(text)).toStrictEqual(item);
  });
  fc.assert(property, RUNS);
});

test.each([
  ['CRLF', (text) => text.replaceAll('\n', '\r\n')],
  ['CR', (text) => text.replaceAll('\n', '\r')],
  ['a BOM', (text) => `\ufeff${text}`],
  ['padding', (text) => text.replace(/.+/g, (record) => record.padEnd(80))],
  ['fixed-length records', (text) => text.replace(/(.+)\n/g, (_, record) => record.padEnd(80))],
  ['stripping', (text) => text.replace(/ +$/gm, '').trimEnd()],
  ['blank records', (text) => `\n${text.replaceAll('\n', '\n\n')}`],
])('an item survives %s', (_, change) => {
  const property = fc.property(anyItem, (item) => {
    const text = change(toExternal(item));
    expect(isExternal(text)).toBe(true);
    expect(read(text)).toStrictEqual(item);
  });
  fc.assert(property, { ...RUNS, numRuns: 20 });
});

test('other text is not taken for an external item', () => {
  for (const text of ['', '1 2 3', '$SPEC_ID:\nEGAM-EXTERNAL']) expect(isExternal(text)).toBe(false);
});

describe('refusals', () => {
  test.each([
    ["' 1 'spectrum'", "' 2 'cube'", /line 1: .*version 2.*later egam/],
    ["'spectrum'", "'cube'", /line 1: expected 'spectrum', .* not "'cube'"/],
    ["19 'Bob", "18 'Bob", /line 3: .*19 characters, not 18/],
    ['%CE', '%FF', /line 3: .*escape/],
    ['Bob', 'B\x1bb', /line 3: .*not printable/],
    ["'COMMENTS' 0", "'COMMENTS' 4000000000", /line 4: .*cannot hold 4000000000/],
    ["'AXES' 1", "'AXES' -1", /line 9: 'AXES' cannot be absent/],
    ['-1 2\n', '2 -1\n', /line 11: 2 to -1 is not a range/],
    ['-1 2\n', '0 9999999999\n', /line 18: .*over the limit/],
    ["'COUNTS' 4", "'COUNTS' 5", /line 21: .*should be 4, not 5/],
    ['4 15', '4 1x', /line 22: "1x" is not a number \(value 4 of 4/],
    ['4 15', '4 15 9', /line 22: .*more than its 4/],
    ['4 15', '4 32768', /line 22: 32768 .*int16/],
    ['4 15', '4 1.5', /line 22: 1.5 .*int16/],
    ['4 15', '4 -15', /line 23: negative counts/],
    ["'PARTITIONS' 0", "'PARTITIONS' 1\n'NAME' 1\n1 'a'\n'RANGES' 2\n0 3", /line 28: .*partition a does not lie/],
    ['59.5', '1e999', /line 6: 1e999 .*float64/],
    ['4 15', `4 ${' '.repeat(80)}15`, /line 22: .*longer than 80/],
  ])('%j as %j', (good, bad, cause) => {
    expect(() => read(unchecked(SPECTRUM.replace(good, bad)))).toThrow(new RegExp(`^ge1.ext, ${cause.source}`));
  });

  test('a size that the file cannot hold is refused where it is claimed', () => {
    const huge = SPECTRUM.replace('-1 2\n', '1 60000000\n').replace("'COUNTS' 4", "'COUNTS' 60000000");
    expect(() => read(unchecked(huge))).toThrow(/line 21: the file is cut short/);
  });

  test('too many points are neither written nor read', () => {
    const x = { label: null, values: Array(2 ** 22 + 1).fill(0), errors: null };
    expect(() => toExternal({ type: 'graph', title: null, comments: [], x, y: x })).toThrow('over 4194304 values');
    const text = SPECTRUM.replace("'COMMENTS' 0", "'COMMENTS' 4194305") + '\n'.repeat(2 ** 23);
    expect(() => read(text)).toThrow(/line 4: .*over 4194304 values/);
  });

  test('a changed digit, a second item, and a cut at any byte', () => {
    const text = toExternal(read(unchecked(SPECTRUM)));
    expect(() => read(text.replace('4 15', '4 16'))).toThrow(/line 24: the checksum does not match/);
    expect(() => read(text + text)).toThrow(/line 25: there is more after 'END'/);
    for (let length = 0; length < text.length - 1; length++)
      expect(() => read(text.slice(0, length))).toThrow(/^ge1.ext, line \d+: /);
  });

  const edit = fc.tuple(fc.nat(), fc.nat(3), fc.constantFrom(..."09-.e'% \n\0é", '', '99999999999', '-1', '\n\n'));
  test.each([true, false])('mutants are refused or read rightly (checksum: %s)', (checked) => {
    const property = fc.property(anyItem, fc.array(edit, { minLength: 20, maxLength: 20 }), (item, edits) => {
      const text = checked ? toExternal(item) : unchecked(toExternal(item).replace(/'END' '\w+'\n$/, ''));
      for (const [place, removed, inserted] of edits) {
        const at = place % text.length;
        let found;
        try {
          found = read(text.slice(0, at) + inserted + text.slice(at + removed));
        } catch (error) {
          expect(error).toBeInstanceOf(UserError);
          expect(error.message).toMatch(/^ge1.ext, line \d+: \P{Cc}+$/u);
          continue;
        }
        expect(found).toStrictEqual(checked ? item : read(toExternal(found)));
      }
    });
    fc.assert(property, RUNS);
  });
});
