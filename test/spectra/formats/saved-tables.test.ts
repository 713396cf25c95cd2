// Tables as pandas, R, spreadsheets and people save them.
import { expect, test } from 'vitest';
import { readCurveTable } from '../../../src/analysis/fitting/curve-table.js';
import { Random } from '../../../src/common/random.js';
import { energyAt } from '../../../src/spectra/calibration.js';
import { coefficientsOf, first, open } from './samples.js';

const countAt = (channel) => 20 + ((channel * 7) % 13);
const kevAt = (channel) => 1.5 + channel / 2;
const COUNTS = Array.from({ length: 64 }, (_, channel) => countAt(channel));
const table = (header, line, length = 64) =>
  [...(header ? [header] : []), ...Array.from({ length }, (_, row) => line(row, kevAt(row), countAt(row)))]
    .filter((text) => text !== undefined)
    .join('\n') + '\n';
const summary = (spectrum) => {
  const { first, calibration } = spectrum.axes[0];
  const kev = calibration && [0, 40].map((row) => Number(energyAt(calibration, first + row).toFixed(6)));
  return { counts: [...spectrum.counts], kev, errors: spectrum.errors };
};
const CLEAN = { counts: COUNTS, kev: [1.5, 21.5], errors: 'counting' };

test.each([
  ...[
    'Ch,Eγ,Counts',
    'chn,EkeV,cnts',
    'Канал,Энергия (кэВ),Отсчёты',
    'Column1,Column2,Column3',
    'V1,V2,V3',
    'a,b,c',
    'n,energy,counts',
    ',energy,counts',
    'Nr,Foo,Bar',
    'Κανάλι,Ενέργεια,Πλήθος',
    ',0,1',
    '0,1,2',
    '#,E,I',
    'Channel Number,Gamma Energy,Events',
  ].map((header) => table(header, (row, kev, count) => `${row},${kev},${count}`)),
  table('foo bar baz', (row, kev, count) => `${row} ${kev} ${count}`),
  table('Europium behind lead', (row, kev, count) => `${row} ${kev} ${count}`),
  table('', (row, kev, count) => `${row} ${count} ${kev}`),
  table('ch,counts,foo', (row, kev, count) => `${row},${count},${kev}`),
  table(',Unnamed: 0,channel,energy,counts', (row, kev, count) => `${row},${row + 5},${row},${kev},${count}`),
  table('"","energy","counts"', (row, kev, count) => `"${row + 1}",${kev},${count}`),
  table('"";"energy";"counts"', (row, kev, count) => `"${row + 1}";${String(kev).replace('.', ',')};${count}`),
  table('"energy" "counts"', (row, kev, count) => `"${row + 1}" ${kev} ${count}`),
  table(
    '    energy  counts',
    (row, kev, count) => `${String(row).padEnd(2)}${kev.toFixed(1).padStart(8)}${String(count).padStart(8)}`,
  ),
  table('Energy,Counts', (_, kev, count) => `${kev} keV,${count} cts`),
  table('', (_, kev, count) => `${kev} keV ${count}`),
  table('', (_, kev, count) => `${kev < 10 ? `${1000 * kev} eV` : `${kev}keV`};${count}`),
  table('', (_, kev, count) => `${kev / 1000} MeV\t${count}`),
  table(
    'channel,energy,counts',
    (row, kev, count) => `${row},${row % 9 === 0 ? ['', 'NA', '#####'][(row % 2) + Number(row === 0)] : kev},${count}`,
  ),
  table('energy,counts,ratio', (_, kev, count) => `${kev},${count},`),
  table('energy,counts,cps', (row, kev, count) => `${kev},${count},${row % 5 === 0 ? '#DIV/0!' : count / 9}`),
  `${table('energy,counts', (_, kev, count) => `${kev},${count}`)},\nExported by the analyser,\n`,
  table('Cts,Ecal,Chn', (row, kev, count) => `${count},${kev},${row}`),
  table('counts,energy', (row) => `${countAt(63 - row)},${kevAt(63 - row)}`),
])('%#: %j is the clean spectrum', async (text) => {
  const { items } = await open(text);
  expect(items.map(summary)).toEqual([CLEAN]);
});

test("R's row names are not channel numbers", async () => {
  const spectrum = await first(table('"","x"', (row, _, count) => `"${row + 1}",${count}`));
  expect([spectrum.axes[0].first, summary(spectrum).counts]).toEqual([0, COUNTS]);
});

test.each([
  table(
    'Energy (keV),Counts,Energy (keV),Counts',
    (row, kev, count) => `${kev},${count},${row < 20 ? `${3 + 2 * row},${count + 1}` : ','}`,
  ),
  table('A,,,B\nE,N,,E,N', (row, kev, count) => `${kev},${count}${row < 20 ? `,,${3 + 2 * row},${count + 1}` : ''}`),
  table(
    'Counts;keV;Counts.1;keV.1',
    (row, kev, count) => `${count};${kev};${row < 20 ? `${count + 1};${3 + 2 * row}` : 'NaN;NaN'}`,
  ),
  table('', (row, kev, count) => `${kev}\t${count}\t${row < 20 ? `${3 + 2 * row}\t${count + 1}` : '\t'}`),
])('%#: tables side by side have their own energies and lengths', async (text) => {
  const { items } = await open(text);
  expect(items.map((item) => [[...item.counts], coefficientsOf(item)])).toEqual([
    [COUNTS, [1.5, 0.5]],
    [COUNTS.slice(0, 20).map((count) => count + 1), [3, 2]],
  ]);
});

test('the shorter table may be the first', async () => {
  const { items } = await open(
    table('ch,counts,ch,counts', (row, _, count) => `${row < 10 ? `${row},${count}` : ','},${row + 5},${count}`),
  );
  expect(items.map(({ axes }) => [axes[0].first, axes[0].length])).toEqual([
    [0, 10],
    [5, 64],
  ]);
});

const OMITTED = [5, 6, 40];
test.each([
  ['Channel,Counts', (row, _, count) => `${row},${count}`],
  ['', (row, _, count) => `${row} ${count}`],
  ['Energy,Counts', (_, kev, count) => `${kev},${count}`],
  ['ch,keV,counts', (row, kev, count) => `${row},${kev},${count}`],
])('under %j, channels that are left out are empty', async (header, line) => {
  const spectrum = await first(
    table(header, (row, ...rest) => (OMITTED.includes(row) ? undefined : line(row, ...rest))),
  );
  expect(summary(spectrum).counts).toEqual(COUNTS.map((count, row) => (OMITTED.includes(row) ? 0 : count)));
  expect(spectrum.comments).toContain('The table omits 3 channels, which are taken to be empty.');
});

test('a row that is lost from among high counts is pointed out, and a list of peaks is no spectrum', async () => {
  const { notices } = await open(table('channel,counts', (row) => (row === 9 ? undefined : `${row},900`)));
  expect(notices).toEqual([expect.stringMatching(/omits channel 9.*before line 11/)]);
  expect((await first('channel,counts\n244,900\n688,700\n1558,300\n2816,200\n')).type).toBe('graph');
});

test.each(['""', 'NaN', 'NA', '#####', '#N/A', '#WERT!', '*****', '-', ''])(
  'a count of %j is refused by its line',
  async (cell) => {
    for (const text of [
      table('Counts', (row, _, count) => (row === 10 ? cell : count)),
      table('ch,Counts', (row, _, count) => `${row},${row === 10 ? cell : count}`),
    ]) {
      await expect(open(text)).rejects.toThrow(/^a, line 12: .*write 0 if that channel is empty/);
    }
  },
);

test('a missing first count neither moves the channels nor passes unsaid', async () => {
  const { items, notices } = await open(table('ch,counts', (row, _, count) => `${row},${row === 0 ? '' : count}`));
  expect([items[0].axes[0].first, notices]).toEqual([1, ['Left out for a missing value: 1 row of a, on line 2.']]);
});

const pointsOf = async (text) => {
  const [{ x, y }, fitted] = [await first(text), readCurveTable(text, 'a', ['x'])];
  const points = { x: x.values, y: y.values, errors: y.errors?.plus ?? null };
  expect({ x: [...fitted.variables.x], y: [...fitted.observed], errors: fitted.errors && [...fitted.errors] }).toEqual(
    points,
  );
  return points;
};
const POINTS = [
  [35, 1498.9, 0.7],
  [70, 250.5, 2],
  [90, 80.25, 0.12],
  [145, 400, 20],
];
const points = (header, line) => `${header}\n${POINTS.map((point, row) => line(...point, row)).join('\n')}\n`;

test.each([
  ...[
    'theta W dW',
    'x y error',
    '',
    'Decay curve data',
    'angle A u(A)',
    '# T A sigma_A',
    'Winkel Wert Fehler',
    'V1 V2 V3',
    'X Y E',
    'x y stat',
  ].map((header) => points(header, (x, y, error) => `${x} ${y} ${error}`)),
  points('mass,energy,error', (x, y, error) => `${x},${y},${error}`),
  points('dW,W,theta', (x, y, error) => `${error},${y},${x}`),
  points('y_err,y,x', (x, y, error) => `${error},${y},${x}`),
  points(',theta,W,ΔW', (x, y, error, row) => `${3 * row},${x},${y},${error}`),
  points('"","t","A","dA"', (x, y, error, row) => `"${row + 1}",${x},${y},${error}`),
  points('x,y,error (%)', (x, y, error) => `${x},${y},${(100 * error) / y}`),
  points('x,y,rel. error', (x, y, error) => `${x},${y},${error / y}`),
  points('', (x, y, error) => `${x};${y};${(100 * error) / y}%`),
  points('x y', (x, y, error) => `${x} ${y} ± ${error}`),
  points('x,y', (x, y, error) => `${x} deg,${y}+/-${error}`),
  points('x,y', (x, y, error) => `${x},${y} +- ${(100 * error) / y}%`),
  points('E (keV),sigma (mb),dsigma', (x, y, error) => `${x},${y},${error}`),
  points('t,E (keV),dE (eV)', (x, y, error) => `${x},${y},${1000 * error}`),
  'x y\n35 1498.9(7)\n70 2.505(20)e2\n90 80.25(0.12)\n145 400(20)\n',
  'x;y\n35;1498,9(7)\n70;250,5 (20)\n90;80,25(12)\n145;400(20)\n',
  'x,y,dy\n10,NA,1\n35,1498.9,0.7\n70,250.5,2\n80,####,\n90,80.25,0.12\n145,400,20\n',
])('%#: %j is the same points to INFO and to CURVEFIT', async (text) => {
  expect(await pointsOf(text)).toEqual({
    x: [35, 70, 90, 145],
    y: POINTS.map(([, y]) => y),
    errors: POINTS.map(([, , error]) => expect.closeTo(error, 9)),
  });
});

test('points in no order are not a folded list of counts', async () => {
  expect(await pointsOf('1.5 20 0.5\n7.1 31 0.4\n2.2 25 0.6\n9 40 0.5\n')).toMatchObject({
    x: [1.5, 7.1, 2.2, 9],
    errors: [0.5, 0.4, 0.6, 0.5],
  });
});

test.each(['x,y,temperature', 'time,counts,background', 'theta,W,fit'])(
  'the last column of %s is not errors',
  async (header) => {
    const text = points(header, (x, y, error) => `${x},${y},${error}`);
    expect(readCurveTable(text, 'a', ['x'])).toMatchObject({
      errors: null,
      columns: ['x', 'y', '-'],
      remarks: [expect.stringContaining('could be y')],
    });
    expect((await open(text)).items.map(({ y }) => y.errors)).toEqual([null, null]);
  },
);

test.each(['0.1', '1'])('points on an exact line with errors of %s are not channels and energies', (error) => {
  const text = table('', (row) => `${row} ${2 * row + 1} ${error}`, 40);
  expect(readCurveTable(text, 'a', ['x']).columns).toEqual(['x', 'y', 'error']);
});

test('CURVEFIT says which rows it left out', () => {
  expect(readCurveTable('x,y\n1,2\n2,NaN\n3,6\n4,\n5,9\n', 'a', ['x']).remarks).toEqual([
    'Left out for a missing value: 2 rows of a, on lines 3, 5.',
  ]);
});

test('the user can name the columns', async () => {
  const text = table('a,b,c,d', (row, kev, count) => `${count},${row % 3},${kev / 1000},10`);
  const { items, columns, names } = await open(text, 'a', 'counts,-,energy(MeV),error%');
  expect([columns, names]).toEqual([['counts', '-', 'energy', 'error%'], ['counts,-,energy(MeV),error%']]);
  expect(summary(items[0])).toEqual({ ...CLEAN, errors: Float64Array.from(COUNTS, (count) => count / 10) });
  await expect(open(text, 'a', 'counts,foo')).rejects.toThrow(
    'name each column as channel, energy, x, counts, y, error, x-error, edge or -',
  );
});

test.each([
  ['Live time: 1:15:00', 4500],
  ['LiveTime = 0:55:31.740', 3331.74],
  ['# live_time = 15 min', 900],
  ['Live time (min): 15', 900],
  ['LIVE TIME [ms] 900000', 900],
  ['Live time;1,5 h', 5400],
  ['Live time,3600,s', 3600],
  ['Live time: 3,600', 3600],
  ["Live time: 3'600.5 s", 3600.5],
  ['Live time: 86 400 seconds', 86_400],
  ['Live time: 3.600,5', 3600.5],
  ['Live time: 299,85', 299.85],
  ['Live time: 1h 15min 3s', 4503],
  ['Live time: 1d 00:00:05', 86_405],
  ['Real time: 310 s, Live time: 300 s', 300],
  ['Elapsed live time: 300 s (3% dead)', 300],
  ['Preset live time: 300', null],
  ['Live time: 15:00', null],
  ['Live time: 3 fortnights', null],
])('%j is %s s', async (remark, seconds) => {
  for (const line of [
    (_, __, count) => count,
    (row, _, count) => `${row},${count}`,
    (row, kev, count) => `${row} ${kev} ${count}`,
  ]) {
    const { items, notices } = await open(table(remark, line));
    expect([items[0].liveTimeS, summary(items[0]).counts]).toEqual([seconds, COUNTS]);
    expect(notices.length).toBe(Number(seconds === null && remark.startsWith('Live')));
  }
});

test.each([0.18, 0.7495, 2.9371])(
  'energies at %s keV a channel that are rounded to four figures give the line',
  async (gain) => {
    const kev = (row) => (gain * row - 0.89).toPrecision(4);
    for (const text of [
      table('ch energy counts', (row, _, count) => `${row} ${kev(row)} ${count}`, 8192),
      table('', (row, _, count) => `${kev(row)},${count}`, 8192),
    ]) {
      const { calibration } = (await first(text)).axes[0];
      expect(calibration.deviations).toBe(undefined);
      for (const row of [0, 4000, 8191])
        expect(Math.abs(energyAt(calibration, row) - (gain * row - 0.89)) / gain).toBeLessThan(0.05);
    }
  },
);

const events = (header, line, length = 1500) => {
  const random = new Random(3);
  let time = 0;
  const height = () => Math.round(random.between(0, 1) < 0.3 ? random.between(1320, 1330) : random.between(50, 1300));
  return table(header, (row) => line((time -= Math.log(random.between(0, 1))), height(), row), length);
};

test.each([
  events(
    'BOARD;CHANNEL;TIMETAG;ENERGY;ENERGYSHORT;FLAGS',
    (time, height, row) => `0;${row % 2};${Math.round(1e9 * time)};${height};${height >> 2};0x4000`,
    5,
  ),
  events('', (time, height) => `${Math.round(1e6 * time)} ${height}`, 50),
  events('', (time, height) => `${Math.round(1e7 * time) % 1e8} ${height} 128`),
  events('', (time, height) => `${time.toFixed(4)},${height}`),
  events('time (s),energy (keV)', (time, height) => `${time.toFixed(4)},${height / 2}`, 60),
  events('event,detector,adc', (_, height, row) => `${row},${row % 3},${height}`),
  events(',energy', (_, height, row) => `${row},${height / 2}`),
  events('Energy', (_, height) => height / 2, 100),
  events('', (_, height) => height),
])('%#: a list of events is never a spectrum', async (text) => {
  await expect(open(text)).rejects.toThrow(/is a list of events.*SORT/);
});

test('a steep spectrum of very high counts is no list of events', async () => {
  const count = (row) => Math.round(1e9 * Math.exp(-row / 100));
  for (const line of [count, (row) => `${row} ${count(row)}`, (row, kev) => `${kev} ${count(row)}`]) {
    expect((await first(table('', line, 1500))).counts[700]).toBe(count(700));
  }
});

test.each(['""', 'about 20', '２０'])('a first count of %j does not pass for a title', async (cell) => {
  await expect(open(table('Counts', (row, _, count) => (row === 0 ? cell : count), 60))).rejects.toThrow('a, line 2: ');
});

test('a table of channels and energies alone is no spectrum', async () => {
  expect((await first(table('channel,energy', (row, kev) => `${row},${kev}`))).type).toBe('graph');
});

test('a smooth curve beside the counts is not their energies', async () => {
  const { items } = await open(table('channel,counts,fit', (row, _, count) => `${row},${count},${26 + row / 100}`));
  expect(items.map(({ title, axes }) => [title, axes[0].calibration])).toEqual([
    ['counts', null],
    ['fit', null],
  ]);
});

test('a live time that is repeated on every row is the live time', async () => {
  const { items } = await open(table('channel,counts,live_time_min', (row, _, count) => `${row},${count},5`));
  expect(items).toMatchObject([{ liveTimeS: 300 }]);
});

test('a last count that is missing is not passed over', async () => {
  await expect(open('counts\n5\n6\nNaN\n')).rejects.toThrow('line 4');
});

test('a few measured points are a graph even at even steps', async () => {
  expect((await first('angle yield error\n0 120 4\n30 131 4\n60 150 5\n90 162 5\n')).type).toBe('graph');
});

test.each([
  ...['Energy (MeV) Counts', '# E (MeV) counts', 'Energy / MeV Counts', 'E in MeV Counts'].map((header) =>
    table(header, (_, kev, count) => `${kev / 1000} ${count}`),
  ),
  table('EnergyMeV,Counts', (_, kev, count) => `${kev / 1000},${count}`),
  table('Lower edge (keV),Counts', (_, kev, count) => `${kev - 0.25},${count}`),
  table('ch,E_high,Counts', (row, kev, count) => `${row},${kev + 0.25},${count}`),
  table('bin_edges,Counts', (_, kev, count) => `${kev - 0.25},${count}`),
  table('Low gain energy (keV),Counts', (_, kev, count) => `${kev},${count}`),
  table('Energy,Counts,,', (row, kev, count) => `${kev},${count},${row < 2 ? 'gain,2' : ','}`),
])('%#: %j has its lines at the right energy', async (text) => {
  expect((await open(text)).items.map(summary)).toEqual([CLEAN]);
});

test.each([',', ';'])('a note beside a single column of counts is a note, with %s', async (mark) => {
  const text = table('Counts,,', (row, _, count) => `${count},${row === 0 ? 'Live time,300' : ','}`);
  const { counts, liveTimeS } = await first(text.replaceAll(',', mark));
  expect([[...counts], liveTimeS]).toEqual([COUNTS, 300]);
});

test('a first row with a note beside it is fitted, or else refused', () => {
  const text = 'x,y,,\n1,12,gain,2\n2,14,,\n3,16.5,,\n';
  expect([...readCurveTable(text, 'a', ['x']).observed]).toEqual([12, 14, 16.5]);
  expect(() => readCurveTable(text.replaceAll(',', ' '), 'a', ['x'])).toThrow('a, line 2: ');
});

test.each([
  ['Live time,100,200', [100, 200]],
  ['Live time;100;200', [100, 200]],
  ['Live time,100,Live time,200', [100, 200]],
  ['Live time: 3,600', [3600, 3600]],
  ['Live time: 15 (min)', [900, 900]],
  ['Live time (hh:mm:ss): 1:15:00', [4500, 4500]],
  ['Live time (mm:ss): 15:00', [900, 900]],
  ['Live time: 1h15', [null, null]],
  ['Live time;100;200;300', [null, null]],
])('%j over two spectra gives %j', async (line, times) => {
  const text = table('Channel,Sample,Background', (row, _, count) => `${row},${count},${count}`);
  const { items, notices } = await open(`${line}\n${line.includes(';') ? text.replaceAll(',', ';') : text}`);
  expect(items.map(({ liveTimeS }) => liveTimeS)).toEqual(times);
  expect(notices).toEqual(times[0] ? [] : [expect.stringContaining('unclear')]);
});

test.each([
  table('Channel,Counts 1,Energy 1,Counts 2,Energy 2', (row, kev, count) => [row, count, kev, count, 4 * kev].join()),
  table('Channel,Counts,Energy,Counts,Energy', (row, kev, count) => [row, count, kev, count, 4 * kev].join()),
  table('energy_a,energy_b,counts_a,counts_b', (_, kev, count) => [kev, 4 * kev, count, count].join()),
  table('energy_b,energy_a,counts_a,counts_b', (_, kev, count) => [4 * kev, kev, count, count].join()),
])('%#: each spectrum gets its own energies', async (text) => {
  const scales = (await open(text)).items.map(({ title, ...item }) => [title, summary(item).kev[0]]).sort();
  expect(scales.map(([, kev]) => kev)).toEqual([1.5, 6]);
});

test('energies that nothing pairs with counts are pointed out', async () => {
  const text = table('energy,energy,counts,counts', (_, kev, count) => [kev, kev + 3, count, count].join());
  expect((await open(text)).notices).toEqual([expect.stringContaining('column 2')]);
});

test.each([
  [20, '#¡VALOR!'],
  [20, '#Н/Д'],
  [20, '#YOK'],
  [0, '####'],
  [0, '*****'],
])('count %i, given as %s, is not passed over', async (place, cell) => {
  const text = table('Counts', (row, _, count) => (row === place ? cell : count));
  await expect(open(text)).rejects.toThrow(`line ${place + 2}: "${cell}" is not a number`);
});

test('a first row that may be a header of pandas is pointed out', () => {
  const { remarks } = readCurveTable('0,1\n100,61\n200,111\n300,161\n400,211\n', 'a', ['x']);
  expect(remarks).toEqual([expect.stringContaining('is read as a row')]);
});

test('a column that numbers the points is neither x nor y', () => {
  const { columns } = readCurveTable('Peak,Centroid,Energy\n1,100,51\n2,200,101\n3,300,151\n', 'a', ['x']);
  expect(columns).toEqual(['-', 'x', 'y']);
});

test.each([
  events('E1,E2', (_, height, row) => `${height},${(height * 37 + row * 911) % 4000}`),
  events('Edep', (_, height) => height, 1024),
  events('pulse_height', (_, height) => height, 400),
])('%#: events without times are no spectrum', async (text) => {
  await expect(open(text)).rejects.toThrow(/is a list of events.*SORT/);
});

test('a flat spectrum of few counts is no list of events', async () => {
  const random = new Random(1);
  const count = () => Array.from({ length: 50 }).filter(() => random.next() < 0.01).length;
  expect((await first(table('', count, 2000))).counts).toHaveLength(2000);
});

test('a matrix with a row for each cell is a matrix', async () => {
  const { axes, counts } = await first(table('x y counts', (row) => `${row >> 4} ${row % 16} ${row}`, 128));
  expect([axes.map(({ length }) => length), counts[5 * 8 + 3]]).toEqual([[8, 16], 3 * 16 + 5]);
  const stacked = table('run,energy,counts', (row, _, count) => `${row >> 5},${(row % 32) / 2},${count}`);
  await expect(open(stacked)).rejects.toThrow('no single spectrum');
});

test('energies to four figures may omit an empty channel', async () => {
  const line = (row, _, count) => `${(0.3 + 0.7 * (row + Number(row > 100))).toPrecision(4)},${count}`;
  const { counts, axes } = await first(table('Energy,Counts', line, 4000));
  expect([counts.length, counts[101]]).toEqual([4001, 0]);
  expect(energyAt(axes[0].calibration, 4000)).toBeCloseTo(2800.3, 1);
});

test.each(['# Energy calibration', 'Energy Resolution', '# Energie Spektrum'])(
  '%j over channel numbers is a title, and gives no calibration',
  async (line) => {
    const spectrum = await first(table(line, (row, _, count) => `${row} ${count}`));
    expect([spectrum.title, summary(spectrum)]).toEqual([line.replace('# ', ''), { ...CLEAN, kev: null }]);
  },
);

test('an energy heading still counts over energies, or with a unit or a heading of counts', async () => {
  expect(summary(await first(table('# Energy sample', (_, kev, count) => `${kev} ${count}`)))).toEqual(CLEAN);
  for (const line of ['# Energy(keV) sample', '# Energy counts'])
    expect(summary(await first(table(line, (row, _, count) => `${row} ${count}`))).kev).toEqual([0, 40]);
});
