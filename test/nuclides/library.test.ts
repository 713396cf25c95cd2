import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { decaySchemeOf } from '../../src/nuclides/cascades.js';
import { chainOf, linesWithProgeny } from '../../src/nuclides/chains.js';
import { nuclideNamed, standardLines } from '../../src/nuclides/line-table.js';
import { withLines } from '../../src/nuclides/lines.js';
import { usualNuclides } from '../../src/nuclides/occurrence.js';
import { parseLines } from '../../src/nuclides/read-lines.js';
import { describeWithShared, sharedFile } from '../support/shared.js';

const near = (lines, kev, within = 1) => lines.filter(({ energyKev }) => Math.abs(energyKev[0] - kev) < within);
const percentAt = (lines, kev) => near(lines, kev).map(({ intensity }) => Math.round(100 * intensity[0]));
const withOwn = (text) => withLines(standardLines(), parseLines(text, 'mine'));

it('knows a nuclide however it is spelled', () => {
  const names = ['eu152', '152Eu', '54Mn', '99mTc', 'AG-110M'].map((name) => nuclideNamed(name).name);
  expect(names).toEqual(['Eu-152', 'Eu-152', 'Mn-54', 'Tc-99m', 'Ag-110m']);
  expect(() => nuclideNamed('Co-59')).toThrow(/nearest that it has are .*Co-58.*Co-60/);
});

it.each([
  'Ac-228 911.2 25.8 # the strongest\n',
  'My lines\n\nIsotope;Intensity (%);E (MeV)\nAc-228;25,8;0,9112\n',
  '"nuclide","energy","intensity"\n"Ac-228","911.2","25.8"',
])("reads a user's lines: %j", (text) => {
  const lines = [{ energyKev: [expect.closeTo(911.2, 9), 0], intensity: [0.258, 0] }];
  expect(parseLines(text, 'mine')).toEqual([{ name: 'Ac-228', halfLifeDays: null, lines }]);
});

it.each([
  ['Ac-228 911.2 25.8\nAc-228 lots 3', /line 2/],
  ['Ac-228 911.2 0.1 25.8', /name them in a header/],
  ['# egam-lines 2\nAc-228 911.2', /newer egam/],
  ['nothing here', /has no lines/],
])('refuses %j', (text, why) => expect(() => parseLines(text, 'mine')).toThrow(why));

it("adds a user's lines to a nuclide, and replaces those that it has, even if they are rounded", () => {
  const { lines } = nuclideNamed('Co-60', withOwn('60Co 1173.24 99\n60Co 1333 98\n60Co 1332 0.01'));
  expect(lines.map(({ energyKev }) => energyKev[0])).toEqual([1173.24, 1332, 1333]);
});

it('gives intensities per decay of the nuclide named, and those of a chain per decay of its head', () => {
  expect(percentAt(nuclideNamed('Tl-208').lines, 583.2)).toEqual([85]);
  expect(percentAt(linesWithProgeny(nuclideNamed('Th-228')), 583.2)).toEqual([31]);
  expect(near(nuclideNamed('Ra-226').lines, 609.3)).toEqual([]);
  expect(percentAt(linesWithProgeny(nuclideNamed('Ra-226')), 609.3)).toEqual([45]);
  expect(percentAt(linesWithProgeny(nuclideNamed('Ru-106')), 621.9)).toEqual([10]);
});

it("does not count a line twice that a user's table gives to the head of its chain", () => {
  const table = withOwn('Ra-226 609.3 46');
  expect(percentAt(linesWithProgeny(nuclideNamed('Ra-226', table), table), 609.3)).toEqual([46]);
});

it('follows a chain as far as its members can be taken to be in equilibrium', () => {
  const names = (head, days) => chainOf(nuclideNamed(head), undefined, days).map(({ nuclide }) => nuclide.name);
  expect(names('Ra-226')).not.toContain('Pb-210');
  expect(names('U-238', Infinity)).toEqual(expect.arrayContaining(['Pa-234m', 'Ra-226', 'Bi-214', 'Pb-210']));
  expect(names('Zr-95')).toEqual(['Zr-95']);
  // Transient equilibrium: 12.75 d over 12.75 d less 1.679 d.
  expect(chainOf(nuclideNamed('Ba-140'))[1].ratio).toBeCloseTo(1.152, 2);
});

it('has lines for each of the usual nuclides', () => {
  expect(usualNuclides().filter(({ lines }) => lines.length === 0)).toEqual([]);
});

describeWithShared('the library', () => {
  const rowsOf = (...path) =>
    readFileSync(sharedFile('lines', ...path), 'utf8')
      .split('\n')
      .filter((row) => row && !row.startsWith('#'))
      .slice(1)
      .map((row) => row.split('\t'));

  it("has the IAEA's figures, per decay of the nuclide that emits them", () => {
    for (const [label, , , ...figures] of rowsOf('iaea-gamma-standards.tsv')) {
      const [name, [kev, , intensity]] = [label.split('/')[0], figures.map(Number)];
      const found = near(linesWithProgeny(nuclideNamed(name === 'Tl-208' ? 'Th-228' : name)), kev, 0.001);
      expect([name, kev, found.map((line) => line.intensity[0] / intensity)]).toEqual([
        name,
        kev,
        [expect.closeTo(name === 'Tl-208' ? 1.01 : 1, name === 'Tl-208' ? 1 : 2)],
      ]);
    }
  });

  it("has each of ENSDF's lines, or the IAEA's in its place", () => {
    const lacking = rowsOf('ensdf', 'lines.tsv').filter(
      ([name, kev, , percent]) =>
        !near(nuclideNamed(name).lines, Number(kev), 0.12).some(
          ({ intensity, isStandard, energyKev }) =>
            isStandard || energyKev[0] === 511 || Math.abs((100 * intensity[0]) / Number(percent) - 1) < 1e-9,
        ),
    );
    expect(lacking).toEqual([]);
  });

  it('has every transition', () => {
    const rows = rowsOf('ensdf', 'cascades.tsv');
    const names = [...new Set(rows.map(([name]) => name))];
    expect(names.flatMap((name) => decaySchemeOf(name).transitions.map(({ energyKev }) => energyKev))).toEqual(
      names.flatMap((name) => rows.filter(([own]) => own === name).map((row) => Number(row[4]))),
    );
  });
});
