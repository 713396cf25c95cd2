import { expect, it } from 'vitest';
import { polynomial } from '../../../src/spectra/calibration.js';
import { newSpectrum } from '../../../src/spectra/spectrum.js';
import { directoryOf, hotMatrix } from '../../support/matrix.js';
import { login } from '../database/session.js';

const inKev = (spectrum) => ({
  ...spectrum,
  axes: spectrum.axes.map((axis) => ({ ...axis, calibration: polynomial([0, 2]) })),
});

/** 2 keV a channel, with a ridge at y = 100 whose standard deviation is 1.5 channels. */
function ridge() {
  const countAt = (y) => 20 + Math.round(500 * Math.exp(-(((y - 100) / 1.5) ** 2) / 2));
  return inKev(
    newSpectrum(
      new Uint32Array(200 * 200).map((_, index) => countAt(Math.floor(index / 200))),
      [200, 200],
    ),
  );
}

const session = async (items) => login(await directoryOf(items));

it('GATE puts two standard deviations each way on the peak near an energy', async () => {
  const { run } = await session({ 'gg.spec2': ridge() });
  expect((await run('GATE 201 gg')).title).toBe('Slice of gg onto x, y=97-103, less background');
  expect((await run('GATE 199keV background=NONE')).title).toBe('Slice of gg onto x, y=97-103');
  expect((await run('GATE 300')).message).toMatch(/^Gate 29\d.0-30\d.0 keV .* No peak stands out in it$/);
  await expect(run('GATE 900')).rejects.toThrow('900 keV is outside gg');
});

it('SLICE takes a bare range as a gate, on y of a matrix or on the axis of a projection', async () => {
  const { run } = await session({ 'gg.spec2': ridge() });
  expect((await run('OPEN gg', 'SLICE 20-24keV')).title).toBe('Slice of gg onto x, y=10-12');
  expect((await run('SLICE gg')).message).toContain('press Y');
  expect((await run('SLICE 5-6')).title).toBe('Slice of gg onto y, x=5-6');
});

it('INTEGRATE sums a rectangle, the polygons of a box, or a whole matrix', async () => {
  const { run } = await session({ 'gg.spec2': hotMatrix() });
  const hot = {
    channels: 9,
    area: [909, Math.sqrt(909)],
    centroid: [
      [200, expect.any(Number)],
      [700, expect.any(Number)],
    ],
  };
  expect(await run('INTEGRATE gg x=199-201 y=1398-1402keV')).toMatchObject(hot);
  expect(await run('OPEN gg', 'WINDOW ADD 199,699 201,701', 'INTEGRATE')).toMatchObject(hot);
  expect((await run('INTEGRATE gg')).area[0]).toBe(1e6 + 900 + 450 + 150);
  await expect(run('INTEGRATE gg x=2000-2001')).rejects.toThrow('holds no channel');
});

it('FIT gives no figures for a spike of one channel, and says when channels may have been meant as keV', async () => {
  const counts = new Uint32Array(400).map((_, channel) => (channel === 50 ? 1000 : 100 + ((channel * 7) % 11) - 5));
  const { run } = await session({ 'spike.spec1': inKev(newSpectrum(counts)) });
  for (const options of ['', 'peaks=50']) {
    const [peak] = (await run(`FIT spike 30-70 ${options}`)).peaks;
    expect([peak.trouble, peak.area[1]]).toEqual(['it is one channel wide, so use INTEGRATE', Infinity]);
  }
  await expect(run('FIT spike 90-130')).rejects.toThrow('channels 90-130 (180-260 keV). For energies write 90-130keV');
});

it('SAVEFIT saves the curve of a formula', async () => {
  const { run } = await session({ 'line.spec1': newSpectrum(new Uint32Array(20).map((_, x) => 100 + 10 * x)) });
  await run('CURVEFIT line "a+b*x" range=5-15 start=a:90,b:9', 'SAVEFIT curve');
  expect((await run('COUNTS curve 4-6')).counts).toEqual([0, expect.closeTo(150, 3), expect.closeTo(160, 3)]);
});
