import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { Random } from '../../src/common/random.js';
import { decodeText } from '../../src/common/text-file.js';
import { readScheme } from '../../src/figures/scheme/index.js';
import { decaySchemeOf } from '../../src/nuclides/cascades.js';
import { BAND_KEV, rotor } from '../../src/sort/generator/emitters.js';

const read = (text) => readScheme(text.replaceAll(' | ', '\n'), 'a.scheme');
const shipped = (name) => readScheme(readFileSync(`config/figures/${name}.scheme`, 'utf8'), name);
const ends = (text) => read(text).scheme.transitions.map(({ from, to }) => [from.line, to.line]);
const BAND = 'level 0 0+ | level 121.8 2+ | level 366.5 4+';

describe('reading', () => {
  test.each([
    ['level 1180.2(3) (15/2-) 45 ns', { energy: { kev: 1180.2, errorKev: expect.closeTo(0.3) }, spin: '(15/2-)' }],
    ['LEVEL 2+ 121.8 keV T1/2 = 1.40(1) ns', { energy: { kev: 121.8 }, spin: '2+', halfLife: { text: '1.40(1) ns' } }],
    ['level 100 +- 2, (2+, 3−), 3us  # new', { energy: { errorKev: 2 }, spin: '(2+,3-)', halfLife: { seconds: 3e-6 } }],
    ['level 204 + X J+2', { energy: { kev: 204, base: 'x' }, spin: 'J+2', tentative: false }],
    ['level (y+204) 3(-)', { energy: { kev: 204, base: 'y' }, spin: '3(-)', tentative: true }],
    ['level 0 5+ 5.27 y', { energy: { base: '' }, halfLife: { text: '5.27 y' } }],
    ['level\t900?\t2\tfed 12 %', { spin: '2', fed: '12', tentative: true }],
  ])('%s', (text, level) => expect(read(text).scheme.levels[0]).toMatchObject(level));

  test.each(['', 'from 366.5 to 121.8', 'from 4+', 'to 122', '4+ -> 2+', '366→122 E2', '366.5 121.8', '4+ to 2+'])(
    'gamma 244.7 50 %s',
    (rest) => {
      const { scheme, warnings } = read(`${BAND} | gamma 244.7 50 ${rest}`);
      expect(scheme.transitions).toMatchObject([{ intensity: { value: 50 }, from: { line: 3 }, to: { line: 2 } }]);
      expect(warnings).toEqual([]);
    },
  );

  test.each(['152Sm', 'Sm-152', 'SM152', '^{152}Sm'])('nuclide %s', (name) =>
    expect(read(`nuclide ${name} | level 0`).scheme.nuclide).toEqual({ name: '^{152}Sm', mass: 152 }),
  );

  test('a shared spin is settled by the energy, and then by the band', () => {
    const bands = `${BAND} | band | level 800 2+ | level 1000 4+`;
    expect(ends(`${bands} | gamma 878.2 from 4+ to 2+ | gamma 210 from 4+ to 2+`)).toEqual([
      [6, 2],
      [6, 5],
    ]);
  });

  test('a file from Notepad reads the same', () => {
    const text = readFileSync('config/figures/co60.scheme', 'utf8');
    const saved = Buffer.from(`\ufeff${text.replaceAll('\n', ' \r\n')}`, 'utf16le');
    expect(readScheme(decodeText(saved), 'co60')).toEqual(shipped('co60'));
  });

  test.each([
    ['egam-scheme 2', /line 1: .*version "2"/],
    ['# nothing', /a.scheme has no levels/],
    ['level 0 | levl 5', /line 2: .*not "levl"/],
    ['level 121,8 2+', /line 1: "121,8" has a comma/],
    ['level -5', /line 1: Expected the level's energy/],
    ['level 1 MeV', /line 1: .*not "MeV"/],
    ['level 1e9', /line 1: .*energies are in keV/],
    ['level 5 (2+', /line 1: .*not "\(2\+"/],
    ['band a | band b | level 0', /line 2: The band before/],
    ['level 0 | band b', /"b", has no levels/],
    ['title a | title b', /line 2: The title is given twice/],
    [`${BAND} | gamma 500`, /line 4: No two levels are 500 keV apart/],
    [`${BAND} | gamma 100 from 6+`, /line 4: No level has .*"6\+"/],
    [`${BAND} | gamma 100 from 2+ to 2+`, /line 4: .*same level/],
    [`${BAND} | gamma 244.7 366.5 121.8`, /line 4: Expected an intensity and then/],
    [`${BAND} | gamma ? from 4+`, /line 4: .*unknown energy needs/],
    ['level 0 | level 100 | level 200 | gamma 100', /line 4: .*"from 100 to 0".* or "from 200 to 100"/],
    ['level 1 | '.repeat(2001), /line 2001: .*at most 2000 levels/],
    [`title ${'a'.repeat(200)}`, /line 1: .*200 characters/],
    ['\n'.repeat(21_000), /more than 20000 lines/],
    ['\x1b[2Jlevel 0', /not "\[2Jlevel"/],
  ])('refusal %#', (text, message) => expect(() => read(text)).toThrow(message));
});

describe('warnings', () => {
  const warned = (upper, gamma, head = '') =>
    read(`${head} | level 0 | level ${upper} | gamma ${gamma} from ${parseFloat(upper)} to 0`).warnings;

  test('a mismatch gives its line, its size and the tolerance', () =>
    expect(warned('100.0', '100.4')).toEqual([
      'a.scheme line 4: 100.4 keV does not match the 100 keV from 100.0 to 0: it is 0.4 out, and the tolerance is 0.1',
    ]));

  test.each([
    ['100', '101', '102'],
    ['100.0', '100.1', '100.2'],
    // 3 times the hypotenuse of 0.3 and 0.4 is 1.5.
    ['100.0(3)', '101.5(4)', '101.6(4)'],
  ])('a level at %s allows %s and not %s', (level, good, bad) => {
    expect(warned(level, good)).toEqual([]);
    expect(warned(level, bad)).toHaveLength(1);
  });

  test('recoil depends on the mass, and only lowers the energy', () => {
    // 6000 squared over 2 times 16 times 931494 is 1.208 keV.
    expect(warned('6000.00', '5998.80', 'nuclide 16O')).toEqual([]);
    expect(warned('6000.00', '5998.77', 'nuclide 16O')).toHaveLength(1);
    expect(warned('6000.00', '6001.20', 'nuclide 16O')).toHaveLength(1);
    expect(warned('6000.00', '5998.80', 'nuclide 208Pb')).toHaveLength(1);
  });

  test.each([
    ['gamma 245.5', /line 4: 245.5 keV does not match the 244.7 keV/],
    ['gamma 244.7 from 2+ to 4+', /line 4: .*goes upward/],
    ['gamma 244.7 | gamma 244.7 3', /line 5: .*given twice, first on line 4/],
    ['level 121.8 2+', /line 4: .*already on line 2/],
    ['level 900 fed 3', /line 4: .*without a "parent"/],
  ])('%s', (text, message) => expect(read(`${BAND} | ${text}`).warnings).toEqual([expect.stringMatching(message)]));

  test('the first link places an unknown, and the others are checked against it', () => {
    const links = 'gamma 500.0 from x to 4+ | gamma 744.7 from x to 2+ | gamma 605.0 from x+100 to 4+';
    const text = `${BAND} | band | level x | level x+100 | ${links}`;
    expect(read(text).scheme.unknownsKev.x).toBe(866.5);
    expect(read(text).warnings).toEqual([expect.stringMatching(/line 9: 605.0 keV does not match the 600 keV/)]);
    expect(read(`${text} | x = 2000`).scheme.unknownsKev.x).toBe(2000);
  });
});

describe('the shipped schemes', () => {
  test("the demo band has the generator's energies and feeding", () => {
    const { scheme, warnings } = shipped('demo-band');
    const [random, emitter, recoils] = [new Random(1), rotor(), 200_000];
    const counts = BAND_KEV.map(() => 0);
    for (let each = 0; each < recoils; each++) for (const kev of emitter.decay(random)) counts[BAND_KEV.indexOf(kev)]++;
    expect(warnings).toEqual([]);
    expect(scheme.transitions.map(({ energy }) => energy.text)).toEqual(BAND_KEV.map((kev) => kev.toFixed(1)));
    // The standard error is at most 0.11 percent.
    scheme.transitions.forEach(({ intensity }, index) =>
      expect(intensity.value).toBeCloseTo((100 * counts[index]) / recoils, 0),
    );
  });

  test.each([
    ['co60', 'Co-60'],
    ['eu152', 'Eu-152'],
  ])('%s agrees with the table of cascades', (name, nuclide) => {
    const { scheme, warnings } = shipped(name);
    expect(warnings).toEqual([]);
    const isNear = (kev, { energy }) => Math.abs(kev - energy.kev) <= 0.05;
    for (const transition of scheme.transitions) {
      const known = decaySchemeOf(nuclide).transitions.find(
        (each) => isNear(each.energyKev, transition) && isNear(each.fromKev, transition.from),
      );
      expect(transition.intensity.value / 100 / known.intensity).toBeCloseTo(1, 2);
      expect(transition.alpha.value).toBe(known.alpha);
    }
  });
});
