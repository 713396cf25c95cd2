import { expect, test } from 'vitest';
import type { ArrayConfig } from '../../../src/autofill/config/array.js';
import { describeChanges } from '../../../src/autofill/config/changes.js';
import { compileSource } from '../../../src/autofill/config/compile.js';
import { packageFile } from '../../../src/common/package.js';

const EGAM2 = compileSource(packageFile('config', 'egam2.src'));

function changesBy(edit: (array: ArrayConfig) => unknown) {
  const after = structuredClone(EGAM2);
  edit(after);
  return describeChanges(EGAM2, after);
}

test('a new date is no change', () => {
  expect(changesBy((array) => (array.date = 'tomorrow'))).toEqual([]);
});

test('the same change at many positions is one line', () => {
  const lines = changesBy(({ detectors }) => {
    for (const detector of detectors.slice(0, 15)) detector.maxFillS = 480;
    for (const detector of detectors.slice(12, 18)) detector.presets = [];
    detectors[19]!.maxFillS = 480;
  });
  expect(lines).toEqual([
    '1-15,20: timeout 600 s -> 480 s',
    '13-15: presets 08:00 20:00 -> none',
    '16-18: presets 08:30 20:30 -> none',
  ]);
});

test('removed positions come before added and changed ones', () => {
  const lines = changesBy(({ detectors }) => {
    detectors[0]!.valve.channel = 9;
    detectors[59]!.position = 70;
    detectors.splice(3, 3);
  });
  expect(lines).toEqual(['4-6,60: removed', '70: added on manifold L, not present', '1: valve 0400/0 -> 0400/9']);
});

test('the rest of the plant is named as on the screen', () => {
  const lines = changesBy((array) => {
    array.refillDelayMin = 0;
    for (const manifold of array.manifolds.slice(0, 3)) manifold.maxPurgeS = 200;
    array.dewars.pop();
    array.exhaustValves[3]!.channel = 28;
  });
  expect(lines).toEqual([
    'refill delay 10 min -> none',
    'manifolds A-C: purge timeout 300 s -> 200 s',
    'dewar 2: removed',
    'exhaust valve 3: channel 1000/27 -> 1000/28',
  ]);
});

test('no field of a detector, manifold or dewar changes unseen', () => {
  for (const list of ['detectors', 'manifolds', 'dewars'] as const) {
    const other = { ...EGAM2[list].at(-1), referenceMv: 1, maxFillS: 1, maxPurgeS: 1, closureDelayS: 1 };
    for (const field of Object.keys(EGAM2[list][0]!)) {
      const lines = changesBy((array) => Reflect.set(array[list][0]!, field, Reflect.get(other, field)));
      expect(lines, `${list} ${field}`).not.toEqual([]);
    }
  }
});
