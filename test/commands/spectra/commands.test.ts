import { expect, test } from 'vitest';
import { info } from '../../../src/commands/database/looking.js';
import { spectraCommands } from '../../../src/commands/spectra/index.js';
import { speText, spiked } from '../../spectra/spectra.js';
import { onFiles } from '../on-files.js';

const start = () =>
  onFiles([...spectraCommands, info], {
    'ge.Spe': speText(spiked(1000, 2, { 600: 50 }), [10, 0.5]),
    'raw.Spe': speText([1, 2, 3]),
    'cut.Spe': '$DATA:\n0 9\n1\n',
  });

test('INFO gives the fields that scripts rely on', async () => {
  expect(await start().run('INFO ge.Spe')).toMatchObject({
    format: 'ORTEC .Spe',
    spectra: [{ dims: [1000], total: 2048, live_time: 90, real_time: 100, calibration: [10, 0.5] }],
  });
});

test('OPEN goes to the boxes, and opens all of its files or none', async () => {
  const { run, context } = start();
  await expect(run('OPEN ge.Spe cut.Spe')).rejects.toThrow('cut.Spe, line 3');
  expect(await run('OPEN ge.Spe raw.Spe')).toMatchObject({ boxes: 2, box: 1, name: 'ge' });
  expect(context.workspace.tab).toBe('SPECTRA');
  await expect(run(`OPEN${' raw.Spe'.repeat(11)}`)).rejects.toThrow('There can be 12 boxes');
  expect(await run(`OPEN${' raw.Spe'.repeat(10)}`)).toMatchObject({ boxes: 12, box: 3 });
});

test('BOX wraps round, and CLOSE keeps the current box current', async () => {
  const { run } = start();
  await run('OPEN raw.Spe raw.Spe ge.Spe');
  expect(await run('BOX previous')).toMatchObject({ box: 3 });
  expect(await run('CLOSE 1')).toMatchObject({ box: 2, name: 'ge' });
  await expect(run('BOX 3')).rejects.toThrow('There is no box 3');
  expect(await run('CLOSE')).toMatchObject({ boxes: 1, box: 1, name: 'raw' });
  expect(await run('CLOSE all')).toMatchObject({ boxes: 0 });
  await expect(run('RESET')).rejects.toThrow('No box is open');
});

test.each([
  [['EXPAND 640-688'], { range: [640, 688] }],
  [['EXPAND 900-5000'], { range: [900, 999] }],
  [['EXPAND 110-120.1keV'], { range: [200, 220] }],
  [['EXPAND 0kev-20KEV'], { range: [0, 20] }],
  [['EXPAND 100-199', 'PAN right'], { range: [125, 224] }],
  [['EXPAND 100-199', 'ZOOM out'], { range: [50, 249] }],
  [['EXPAND 100-199', 'RESET'], { range: [0, 999] }],
  [['EXPAND 0-100', 'MARKER 310keV'], { range: [550, 650], marker: { channel: 600, energy: 310, counts: 50 } }],
  [['MARKER 5', 'MARKER off'], { marker: null }],
  [['SCALE'], { scale: 'log' }],
  [['SCALE', 'SCALE'], { scale: 'linear' }],
  [['SCALE', 'SCALE log'], { scale: 'log' }],
])('%j gives %j', async (lines, expected) => {
  const { run } = start();
  let result = await run('OPEN ge.Spe');
  for (const line of lines) result = await run(line);
  expect(result).toMatchObject(expected);
});

test.each([
  ['ge', 'EXPAND 700', 'not a range such as'],
  ['ge', 'EXPAND 9-3', 'runs backwards'],
  ['ge', 'EXPAND 1.5-3', 'for energy write 1.5-3keV'],
  ['ge', 'EXPAND 1000-1100', 'ge has only channels 0-999'],
  ['ge', 'MARKER 600keV', 'ge covers only 9.8-509.8 keV'],
  ['raw', 'EXPAND 1-2keV', 'raw has no usable energy calibration'],
])('in %s, %s is refused', async (name, line, complaint) => {
  const { run } = start();
  await run(`OPEN ${name}.Spe`);
  await expect(run(line)).rejects.toThrow(complaint);
});
