import { expect, it } from 'vitest';
import { newSpectrum } from '../../../src/spectra/spectrum.js';
import { egam } from '../../support/egam.js';
import { directoryOf, hotMatrix } from '../../support/matrix.js';

const flat = (count, dims) => newSpectrum(new Uint16Array(dims.reduce((a, b) => a * b)).fill(count), dims);
const described = { title: null, comments: [] };

async function exec(...commands) {
  const cwd = await directoryOf({
    'gg.spec2': hotMatrix(),
    'four.specn': flat(1, [3, 4, 5, 6]),
    'ge1.spec1': flat(9, [4096]),
    'ge2.spec1': flat(16, [4095]),
    'ge1.scaler': { type: 'scaler', ...described, value: 5 },
    'hits1.scaler': { type: 'scaler', ...described, value: 2 ** 40 },
    'hits2.scaler': { type: 'scaler', ...described, value: 7 },
    'gate.win1': { type: 'window1d', ...described, gates: [{ first: 200, last: 200, background: false }] },
  });
  const { stdout } = await egam(['exec', '--json', ...commands], { cwd });
  const replies = stdout.trim().split('\n');
  return replies.map((reply) => JSON.parse(reply)).map(({ result, error }) => result ?? error);
}

it('SLICE saves a gate in keV less its background, with errors', async () => {
  const [made, read] = await exec('SLICE gg y=1398-1402keV,bg:10-15 out=cut', 'COUNTS cut 200');
  expect(made).toMatchObject({
    names: ['cut.spec1'],
    title: 'Slice of gg onto x, y=699-701,bg:10-15',
    total: 900,
    windows: [{ axis: 'y', background_scale: 0.5 }],
  });
  expect([read.counts[0], read.errors[0]]).toEqual([900, Math.sqrt(903 + 6 / 4)]);
});

it('SLICE takes window records, polygons and further axes, and names what it makes', async () => {
  const results = await exec(
    'SLICE gg window=gate onto=y',
    'SLICE four z=0-1 gates=4:0-2 onto=x,y',
    'OPEN gg',
    'WINDOW ADD 199,699 201,701',
    'SLICE',
  );
  expect(results[0]).toMatchObject({ names: ['gg-y1.spec1'], total: 1900 });
  expect(results[1]).toMatchObject({ dims: [3, 4], total: 3 * 4 * 2 * 3 });
  expect(results[4].integral).toMatchObject({ channels: 9, area: [909, Math.sqrt(909)] });
});

it('COMBINE takes patterns, signs and coefficients, and tells of the union', async () => {
  const [sum, , read] = await exec('COMBINE ge* out=all', 'COMBINE ge1 - 0.5*ge2 out=less', 'COUNTS less 0');
  expect(sum).toMatchObject({ dims: [4096], total: 9 * 4096 + 16 * 4095, title: 'ge1 + ge2' });
  expect(sum.message).toBe('Saved all.spec1. The ranges differ: the result covers their union, channels 0-4095');
  expect([read.counts[0], read.errors[0]]).toEqual([1, Math.sqrt(9 + 4)]);
});

it.each([
  ['SLICE gg y=5-1', 'runs backwards'],
  ['SLICE gg z=1-2', 'gg has 2 axes, and no z'],
  ['SLICE gg x=1-2 onto=x', 'needs its gates on another axis'],
  ['SLICE four y=1-2keV', 'no usable energy calibration'],
  ['COMBINE ge1 gg', 'gg has 2 dimensions'],
  ['COMBINE ge1 -', 'A term has no spectrum'],
])('%s is refused', async (command, reason) => {
  expect(await exec(command)).toEqual([expect.stringContaining(reason)]);
});

it('COMBINE adds scalers, but never to spectra', async () => {
  const results = await exec('COMBINE hits* out=all', 'COMBINE all -2*hits2', 'COMBINE ge*', 'COMBINE hits1 ge2');
  expect(results).toMatchObject([
    { names: ['all.scaler'], value: 2 ** 40 + 7 },
    { value: 2 ** 40 - 7 },
    { total: 9 * 4096 + 16 * 4095 },
    'ge2 is a 1-D spectrum, and scalers combine only with scalers',
  ]);
});
