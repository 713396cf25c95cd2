import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { decaySchemeOf } from '../../src/nuclides/cascades.js';
import { cellsByNuclide } from '../../src/nuclides/data-file.js';
import { readAgs } from '../../src/nuclides/scheme/ags/read.js';
import { agsText, lostInAgs } from '../../src/nuclides/scheme/ags/write.js';
import { decayOf } from '../../src/nuclides/scheme/decay.js';
import { readScheme } from '../../src/nuclides/scheme/read.js';
import { resolved, revised } from '../../src/nuclides/scheme/resolved.js';
import { energyFrom, figureFrom } from '../../src/nuclides/scheme/values.js';
import { checkScheme } from '../../src/nuclides/scheme/verify.js';
import { schemeText } from '../../src/nuclides/scheme/write.js';
import { describeWithShared, sharedFile } from '../support/shared.js';

const read = (text) => readScheme(text.replaceAll(' | ', '\n'), 'a').scheme;

const FULL = `egam-scheme 1
# Of the whole
title Run \\#7
parent 60Co 5+ 5.27 y EC+beta+
nuclide 152mEu
x = 1500

# Above a band
band one  # beside it
level 0 0+ stable fed 12.5(3)
level 121.78(3) (15/2-) K=7/2 1.40(1) ns tentative
# Above a gamma
gamma 121.8±10.25 -0.07(3) M1+E2 alpha=1.2e-3(2) delta=-0.3(1) from 121.78 to 0@one

band the second
level 0 2+
level 0 3+
level 204(2)+x
gamma ? <3 from 204+x to 0@#2:2

# At the end
`;

describe('the text', () => {
  test('is written as it was read, remarks and all', () => expect(schemeText(read(FULL))).toBe(FULL));

  test('gives a calculation indexes and numbers, and takes its results', () => {
    const scheme = read('level 0 | level 100(2) 3 ns | gamma 100.0(5) 40(4) alpha = 0.50(2)');
    expect(resolved(scheme)).toMatchObject({
      levels: [
        { feeding: [0], leaving: [] },
        { kev: 100, errorKev: 2, halfLifeS: expect.closeTo(3e-9, 15), leaving: [0] },
      ],
      transitions: [{ from: 1, to: 0, errorKev: 0.5, intensity: 40, intensityError: 4, alpha: 0.5, alphaError: 0.02 }],
    });
    const fitted = revised(scheme, {
      level: (_, index) => (index === 1 ? { energy: energyFrom(100.12345, 0.0456) } : {}),
      transition: () => ({ intensity: figureFrom(41.234, 1.23) }),
    });
    expect(schemeText(fitted)).toContain(
      'level 100.123(46) 3 ns\ngamma 100.0(5) 41.2(12) alpha=0.50(2) from 100.123 to 0',
    );
  });
});

describe('.ags', () => {
  const PLACED = `nuclide 163Hf | band yrast | position 600 600 | level 0 13/2+ K=11/2 | level 204.6(1) (17/2)+ tentative
    band b | position 1400 300 | level 900 21/2(-) | level 1000 | label 900 2000 gls=textHeight:170 {u163}Hf
    gamma 204.6(1) 15.0(5) M1+E2 alpha=0.27 delta=-0.3(1) tentative | gamma 695.4 from 900 to 204.6`;
  const text = agsText(read(PLACED));
  const lineWith = (part) => text.split('\n').find((line) => line.includes(part));

  test('has its fields in the columns where gls looks for them', () => {
    expect(text.split('\n')[5]).toBe(' ASCII GLS file format version 1.0');
    expect(text.split('\n')[7]).toMatch(/^ +72 +4 +2 +2 +1 /);
    // The spin is the 8 characters after the error, and K the next 6.
    expect(lineWith('13/2').slice(20, 39)).toBe('0.000   13/2+  11/2');
    expect(lineWith('17/2')).toMatch(/ 1 +1 +1 +0 &$/);
    expect(lineWith('yrast').slice(6, 14)).toBe('   yrast');
    expect(lineWith('15.0000').slice(20, 31)).toBe('0.100   M 1');
    expect(lineWith('Hf  ').slice(7, 55)).toBe(`${'{u163}Hf'.padEnd(40)}       8`);
  });

  test('gives back what it can hold, and names what it cannot', () => {
    expect(schemeText(readAgs(text, 'a').scheme).replace('element 72\n', '')).toBe(schemeText(read(PLACED)));
    expect(lostInAgs(read(PLACED))).toEqual([]);
    expect(lostInAgs(read(FULL))).toEqual(
      expect.arrayContaining(['half-lives', 'unknown energies such as x', 'remarks']),
    );
  });

  test.each([
    [text.slice(0, text.indexOf('** Gamma')), /Expected a gamma ray, but the file ends/],
    [text.replace('M 1     2', 'M 1     9'), /line 29: There is no level 9/],
    [text.replace('204.600', '204,600'), /line 17: Expected a level/],
    [`${text}  3 more`, /more here than/],
    ['level 0', /not a RadWare level scheme/],
  ])('refusal %#', (damaged, message) => expect(() => readAgs(damaged, 'a')).toThrow(message));
});

describeWithShared("RadWare's own example", () => {
  test('a round trip keeps every figure', () => {
    const original = readFileSync(sharedFile('spectra', 'radware-ags', 'demo.ags'), 'utf8');
    const again = agsText(read(schemeText(readAgs(original, 'demo').scheme)));
    /** Each record as its figures, with the records that it refers to in place of their numbers. */
    const records = (ags) => {
      const rows = ags
        .replace(/&\n\+\+/g, '')
        .split('\n')
        .slice(6)
        .filter((line) => /^ +\d/.test(line));
      const all = rows.map((row) =>
        row
          .trim()
          .split(/ +/)
          .map((word) => (Number.isNaN(Number(word)) ? word : Number(word))),
      );
      const [levels, bands, gammas] = [all.slice(3, 168), all.slice(168, 186), all.slice(186)];
      const level = (number) => levels[number - 1].with(5, bands[levels[number - 1][5] - 1].slice(1)).slice(1);
      // The tip of an arrow that gls places by itself is not read.
      const gamma = (row) =>
        row
          .with(5, level(row[5]))
          .with(6, level(row[6]))
          .with(16, row[15] && row[16])
          .slice(1);
      return [all.slice(0, 3), ...levels.map((row) => level(row[0])), ...gammas.map(gamma)].map(String).sort();
    };
    expect(records(original)).toHaveLength(1 + 165 + 180);
    expect(records(again)).toEqual(records(original));
  });
});

describe('the check', () => {
  const middle = (lower, upper) =>
    checkScheme(read(`level 0 | level 100 | level 300 | gamma 100 ${lower} | gamma 200 ${upper}`)).balances[1];

  test('adds conversion, and errors in quadrature', () =>
    // 40 x 2.5 leaves, with 2 x 2.5 and 40 x 0.3 as errors, whose hypotenuse is 13.
    expect(middle('40(2) alpha=1.5(3)', '55.0')).toMatchObject({
      out: [100, 13],
      side_feeding: [45, 13],
      verdict: 'side feeding',
    }));

  test.each([
    ['50(3)', '64(4)', 'balanced'],
    ['50(3)', '66(4)', 'more in than out'],
    ['50(3) alpha=0.3', '66(4)', 'balanced'],
    ['50', '51', 'balanced'],
    ['50', '52', 'more in than out'],
    ['<50', '90', 'intensity missing'],
    ['50', '', 'intensity missing'],
  ])('%s out and %s in is %s', (lower, upper, verdict) => expect(middle(lower, upper).verdict).toBe(verdict));

  test('a level with no way out is a fault, unless it is the head of its band', () =>
    expect(
      checkScheme(read('level 0 | level 100 | level 300 | gamma 200 9 | gamma 300 5')).balances.map(
        (row) => row.verdict,
      ),
    ).toEqual(['band head', 'more in than out', 'side feeding']));

  test('an energy sum has the recoil', () => {
    // 6000 squared over 2 times 16 times 931494 is 1.208 keV.
    const [sum] = checkScheme(read('nuclide 16O | level 0 | level 6001.21(1) | gamma 6000.00(1)')).energies;
    expect(sum).toMatchObject({ recoil_kev: expect.closeTo(1.208, 3), is_fault: false });
    expect(sum.difference[0]).toBeCloseTo(-0.002, 3);
  });
});

describe('decay schemes', () => {
  test('Eu-152 goes mostly to Sm-152, and its 444 keV transition is not the whole line', () => {
    const { scheme, daughter, others } = decayOf('152Eu', 2.5);
    expect([daughter, others]).toEqual(['Sm-152', ['Gd-152']]);
    expect(scheme.transitions.map(({ energy }) => Math.round(energy.kev))).toEqual([
      122, 245, 964, 1086, 867, 1112, 444, 1408,
    ]);
    expect(scheme.transitions[6].intensity.value).toBeCloseTo(2.83, 1);
  });

  test('every tenth nuclide of the library gives a file that reads back', () => {
    const names = [...cellsByNuclide('cascades.gz').keys()].filter(
      (name, index) => index % 10 === 0 && decaySchemeOf(name).transitions.length > 0,
    );
    expect(names.length).toBeGreaterThan(80);
    for (const name of names) {
      const text = schemeText(decayOf(name, 0.05).scheme);
      expect(schemeText(read(text)), name).toBe(text);
    }
  });
});
