import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { DEFAULT_SETTINGS } from '../../../src/autofill/config/settings.js';
import { packageFile } from '../../../src/common/package.js';
import { edited, errorOf, problemsOf, SAMPLE } from './sample.js';

const problem = (line: number, words: string) => expect.stringMatching(new RegExp(`^rig.src:${line}: .*${words}`));

describe('one mistake gives one problem, at its line', () => {
  test.each([
    ["Anne's test rig", 'x'.repeat(33), 1, 'name is longer than 32'],
    ['1 May 2027', 'x'.repeat(25), 2, 'date is longer than 24'],
    ['09:15', 'x'.repeat(13), 3, 'time is longer than 12'],
    ['09:15\n', '', 1, 'heading .* too few'],
    ['\n5\n', '\n-5\n', 4, 'refill delay must be 0 to 1440 min, not -5'],
    ['5\n2\n', '5\n3\n', 5, 'number of dewars is 3, but the list has 2'],
    ['5\n2\n', '5\n1\n', 5, 'number of dewars is 1, but the list has 2'],
    ['"North"', 'North', 6, 'takes the rest of its line'],
    ['"North" 0x4000', '"North" ADC', 6, 'defined macro, not "ADC"'],
    ['0x4000 20', '0x14000 20', 6, 'up to 0xFFFF'],
    ['0x4000 20', '0x4000 0x14', 6, 'whole number, not "0x14"'],
    ['\n3\n', '\n4\n', 8, 'number of detectors is 4, but the list has 3'],
    ['\n3\n', '\n2\n', 8, 'number of detectors is 2, but the list has 3'],
    ['\n3\n', '\nthree\n', 8, 'number of detectors must be a whole number'],
    ['\n3\n', '\n', 8, 'number of detectors is missing'],
    ['"Planar"', '"Planar', 9, 'no closing quote'],
    ['"Planar" 7', '"Planar" 73', 9, 'position must be 1 to 72, not 73'],
    ['"Planar" 7', '"Planar" 0', 9, 'position must be 1 to 72, not 0'],
    ['"Spare" 72', '"Spare" 7', 11, 'position 7 is already used at rig.src:9'],
    ['7 1 -100', '7 2 -100', 9, 'presence flag must be 0 or 1'],
    ['-150', '-1001', 10, 'reference voltage must be -1000 to 500 mV'],
    ['480', '0', 10, 'fill time must be 1 to 3600 s'],
    ['480', '48O', 10, 'whole number, not "48O"'],
    ['-150 480 20', 'LIMTS', 10, 'not "LIMTS"'],
    ['600 30 20', '600 20', 9, 'missing or extra before 99 99'],
    ['20 00 08', '24 00 08', 9, 'hour .* 0 to 23'],
    ['08 05', '08 60', 9, 'minute .* 0 to 59'],
    ['08 05', '08:05', 9, 'HH MM.*"08:05"'],
    ['08 05', '20 00', 9, 'preset 20 00 is given twice'],
    ['08 05', '1 0 2 0 3 0 4 0 5 0 6 0', 9, 'at most 6 preset times'],
    ['08 05', '88 88', 9, '88 88 cannot be mixed'],
    ['08 05 99 99', '08 05', 9, 'then 99 99'],
    ['0x2000 1 0 1', '0x2000 1 2 1', 10, 'no manifold 2'],
    ['0x2000 1 0 1', '0x2000 1 0 2', 10, 'no exhaust valve 2'],
    ['0x2000 1 0 1', '0x2000 1 0', 10, 'detector has 1 field too few'],
    ['0x2000 1 0 1', '0x2000 1 0 1 1', 10, 'detector has 1 field too many'],
    ['0x2000 2 1 1', '0x2000 2 1', 11, 'detector has 1 field too few'],
    ['0x0400 2 ', '0x0400 0 ', 11, '0400/0 is used by both the valve of position 72 and the valve of position 7'],
    ['0x4000 0 ', '0x0400 30 ', 9, 'sensor of position 7 needs an adc card, but 0400 is a relay card'],
    ['1 1\n2\n', '1 1\n13\n', 12, 'number of manifolds must be 0 to 12'],
    ['1 1\n2\n', '1 1\n1\n', 12, 'number of manifolds is 1, but the list has 2'],
    ['1 1\n2\n', '1 1\n3\n', 12, 'number of manifolds is 3, but the list has 2'],
    ['300 15 0', '3601 15 0', 13, 'purge time must be 1 to 3600 s'],
    ['300 15 0', '300 15', 13, 'manifold has 1 field too few'],
    ['15 1\n2\n', '15 1\n5\n', 15, 'number of exhaust valves must be 0 to 4'],
    ['0x0400 21\n', '', 16, 'ends after 1 of 2 exhaust valves'],
    ['2\n0x0400 20\n0x0400 21\n', '', 14, 'ends before the number of exhaust valves'],
    ['0x0400 21\n', '0x0400 21\nthe end', 18, '"the" comes after the end'],
  ])('%j typed as %j', (from, to, line, words) => {
    expect(problemsOf(edited([from, to]))).toEqual([problem(line, words)]);
  });

  test('an empty file', () => {
    expect(problemsOf('')).toEqual([problem(1, 'ends before the heading')]);
  });
});

test('damaged records and wrong counts do not hide the problems after them', () => {
  const text = edited(['5\n2\n', '5\n3\n'], ['600 30 20', '600 20'], ['480', '0'], ['0x0400 21', '0x0400 12']);
  expect(errorOf(text).problems.map(({ line }) => line)).toEqual([5, 9, 10, 17]);
});

test('with any one macro of egam2.src undefined, every problem names that macro', () => {
  const text = readFileSync(packageFile('config', 'egam2.src'), 'utf8');
  for (const [definition, name] of text.matchAll(/^#define (?!KEEP)(\w+).*/gm)) {
    const unrelated = problemsOf(text.replace(definition, '')).filter((line) => !line.includes(`"${name}`));
    expect.soft(unrelated, name).toEqual([]);
  }
});

test('the message gives ten problems and counts the rest', () => {
  const { message, problems } = errorOf(
    SAMPLE.replaceAll('0x0400', 'RELAY').replaceAll('0x2000', 'BIAS').replace('480', '0'),
  );
  expect(problems).toHaveLength(13);
  expect(message).toMatch(/^(rig\.src:\d+: [^;\n]+; ){10}and 3 more$/);
});

describe('against the site file', () => {
  test('its channels count as used', () => {
    const settings = {
      ...DEFAULT_SETTINGS,
      manualKeys: [{ card: 0x2000, channel: 2 }],
      dewarInhibit: { card: 0x0400, channel: 21 },
      pt100s: [{ card: 0x4000, channel: 20, position: 7, kelvinPerMv: 1, kelvinAtZeroMv: 0 }],
    };
    expect(problemsOf(SAMPLE, { settings })).toEqual([
      problem(6, 'dewar "North" and the PT100 of position 7'),
      problem(11, 'input of position 72 and manual key 1'),
      problem(17, 'exhaust valve 1 and the dewar inhibit'),
    ]);
  });

  test('the dewar inhibit cannot be on an adc card', () => {
    const settings = { ...DEFAULT_SETTINGS, dewarInhibit: { card: 0x4000, channel: 31 } };
    expect(errorOf(SAMPLE, { settings }).message).toMatch(/^site.toml: the dewar inhibit needs a relay card or an/);
  });

  test('its valid range bounds the reference', () => {
    const validMv: [number, number] = [-120, 0];
    expect(problemsOf(SAMPLE, { settings: { ...DEFAULT_SETTINGS, validMv } })).toEqual([problem(10, '-120 to 0 mV')]);
  });

  test('a card that it lacks or has as another kind is reported once', () => {
    const cards = new Map([[0x0400, 'relay'] as const, [0x2000, 'relay'] as const]);
    expect(problemsOf(SAMPLE, { cards })).toEqual([
      problem(6, 'site file has no card 4000'),
      problem(9, 'needs an input card, as do 2 more, but 2000 is a relay card in the site file'),
    ]);
  });
});

describe('lines are those of the original source', () => {
  test('after comments and continuations', () => {
    const text = edited(['"Coaxial" 2 1', '/* a\nb */ "Coaxial" \\\n2 \\ \n7']);
    expect(problemsOf(text)).toEqual([problem(13, 'presence flag')]);
  });

  test('in an included file', () => {
    const text = edited(['"South" 0x4000 21', '#include "parts/a.h"'], ['480', '0']);
    const others = { 'parts/a.h': '#include "b.h"', 'parts/b.h': '\n\n"South" 0x4000 x' };
    expect(problemsOf(text, {}, others)).toEqual([expect.stringMatching(/^parts\/b.h:3: /), problem(10, 'fill time')]);
  });

  test('in the arguments of a call that spans lines', () => {
    const text = `#define SWAP(a, b) b a\n${edited(['480 20', 'SWAP(20,\n0)'])}`;
    expect(problemsOf(text)).toEqual([problem(12, 'fill time')]);
  });

  test('a slip in a macro is told once, with where it is defined', () => {
    const text = `#define FILL 6000\n#define TIMES FILL 30\n${SAMPLE.replaceAll('600 30', 'TIMES')}`;
    expect(problemsOf(text)).toEqual([problem(11, 'not 6000 \\(from FILL at rig.src:1, and 1 more use\\)')]);
  });

  test('a bad call is told once, and reading goes on', () => {
    const text = `#define PAIR(a, b) a b\n${edited(['480 20', 'PAIR(480)'], ['"Spare" 72', '"Spare" 73'])}`;
    expect(problemsOf(text)).toEqual([problem(11, 'PAIR takes 2 arguments, not 1'), problem(12, 'position')]);
  });
});
