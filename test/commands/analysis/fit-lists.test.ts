import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { polynomial } from '../../../src/spectra/calibration.js';
import { drawnIn } from '../../../src/workspace/fits/drawn.js';
import { unsavedFitsWarning } from '../../../src/workspace/fits/lists.js';
import { plottedFits } from '../../../src/workspace/hardcopy/plotted-fits.js';
import { Workspace } from '../../../src/workspace/workspace.js';
import { directoryOf } from '../../support/matrix.js';
import { counted, expected } from '../../support/synthetic.js';
import { login } from '../database/session.js';

const within = ([value, error], truth) => expect(Math.abs(value - truth)).toBeLessThan(4 * error);
const [DOUBLET, SINGLE] = ['30-70keV peaks=45,52keV shape=gauss', '110-150keV peaks=130keV shape=gauss'];

/** Lines of 3 keV at 45, 52 and 130 keV. */
function made(gain: number, areas: number[], seed = 1) {
  const lines = [45, 52, 130]
    .map((kev, index) => ({ position: kev / gain, area: areas[index] }))
    .filter(({ area }) => area);
  const raw = counted(expected({ channels: 200 / gain, lines, fwhmAt: () => 3 / gain, continuum: () => 30 }), seed);
  return { ...raw, axes: [{ ...raw.axes[0], calibration: polynomial([0, gain]) }] };
}

async function session() {
  const ge = made(0.5, [9000, 2000, 4000]);
  const directory = await directoryOf({
    'ge.spec1': ge,
    'ring2.spec1': made(0.25, [3000, 0, 500], 2),
    'ring10.spec1': made(0.4, [1000, 700, 900], 3),
  });
  writeFileSync(join(directory, 'raw.txt'), [...ge.counts].join('\n'));
  /** As after a restart, so that only what was stored is there. */
  const afresh = () => {
    const user = login(directory);
    user.context.workspace = new Workspace(false);
    return user;
  };
  const countOf = async (name: string) => (await afresh().run(`FITS ${name}`)).fits.length;
  return { ...afresh(), directory, afresh, countOf };
}

it('keeps a fit only when asked, as it was, and replaces one of the same lines', async () => {
  const { run, afresh, countOf } = await session();
  await run(`FIT ge ${SINGLE}`);
  expect(await countOf('ge')).toBe(0);
  await run(`FIT ge ${SINGLE} keep=ON`);
  await run('FIT ge 25-75keV peaks=45keV shape=gauss keep=ON');
  const { peaks, ...rest } = await run(`FIT ge ${DOUBLET} keep=ON`);
  expect((await afresh().run('FITS ge')).fits).toMatchObject([{ ...rest, peaks, stored: true }, { number: 2 }]);
  await run('UNDO');
  expect((await afresh().run('FITS ge')).fits.map((fit) => fit.peaks.length)).toEqual([1, 1]);
});

it.each(['ge.spec1', 'raw.txt'])('takes the fits of %s through COPY, RENAME, DELETE and UNDO', async (name) => {
  const { run, countOf, directory } = await session();
  const text = readFileSync(join(directory, 'raw.txt'));
  await run(`FIT ${name} 60-140 peaks=90,104 shape=gauss keep=ON`);
  expect(readFileSync(join(directory, 'raw.txt'))).toEqual(text);
  for (const line of [`COPY ${name} item`, `COPY ${name} d/`, `RENAME ${name} moved`, 'SMOOTH item out=smooth'])
    await run(line);
  expect(await Promise.all(['item', `d/${name}`, 'moved', 'smooth'].map(countOf))).toEqual([1, 1, 1, 0]);
  await run('DELETE moved');
  expect(existsSync(join(directory, '.moved.txt.egam-fits'))).toBe(false);
  await run('UNDO');
  await run('COPY ring2 item');
  expect(await Promise.all(['moved', 'item'].map(countOf))).toEqual([1, 0]);
  expect((await run('EXPORT moved m.ext')).notices).toEqual([expect.stringContaining('not exported')]);
});

it('follows a new calibration, refits changed counts, and leaves out what may have moved', async () => {
  const { run, directory } = await session();
  for (const fit of [DOUBLET, SINGLE]) await run(`FIT ge ${fit} keep=ON`);
  await run('COPY ge other');
  await run('CALIBRATION ge 0,1');
  const recalibrated = await run('FITS ge');
  within(recalibrated.fits[1].peaks[0].energy, 260);
  expect(recalibrated.warnings).toEqual([]);

  await run('COUNTS ge 230 0');
  expect(await run('FITS ge out=x.csv')).toMatchObject({ fits: [{ number: 1 }], left_out: [{ number: 2 }] });
  expect(readFileSync(join(directory, 'x.csv'), 'utf8')).toMatch(
    /ge,2,.*left out: both the counts and the calibration/,
  );

  await run('COPY other twin');
  await run('COMBINE twin + twin out=other');
  const doubled = await run('FITS other');
  expect(doubled).toMatchObject({
    fits: [{ refitted: true }, { refitted: true }],
    warnings: [expect.stringContaining('fits 1 and 2')],
  });
  expect(doubled.fits[0].peaks[0].area[0] / recalibrated.fits[0].peaks[0].area[0]).toBeCloseTo(2, 2);
});

it('opens a spectrum whose fits are unreadable, and neither lists nor replaces them', async () => {
  const { run, directory } = await session();
  const [path, later] = [join(directory, '.raw.txt.egam-fits'), '{"format":"egam-fits","version":2}'];
  writeFileSync(path, later);
  expect((await run('OPEN raw.txt')).notices).toEqual([expect.stringContaining('its version is 2')]);
  for (const line of ['FITS', 'FIT 60-140 shape=gauss keep=ON'])
    await expect(run(line)).rejects.toThrow('its version is 2');
  expect(readFileSync(path, 'utf8')).toBe(later);
  writeFileSync(path, '{"format":"egam-fits","version":1,"lists":{"":[{"id":1}]}}');
  await expect(run('FITS')).rejects.toThrow('Fit 1 of raw.txt is damaged');
});

it('draws every fit, lets two people add to a list, and brings back from a layout what was not stored', async () => {
  const { run, context, afresh, countOf } = await session();
  const { boxes } = context.workspace;
  const totals = ({ curves }) => curves.filter(({ role }) => role === 'total').length;
  await run('OPEN ge');
  await run(`FIT ${DOUBLET}`);
  expect(unsavedFitsWarning(boxes)).toMatch('1 fit of ge is not saved');
  await afresh().run(`FIT ge ${SINGLE} keep=ON`);
  await run('SAVELAYOUT day');
  expect(unsavedFitsWarning(boxes)).toBeUndefined();
  expect(await countOf('ge')).toBe(1);

  const next = afresh();
  for (const line of ['OPENLAYOUT day', 'RESET']) await next.run(line);
  const box = next.context.workspace.boxes.current;
  expect([totals(drawnIn(box)), totals(plottedFits(box).all)]).toEqual([2, 2]);
  await next.run('NOFITS');
  expect(totals(drawnIn(box))).toBe(0);

  for (const line of ['CLOSE', 'RENAME ge new', 'KEEPFITS ALL']) await run(line);
  expect(await countOf('new')).toBe(2);
  for (const line of ['OPEN new', 'DROPFIT 1', 'UNDO', 'DROPFIT 2', 'KEEPFITS']) await run(line);
  expect((await afresh().run('FITS new')).fits).toMatchObject([{ regions: [[60, 140]] }]);
});

it('never draws a fit over counts that have changed, and keeps those of a derived spectrum in a layout', async () => {
  const { run, context, afresh } = await session();
  // Without a screen, COMBINE would save an item.
  context.workspace = new Workspace(true);
  for (const line of ['OPEN ge', `FIT ${DOUBLET}`, 'COUNTS ge 100 0', 'REFRESH']) await run(line);
  expect(drawnIn(context.workspace.boxes.current)).toMatchObject({
    curves: [],
    lines: [expect.stringContaining('changed')],
  });
  for (const line of ['DROPFIT', 'COMBINE ring2 + ring10', `FIT ${SINGLE}`]) await run(line);
  await expect(run('KEEPFITS')).rejects.toThrow('exists only in its box');
  expect((await run('CLOSE')).notices).toEqual([expect.stringContaining('were not saved')]);
  for (const line of ['UNDO', 'SAVELAYOUT sum']) await run(line);
  const next = afresh();
  await next.run('OPENLAYOUT sum');
  within((await next.run('FITS')).fits[0].peaks[0].area, 1400);
});

it('takes a stored fit out of both its box and its file with one UNDO, and the box stays the same box', async () => {
  const { run, context, countOf } = await session();
  for (const line of ['OPEN ge', `FIT ${DOUBLET}`, `FIT ge ${SINGLE} keep=ON`, `FIT ge ${DOUBLET} keep=ON`])
    await run(line);
  const { boxes } = context.workspace;
  expect([await countOf('ge'), boxes.datasets.length, unsavedFitsWarning(boxes)]).toEqual([2, 2, undefined]);
  await run('UNDO');
  expect(await run('FITS')).toMatchObject({ fits: [{ stored: false }, { stored: true }], warnings: [] });
  expect(boxes.current.fit.kept.result.regions).toEqual([[220, 300]]);
});

it('REFIT keeps the settings that are not typed', async () => {
  const { run } = await session();
  for (const line of ['OPEN ge', `FIT ${DOUBLET} fwhm=3keV ratio=9,2`]) await run(line);
  const { peaks, regions, shape } = await run('REFIT background=constant regions=70-130');
  expect([peaks[0].fwhm, regions, shape]).toEqual([[6, 0], [[70, 130]], 'gauss']);
  expect(peaks[0].area[0] / peaks[1].area[0]).toBeCloseTo(4.5, 3);
  expect((await run('REFIT fwhm=shared')).peaks[0].fwhm[1]).toBeGreaterThan(0);
  await expect(run('REFIT peaks=90')).rejects.toThrow('settings for single peaks');
  expect((await run('FITS')).fits).toHaveLength(1);
});

it('FIT takes a pattern, in natural order, and names what it cannot fit', async () => {
  const { run, directory, countOf } = await session();
  writeFileSync(join(directory, 'ring5.txt'), '1\n2\n3\n');
  const { fits, left_out: leftOut } = await run(`FIT ring* ${SINGLE} keep=ON out=x.csv`);
  expect(fits.map(({ name }) => name)).toEqual(['ring2', 'ring10']);
  [500, 900].forEach((area, index) => within(fits[index].peaks[0].area, area));
  expect(leftOut).toMatchObject([{ name: 'ring5', reason: expect.stringContaining('calibration') }]);
  expect(readFileSync(join(directory, 'x.csv'), 'utf8').trim().split('\n')).toHaveLength(4);
  expect(await countOf('ring*')).toBe(2);
});

it('APPLYFITS holds positions and widths by energy, and measures an absent line as zero', async () => {
  const { run } = await session();
  for (const fit of [DOUBLET, SINGLE]) await run(`FIT ge ${fit} keep=ON`);
  const model = (await run('FITS ge')).fits.flatMap(({ peaks }) => peaks);
  const { fits } = await run('APPLYFITS ge ring* efficiency=NONE reference=45keV');
  const peaks = fits.flatMap((fit) => fit.peaks);
  [3000, 0, 500, 1000, 700, 900].forEach((area, index) => {
    within(peaks[index].area, area);
    for (const name of ['energy', 'fwhm_kev'])
      expect(peaks[index][name]).toEqual([expect.closeTo(model[index % 3][name][0], 6), 0]);
  });
  within(peaks[4].intensity, 70);
  const freed = (await run('APPLYFITS ge ring10 hold=NEITHER')).fits[1].peaks[0];
  within(freed.energy, 130);
  within(freed.fwhm_kev, 3);
  expect((await run('APPLYFITS ge raw.txt')).warnings).toEqual([expect.stringContaining('by channel')]);
  await expect(run('FITS ge reference=45keV')).rejects.toThrow('no efficiency');
  await expect(run('FITS ge reference=45 efficiency=NONE')).rejects.toThrow('For an energy write 45keV');
});

it('FIT takes widths from a calibration, and holds spacings', async () => {
  const { run } = await session();
  const given = await run(`FIT ge ${DOUBLET} widths=0:2,100:4`);
  expect(given.peaks.map(({ fwhm_kev }) => fwhm_kev)).toEqual(
    [45, 52].map((kev) => [expect.closeTo(Math.sqrt(4 + 0.12 * kev), 2), 0]),
  );
  const [learnt] = (await run(`FIT ring10 ${SINGLE} widths=ge`)).peaks;
  expect(Math.abs(learnt.fwhm_kev[0] - 3)).toBeLessThan(0.15);
  const { peaks } = await run('FIT ge 30-150keV peaks=44,50,130keV spacing=7keV,free shape=gauss');
  expect(peaks[1].energy[0] - peaks[0].energy[0]).toBeCloseTo(7, 6);
  within(peaks[0].energy, 45);
  within(peaks[2].energy, 130);
  for (const [wrong, message] of [
    ['ratio=1', 'so give 2 and not 1'],
    ['ratio=1,-1', 'above zero'],
    ['widths=ge fwhm=free', 'fixes every width'],
  ])
    await expect(run(`FIT ge ${DOUBLET} ${wrong}`)).rejects.toThrow(message);
});
