import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Box } from '../../../src/commands/spectra/box.js';
import { contains } from '../../../src/spectra/spectrum.js';
import { spectrumOf, spiked } from '../../spectra/spectra.js';

test('zooming keeps the middle, or centres on the marker, and stops at 8 channels', () => {
  const box = new Box('a', spectrumOf(spiked(1024, 1)));
  box.zoom(2);
  expect(box.shown).toEqual({ first: 256, last: 767 });
  box.mark(300);
  for (let press = 0; press < 20; press++) box.zoom(2);
  expect(box.shown).toEqual({ first: 297, last: 304 });
});

test('the marker lands on a one-channel spike, and reaches both ends', () => {
  const box = new Box('a', spectrumOf(spiked(16384, 1, { 12345: 9, 16383: 2 })));
  const walk = (direction: 1 | -1) =>
    Array.from({ length: 80 }, () => {
      box.stepMarker(direction);
      return box.reading?.channel;
    });
  expect(walk(1)).toEqual(expect.arrayContaining([12345, 16383]));
  expect(walk(-1)).toEqual(expect.arrayContaining([12345, 0]));
});

test('the reading allows for a first channel that is not 0', () => {
  const box = new Box('a', spectrumOf([5, 6, 7], { firstChannel: 100, calibration: [1, 2] }));
  box.mark(101);
  box.stepMarker(1);
  expect(box.reading).toEqual({ channel: 102, energyKev: 205, counts: 7 });
});

test('a calibration that turns back is not used as an axis', () => {
  expect(new Box('a', spectrumOf(spiked(200, 1), { calibration: [0, 2, -0.01] })).calibration).toBeNull();
});

test('the view stays within the spectrum, and the marker within the view', () => {
  const moves = fc.array(fc.tuple(fc.constantFrom('zoom', 'pan', 'stepMarker'), fc.constantFrom(-1, 1)), {
    size: 'medium',
  });
  const holds = fc.property(fc.integer({ min: 1, max: 600 }), fc.nat(50), moves, (channels, firstChannel, all) => {
    const box = new Box('a', spectrumOf(spiked(channels, 1), { firstChannel }));
    return all.every(([move, way]) => {
      if (move === 'zoom') box.zoom(2 ** way);
      else box[move](way);
      const { whole, shown, reading } = box;
      return (
        contains(whole, shown.first) && contains(whole, shown.last) && contains(shown, reading?.channel ?? shown.last)
      );
    });
  });
  fc.assert(holds, { seed: 1 });
});
