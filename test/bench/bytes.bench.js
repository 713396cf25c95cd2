// Bytes sent to a VT100 over a recorded shift, beside ncurses drawing the same frames.
import assert from 'node:assert/strict';
import { Driver } from '../../dist/screens/keys/driver.js';
import { ATTRIBUTES, EmulatedScreen } from '../../dist/screens/keys/emulated-screen.js';
import { percentile, report, SCALE, sideFor } from './harness.js';
import { drawWithNcurses } from './terminal/ncurses.js';
import { recordShift } from './terminal/shift.js';

const SIZE = { columns: sideFor(80), rows: sideFor(24) };
const IDLE_S = 120;
const sum = (values) => values.reduce((total, value) => total + value, 0);

/** All that a person could see. Bold and blink do not show on a space. */
function appearance({ emulator: { buffer } }) {
  const { bold, blink, underline, inverse } = ATTRIBUTES;
  const cell = buffer.active.getNullCell();
  let seen = `${buffer.active.cursorX},${buffer.active.cursorY}`;
  for (let y = 0; y < SIZE.rows; y++) {
    const line = buffer.active.getLine(y);
    seen += `\n${line.translateToString()}`;
    for (let x = 0; x < SIZE.columns; x++) {
      if (line.getCell(x, cell).isAttributeDefault()) continue;
      const visible = cell.getChars().trim() === '' ? [underline, inverse] : [bold, blink, underline, inverse];
      for (const has of visible) if (has(cell)) seen += ` ${x}:${has.name}`;
    }
  }
  return seen;
}

async function checkSameScreens(steps, theirs) {
  const [ours, peer] = [new EmulatedScreen(SIZE), new EmulatedScreen(SIZE)];
  for (const [index, { output, activity }] of steps.entries()) {
    await Promise.all([ours.write(output), peer.write(theirs[index])]);
    assert.equal(appearance(ours), appearance(peer), `The screens differ after step ${index} (${activity})`);
  }
  console.log(` Both show the same text, attributes and cursor after each of ${steps.length} steps.`);
}

async function onConsole(options, measure) {
  const driver = await Driver.open({ term: 'vt100', ...SIZE, ...options });
  await driver.login('crew');
  const bytesOf = async (work) => {
    driver.output = '';
    await work();
    return Buffer.byteLength(driver.output);
  };
  const result = await measure(driver, bytesOf);
  await driver.close();
  return result;
}

const overviewBytes = (options) => onConsole(options, (driver, bytesOf) => bytesOf(() => driver.press('Ctrl-L')));

const idleBytesPerS = (line, options) =>
  onConsole(options, async (driver, bytesOf) => {
    await driver.command(line);
    // The demo begins in the middle of a fill.
    await driver.advance(20 * 60_000);
    assert.match(driver.emulated.text('STATUS'), /OK$/);
    const idle = async () => {
      for (let second = 0; second < IDLE_S; second++) await driver.advance(1000);
    };
    return (await bytesOf(idle)) / IDLE_S;
  });

const steps = await recordShift(SIZE);
const theirs = drawWithNcurses(steps, SIZE);
if (theirs) await checkSameScreens(steps, theirs);

function compared(measure, wanted, summary, target) {
  const over = (outputs) => summary(outputs.filter((_, index) => wanted(steps[index].activity)).map((o) => o.length));
  return { measure, ours: over(steps.map(({ output }) => output)), peer: theirs && over(theirs), target };
}
const only = (name) => (activity) => activity === name;
const median = (values) => percentile(values, 50);
const byKey = (activity) => !['clock', 'idle', 'fills'].includes(activity);

const rows = [
  compared('whole shift', () => true, sum, { ratioAtMost: 1.1 }),
  compared('  all but the waiting', byKey, sum, { ratioAtMost: 1.1 }),
  ...['idle', 'fills', 'login', 'typing', 'walking', 'paging', 'scrolling', 'log', 'spectrum'].map((name) =>
    compared(`  ${name}`, only(name), sum),
  ),
  compared('first paint after login', only('first paint'), sum),
  compared('clock digit, median', only('clock'), median),
  compared('moved marker and its read-out, median', only('marker'), median),
  compared('Ctrl-F on the overview, most', only('Ctrl-F'), (values) => Math.max(...values), { atMost: 80 }),
  { measure: 'overview', ours: await overviewBytes({}), target: { atMost: 2200 } },
  { measure: 'overview in UTF-8 and colour', ours: await overviewBytes({ term: 'xterm' }), target: { atMost: 2200 } },
];
for (const line of ['SHOW', 'SHOW C', 'SHOW 12', 'SHOW ADC', 'TREND 12', 'LOG'].slice(0, SCALE === 1 ? Infinity : 1)) {
  const thrifty = await idleBytesPerS(line, { abilities: { lowBandwidth: true } });
  rows.push(
    { measure: `idle on ${line}`, unit: 'a second', ours: await idleBytesPerS(line), target: { under: 40 } },
    { measure: '  in low-bandwidth mode', ours: thrifty, target: { under: 2 } },
  );
}
report('ncurses', rows);
