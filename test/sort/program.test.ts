import { expect, test } from 'vitest';
import { allocateItems } from '../../src/sort/index.js';
import { GE, programFrom, sorterFor } from './programs.js';

const SUM = 'spectra.s = { type = "sum", of = "ge", channels = 8';
const TABLED = `parameters.ge = { group = 1, table = "t" }\n${SUM} }\n`;

test.each([
  ['title = ', 'p.toml:2:'],
  ['', 'p.toml: it makes no spectra'],
  ['parameters.ge = { group = "9-1" }', 'p.toml: parameters.ge.group: expected a number or a rising range'],
  ['parameters.ge = { grop = 1 }', 'there is no setting parameters.ge.grop'],
  [`${SUM} }`, 'p.toml: spectra.s: there is no parameter ge'],
  [`${GE}${SUM}, gates = "g" }`, 'spectra.s: there is no gate g'],
  [`${GE}gates.g = { on = "ge", window = "w" }`, 'gates.g: there is no window w'],
  [`${GE}spectra."../x" = { type = "fold", of = "ge" }`, 'a name is a letter'],
  [`${GE}spectra.x = { type = "symmetric", of = "ge", channels = 65536 }`, 'over the limit'],
  [
    'parameters.a = { group = "1-4000" }\nspectra.x = { type = "singles", of = "a", channels = 1000000 }',
    'would take more',
  ],
  [`${GE}spectra.a = { type = "singles", of = "ge", channels = 8 }\nscalers.A01 = {}`, 'already an item called A01'],
  [`${GE}parameters.m = { from = "ge", kev_per_channel = 1 }`, 'parameters.m: ge needs a table'],
  ['parameters.a = { group = 1, time = true }', 'only timestamped hits have times'],
  [TABLED.replace('group = 1', 'group = 2'), 't lacks detector 2'],
  [
    `${TABLED}parameters.m = { from = "ge", kev_per_channel = 1, beta = 0.1, moving = "g" }\ngates.g = { on = "m", ranges = [] }`,
    'there is no earlier parameter m',
  ],
])('%j is refused', async (text, complaint) => {
  await expect(programFrom(text, { t: 'detector theta phi gain offset\n1 0 0 1 0' })).rejects.toThrow(complaint);
});

test('a module must be allowed', async () => {
  await expect(programFrom('module = "m.js"', {}, { module: undefined })).rejects.toThrow('may not load a module');
});

test.each([
  'detector theta phi gain offset\n 1  60 0 0.5 -2\n',
  '\ufeffArray of 2026\r\n"Offset";"Gain";"Detector";"Theta";"Phi";Name\r\n-2;0,5;1;60;0;A\r\n;;;;;\r\n',
])('the table %j gives the calibration and the Doppler factor', async (t) => {
  const program = await programFrom(
    `${TABLED.replace('= 8', '= 8, compress = 3')}parameters.m = { from = "ge", kev_per_channel = 1, beta = 0.6 }`,
    { t },
  );
  // Channel 0 holds the raw channels 0 to 2, so its centre is raw channel 1.
  expect(allocateItems(program).get('s').axes[0].calibration.coefficients).toEqual([-1.5, 1.5]);
  expect(program.parameters[1].matches[0].doppler).toBeCloseTo(1.25 * (1 - 0.6 / 2), 12);
});

test('a bad cell of a table is named by its line', async () => {
  const t = 'detector\ttheta\tphi\tgain\toffset\n1\t\t0\t1\t0';
  await expect(programFrom(TABLED, { t })).rejects.toThrow('parameters.ge: t:2: theta is "", which is not a number');
});

const WITH_MODULE = `module = "m.mjs"
  ${GE}gates.low = { on = "ge", ranges = [[0, 9]] }
  spectra.total = { type = "module", channels = 20 }
  scalers.calls = { counts = "module" }`;

test('a module counts, tests gates, and stops the sort', async () => {
  const code = `export const init = (sort) => sort.inc('calls', 100);
    export function sortin(event, sort) {
      const low = event.parameter('ge').filter(({ value }) => sort.inside('low', value));
      sort.inc('total', new sort.Vector(...low.map(({ value }) => value)).r);
      return event.value(7) ?? 0;
    }
    export const finish = (sort) => sort.inc('calls');`;
  const { sorter, sort, filled } = await sorterFor(WITH_MODULE, { files: { 'm.mjs': code } });
  sort({ 1: 3, 2: 4, 3: 50 }, { 1: 2, 7: 9 }, { 1: 1 });
  sort({ 1: 1 });
  sorter.finish();
  expect(filled('total')).toEqual({ 2: 1, 5: 1 });
  expect(sorter.statistics()).toMatchObject({ blocks: 1, stopped: 'sortin returned 9', scalers: { calls: 101 } });
});

test('a faulty module is named', async () => {
  const { sort } = await sorterFor(WITH_MODULE, {
    files: { 'm.mjs': 'export const sortin = (_, sort) => sort.inc("x")' },
  });
  expect(() => sort({})).toThrow(/m\.mjs.*sortin failed: the program gives the module no item x/);
  await expect(sorterFor(WITH_MODULE, { files: { 'm.mjs': 'export {}' } })).rejects.toThrow('exports no sortin');
});
