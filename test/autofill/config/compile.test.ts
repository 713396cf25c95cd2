import { describe, expect, test } from 'vitest';
import { compileSource } from '../../../src/autofill/config/compile.js';
import { DEFAULT_SETTINGS } from '../../../src/autofill/config/settings.js';
import { packageFile } from '../../../src/common/package.js';
import { describeWithShared, sharedFile } from '../../support/shared.js';
import { compileText, edited, SAMPLE } from './sample.js';

const adc = (channel: number) => ({ card: 0x4000, channel });
const relay = (channel: number) => ({ card: 0x0400, channel });
const range = (first: number, last: number) => Array.from({ length: last - first + 1 }, (_, index) => first + index);

describe('a correct source', () => {
  test('gives each field its meaning, with detectors and presets in order', () => {
    const array = compileText(SAMPLE);
    expect(array).toMatchObject({ name: "Anne's test rig", date: '1 May 2027', time: '09:15', refillDelayMin: 5 });
    expect(array.dewars[1]).toEqual({ name: 'South', sensor: adc(21) });
    expect(array.detectors.map(({ position, present, presets }) => [position, present, presets])).toEqual([
      [2, true, []],
      [7, true, [485, 1200]],
      [72, false, [720]],
    ]);
    expect(array.detectors[0]).toMatchObject({ info: 'Coaxial', referenceMv: -150, maxFillS: 480, closureDelayS: 20 });
    expect(array.detectors[0]).toMatchObject({ sensor: adc(1), valve: relay(1), bias: { card: 0x2000, channel: 1 } });
    expect(array.detectors[0]).toMatchObject({ manifold: 0, exhaust: 1 });
    const limits = { referenceMv: -90, maxPurgeS: 300, closureDelayS: 15 };
    expect(array.manifolds[1]).toEqual({ inlet: relay(12), outlet: relay(13), sensor: adc(11), ...limits, exhaust: 1 });
    expect(array.exhaustValves).toEqual([relay(20), relay(21)]);
  });

  test.each([
    ['cards without 0x', SAMPLE.replaceAll('0x0400', '400').replaceAll('0x', '')],
    ['text without quotes', SAMPLE.replace(/"(\w+)" /g, '$1  // remark\n')],
    ['one field a line', SAMPLE.replace(/ (?=[-\d])(?!2027)/g, '\n')],
    ['all on one line', SAMPLE.replace(/^(.*)\n(.*)\n(.*)/, '"$1" "$2" "$3"').replaceAll('\n', '\t')],
    ['curled quotes and a typeset minus', SAMPLE.replace(/"(\w+)"/g, '“$1”').replaceAll('-', '−')],
    ['a sign before a macro', `#define MV 150\n${edited(['-150', '-MV'])}`],
    ['macros that touch', `#define N(n) n\n${edited(['480 20', 'N(480)N(20)'])}`],
    ['UTF-16 from Windows', Buffer.from(`\ufeff${SAMPLE.replaceAll('\n', '\r\n')}`, 'utf16le')],
  ])('may be written with %s', (_, text) => {
    expect(compileText(text)).toEqual(compileText(SAMPLE));
  });

  test.each([
    [`Jo's 3" crystal, Al's too\n`, `Jo's 3" crystal, Al's too`],
    ['"a \\"b\\" // c"', 'a "b" // c'],
    ['12\n', '12'],
    ['"\x1b[2Jred"', '[2Jred'],
  ])('reads the text %j', (typed, info) => {
    expect(compileText(edited(['"Coaxial"', typed])).detectors[0]?.info).toBe(info);
  });

  test('may take its date and time from the preprocessor', () => {
    const { date, time } = compileText(edited(['1 May 2027', '__DATE__'], ['09:15', '__TIME__']));
    expect(`${date} ${time}`).toMatch(/^[A-Z][a-z]{2} [ \d]\d \d{4} \d\d:\d\d:\d\d$/);
  });

  test.each(['88 88', '88 88 99 99'])('%s keeps the presets of that position, if there are any', (keep) => {
    const text = edited(['20 00 08 05 99 99', keep], ['"Spare" 72', '"Spare" 71'], ['12 00 99 99', keep]);
    const presets = (options = {}) => compileText(text, options).detectors.map((detector) => detector.presets);
    expect(presets({ current: compileText(SAMPLE) })).toEqual([[], [485, 1200], []]);
    expect(presets()).toEqual([[], [], []]);
  });

  test('needs no exhaust valves, and then ignores their numbers', () => {
    expect(compileText(edited(['2\n0x0400 20\n0x0400 21', '0'], ['15 1', '15 9'])).exhaustValves).toEqual([]);
  });

  test.each([0x0400, 0x2000])('may have the dewar inhibit on card %d', (card) => {
    const settings = { ...DEFAULT_SETTINGS, dewarInhibit: { card, channel: 31 } };
    expect(compileText(SAMPLE, { settings }).detectors).toHaveLength(3);
  });
});

test('egam2.src describes Eurogam II on its eight cards', () => {
  const cards = new Map([
    ...[0x4000, 0x4400, 0x4800].map((card) => [card, 'adc'] as const),
    ...[0x0400, 0x0800, 0x1000].map((card) => [card, 'relay'] as const),
    ...[0x2000, 0x2400].map((card) => [card, 'input'] as const),
  ]);
  const manualKeys = [{ card: 0x2400, channel: 30 }];
  const settings = { ...DEFAULT_SETTINGS, manualKeys, dewarInhibit: { card: 0x2400, channel: 31 } };
  const array = compileSource(packageFile('config', 'egam2.src'), { settings, cards });
  const present = array.detectors.filter((detector) => detector.present);

  expect(present.map(({ position }) => position)).toEqual(range(1, 54));
  expect(present.filter(({ info }) => info.startsWith('Clover')).map(({ position }) => position)).toEqual(
    range(16, 39),
  );
  expect(present.map(({ manifold }) => manifold)).toEqual(range(0, 11).flatMap((m) => Array(m < 6 ? 5 : 4).fill(m)));
  expect(array.detectors.slice(54).map(({ manifold }) => manifold)).toEqual(range(6, 11));
  expect(array.manifolds.map(({ exhaust }) => exhaust)).toEqual([0, 0, 0, 1, 1, 1, 2, 2, 2, 3, 3, 3]);
  for (const { manifold, exhaust, presets } of array.detectors) {
    expect(exhaust).toBe(array.manifolds[manifold]?.exhaust);
    expect(presets).toEqual(manifold < 3 ? [480, 1200] : [510, 1230]);
  }
  const channels = JSON.stringify(array).match(/(?<="channel":)\d+/g) ?? [];
  expect(Math.max(...channels.map(Number))).toBe(31);
});

describeWithShared('the bench site', () => {
  test('compiles as it stands', () => {
    const array = compileSource(sharedFile('bench-site', 'bench.src'));
    expect(array.name).toBe('Bench stand');
    expect(array.detectors[2]).toMatchObject({ info: 'Clover 3', maxFillS: 6, valve: relay(2), manifold: 1 });
    expect(array.exhaustValves).toEqual([relay(12)]);
  });
});
