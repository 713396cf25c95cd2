import { expect, it } from 'vitest';
import { newSpectrum } from '../../../src/spectra/spectrum.js';
import { cascadeMatrix } from '../../support/coincidences.js';
import { directoryOf } from '../../support/matrix.js';
import { login } from '../database/session.js';

/** Two cascades that share the line at 100 keV. */
const { matrix } = cascadeMatrix(
  400,
  [
    { lines: [100, 150, 200], size: 1 },
    { lines: [100, 250, 300, 303], size: 1 },
  ],
  2e7,
);
const withAxes = (change) => ({ ...matrix, axes: matrix.axes.map((axis, index) => ({ ...axis, ...change(index) })) });

async function session(item = matrix) {
  const own = login(await directoryOf({ 'gg.spec2': item }));
  const { boxes } = own.context.workspace;
  const shown = () => boxes.current.current.item;
  const lines = () => [100, 150, 200, 250, 300].filter((kev) => shown().counts[kev] > 3e3);
  return { ...own, boxes, shown, lines };
}

it('gates on one line, on a sum, on what two have in common, and on a list', async () => {
  const { run, lines, shown, boxes } = await session();
  for (const [gate, wanted] of [
    ['150 gg', [100, 200]],
    ['150+250', [100, 200, 300]],
    ['150&250', [100]],
    ['148-152keV', [100, 200]],
    ['50', []],
  ]) {
    await run(`GATE ${String(gate)}`);
    expect(lines(), String(gate)).toEqual(wanted);
  }
  const { total } = await run('GATE 150+250');
  await run('GATELIST both 150+200', 'GATELIST both add=250 remove=200.0keV');
  expect((await run('GATELIST both')).gates).toEqual(['150', '250']);
  expect((await run('GATE @both+150')).total).toBe(total);
  expect(boxes.all).toHaveLength(1);
  const { first, last } = (await run('GATE 150 background=NONE')).windows[0].gates[0];
  const raw = [...shown().counts];
  await run(`SLICE gg y=${first}-${last}`);
  expect([...shown().counts]).toEqual(raw);
});

it('prints the range and names a contaminant, also when it saves', async () => {
  const { run } = await session();
  expect((await run('GATE 298-304keV gg out=g')).message).toMatch(
    /^Saved g.spec1. Gate 297.5-304.5 keV \(ch 298-304\) on 300.0, less background. It also holds 303.0 keV \(48%\)$/,
  );
});

it('keeps the zoom, goes back through gates and sweeps, and is undone', async () => {
  const { run, boxes, shown } = await session();
  const first = await run('GATE 150 gg');
  await run('EXPAND 80-320keV');
  const { region } = boxes.current.view;
  const second = await run('MARKER 200keV', 'GATE MARKER');
  expect(second.message).toContain('on 200.0');
  expect((await run('SLIDE 1', 'SLIDE 2')).windows[0].gates[0].first).toBe(second.windows[0].gates[0].first + 3);
  expect((await run('GATE BACK')).total).toBe(second.total);
  await run('SAVELAYOUT kept', 'CLOSE', 'OPENLAYOUT kept');
  expect((await run('GATE BACK')).total).toBe(first.total);
  expect(boxes.current.view.region).toEqual(region);
  await expect(run('GATE BACK')).rejects.toThrow('no earlier gate');
  await run('UNDO');
  expect(shown().title).toBe(second.title);
  expect((await run('GATE 250 box=NEW')).boxes).toBe(2);
});

it('stores widths, a continuum and an efficiency, which gates inherit and EXPORT keeps', async () => {
  const { run, shown } = await session();
  const { total } = await run('GATE 148-152 gg');
  await run('BACKGROUND by=0.5');
  const lowered = shown().counts.reduce((sum, each) => sum + each);
  expect(lowered).toBeGreaterThan(1.05 * total);
  await run('UNDO');
  expect(shown().counts.reduce((sum, each) => sum + each)).toBeCloseTo(total, 3);
  await run(
    'BACKGROUND by=0.5',
    'WIDTHS gg 100:3.5,300:3.5',
    'SLICE gg out=p',
    'EFFCURVE p 100:0.03,300:0.01',
    'COPYEFF p gg',
  );
  await run('EXPORT gg gg.ext', 'DELETE gg', 'IMPORT gg.ext');
  expect((await run('GATE 148-152 gg')).total).toBeCloseTo(lowered, 3);
  expect(shown().axes[0]).toMatchObject({
    efficiency: { knots: [100, 300] },
    widths: [[expect.closeTo(100), expect.closeTo(3.5)], expect.anything()],
  });
  expect(shown().axes[0].continuum).toBeUndefined();
  expect((await run('GATE 150')).windows[0].gates[0]).toMatchObject({ first: 147, last: 153 });
  expect((await run('BACKGROUND continuum=AUTO', 'WIDTHS gg AUTO', 'GATE 148-152')).total).toBeCloseTo(total, 3);
});

it('draws the continuum through points, and takes a spectrum for it', async () => {
  const { run, boxes } = await session();
  await run('BACKGROUND gg points=110keV:1000,130keV:3000', 'BACKGROUND gg out=b');
  const drawn = () => boxes.current.datasets[1].item.counts[120];
  expect(drawn()).toBeCloseTo(2000, 1);
  await run('BACKGROUND continuum=AUTO', 'BACKGROUND continuum=b by=2 over=115-125');
  expect(drawn()).toBeCloseTo(4000, 1);
});

it('takes channels where there is no calibration, and one calibration for both axes of a symmetric matrix', async () => {
  const bare = await session(withAxes(() => ({ calibration: null })));
  expect((await bare.run('GATE 150 gg')).message).toBe('Gate channels 148-152 on 150.0, less background');
  await expect(bare.run('GATE 150keV')).rejects.toThrow('no usable energy calibration');
  expect((await bare.run('CALIBRATION gg 0,2', 'GATE 300 gg')).message).toContain('(ch 148-152) on 300.0');
});

it('says what to type in place of what it cannot take', async () => {
  const { run } = await session({
    ...withAxes((index) => index === 1 && { calibration: null }),
    counts: matrix.counts.with(1, 99),
  });
  await expect(run('GATE 150,250 gg')).rejects.toThrow('type GATE 150+250 for the sum, or GATE 150&250 for');
  await expect(run('GATE 150 gg')).rejects.toThrow('Only x of gg is calibrated: give axis=x');
  await expect(run('GATE 150+ gg')).rejects.toThrow('A gate is missing');
  await expect(run('GATE 500-600 gg')).rejects.toThrow('500-600 is outside gg');
  await expect(run('BACKGROUND gg points=1:2,3:4')).rejects.toThrow('give axis=x or axis=y');
  const empty = await session(newSpectrum(new Uint16Array(600), [30, 20]));
  await expect(empty.run('GATE 5 gg')).rejects.toThrow('add up to 0');
});

it('gates a matrix from which randoms were subtracted', async () => {
  const { run, lines, shown } = await session();
  await run(
    'CREATE SPECTRUM flat 400x400',
    'CHANGECHANNELS flat x=0-399 y=0-399 to=40',
    'COMBINE gg -0.25*flat out=true',
    'GATE 150 true',
  );
  expect(lines()).toEqual([100, 200]);
  // The line is nearly all of its channel, so its variance is about its count.
  expect(shown().errors[200] ** 2 / shown().counts[200]).toBeCloseTo(1, 0);
});
