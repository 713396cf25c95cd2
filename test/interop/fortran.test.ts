import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { packageFile } from '../../src/common/package.js';
import { toExternal } from '../../src/spectra/external/index.js';
import { newSpectrum } from '../../src/spectra/spectrum.js';
import { ITEMS_BY_TYPE } from '../support/items.js';

const hasFortran = spawnSync('gfortran', ['--version']).status === 0;
if (!hasFortran) console.warn('Skipped, as gfortran is not installed: the Fortran 77 reader');

/** UTF-8 with a character for each byte. Half a surrogate pair has the three bytes that its number gives. */
function bytesOf(text) {
  const half = (code) => String.fromCharCode(0xe0 | (code >> 12), 0x80 | ((code >> 6) & 63), 0x80 | (code & 63));
  return [...text].map((c) => (c.isWellFormed() ? Buffer.from(c).toString('latin1') : half(c.charCodeAt(0)))).join('');
}

/** What egshow should list: exact text, or a name with numbers. */
function listingOf(item) {
  const text = (name, value) => (value === null ? [] : [`${name}: ${bytesOf(value)}\n`]);
  const word = (name, value, width) => [`${name}: ${bytesOf(value).padEnd(width).slice(0, width)}\n`];
  const numbers = (name, values) => (values ? [{ name, values: [...values] }] : []);
  const axis = ({ first, length, calibration }) => [
    numbers('channels', [first, first + length - 1]),
    word('calibration', calibration?.form ?? 'none', 12),
    word('unit', calibration?.unit ?? '', 16),
    numbers('coefficients', calibration?.coefficients ?? []),
  ];
  const column = ({ label, values, errors }) => [
    word('label', label ?? '', 40),
    numbers('values', values),
    numbers('minus', errors?.minus),
    numbers('plus', errors?.plus),
  ];
  const explicit = item.errors?.BYTES_PER_ELEMENT;
  const content = {
    spectrum: () => [
      numbers('times', [item.liveTimeS ?? -1, item.realTimeS ?? -1]),
      item.axes.map(axis),
      numbers('counts', item.counts),
      word('error-type', explicit ? `float${8 * explicit}` : (item.errors ?? 'none'), 8),
      numbers('errors', explicit && item.errors),
    ],
    scaler: () => numbers('value', [item.value]),
    graph: () => [item.x, item.y].map(column),
    map: () => [item.x, item.y, item.z].map(column),
    note: () => text('text', item.text),
    window1d: () => item.gates.map(({ first, last, background }) => numbers('gate', [first, last, +background])),
    window2d: () => item.polygons.map((polygon) => numbers('polygon', polygon.flat())),
  }[item.type]();
  const comments = item.comments.map((comment) => text('comment', comment));
  return [word('type', item.type, 8), text('title', item.title), comments, content].flat(Infinity);
}

function expectListing(output, item) {
  let rest = output;
  for (const entry of listingOf(item)) {
    if (typeof entry === 'string') {
      expect(rest.slice(0, entry.length)).toBe(entry);
      rest = rest.slice(entry.length);
    } else {
      const [all, name, values] = /^(\w+):\n((?: .*\n)*)/.exec(rest);
      expect({ name, values: (values.match(/\S+/g) ?? []).map(Number) }).toEqual(entry);
      rest = rest.slice(all.length);
    }
  }
  expect(rest).toBe('');
}

describe.skipIf(!hasFortran)('the Fortran 77 reader', () => {
  let directory;
  beforeAll(() => {
    directory = mkdtempSync(join(tmpdir(), 'egam-test-'));
    const sources = ['egshow.f', 'egread.f'].map((name) => packageFile('config', 'fortran', name));
    // Fortran 95 is the oldest standard that gfortran checks, and holds all of 77 that these files use.
    execFileSync('gfortran', ['-std=f95', '-pedantic', '-fsyntax-only', ...sources], { stdio: 'pipe' });
    const flags = ['-std=legacy', '-Wall', '-Wextra', '-Werror', '-fimplicit-none', '-fcheck=all'];
    execFileSync('gfortran', [...flags, '-o', join(directory, 'egshow'), ...sources], { stdio: 'pipe' });
  });
  afterAll(() => rmSync(directory, { recursive: true, force: true }));
  const show = (input) => spawnSync(join(directory, 'egshow'), { input, encoding: 'latin1' });

  test.each(Object.entries(ITEMS_BY_TYPE))('reads a %s to the last bit', (type, items) => {
    const property = fc.property(items, fc.boolean(), (item, padded) => {
      const text = toExternal(item);
      const { status, stdout, stderr } = show(padded ? text.replace(/.+/g, (line) => `${line.padEnd(80)}\r`) : text);
      expect(status, stdout + stderr).toBe(0);
      expectListing(stdout, item);
    });
    fc.assert(property, { seed: 77, numRuns: type === 'spectrum' ? 60 : 20 });
  });

  test('passes over the points of an efficiency and the widths of an axis', () => {
    const plain = newSpectrum(Uint32Array.of(5, 6, 7));
    const points = Array.from({ length: 20 }, (_, index) => [100 + index, 0.01, 0.001, 0]);
    const curve = { against: 'energy', covariance: null, scaleError: 0, form: 'spline', knots: [1, 2], values: [0, 1] };
    const [fitted, gated] = [{ efficiency: { ...curve, points } }, { widths: [[1, 2]] }];
    for (const details of [fitted, gated, { ...fitted, ...gated }]) {
      const text = toExternal({ ...plain, axes: [{ ...plain.axes[0], ...details }] });
      expectListing(show(text).stdout, plain);
      expect(show(text.replace(/'END'.*\n/, '')).stdout).toContain('cut short');
    }
  });

  test('reports a cut file, a later version and an array that is too small', () => {
    const gates = (length) => Array.from({ length }, () => ({ first: 1, last: 2, background: false }));
    const window = (length) => toExternal({ type: 'window1d', title: null, comments: [], gates: gates(length) });
    for (const [input, complaint] of [
      [window(100).slice(0, 300), 'cut short'],
      [window(1).replace(/'END'.*\n/, ''), 'cut short'],
      [window(1).replace("' 1 '", "' 2 '"), 'another version'],
      [window(1001), 'too small'],
    ])
      expect(show(input)).toMatchObject({ status: 1, stdout: expect.stringContaining(complaint) });
  });
});
