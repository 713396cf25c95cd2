import type { Size } from '../../src/access/terminal.js';
import { causeOf, UserError } from '../../src/common/errors.js';
import { DAY_MS, HOUR_MS, MINUTE_MS, SECOND_MS } from '../../src/common/units.js';
import { Driver, type DriverOptions } from './driver.js';
import { parseExpectation } from './expectation.js';
import { bytesOfKey } from './key-bytes.js';
import { parseClick, parseDrag, parseWheel } from './mouse-actions.js';

type Print = (text: string) => void;
type Action = (driver: Driver, print: Print) => Promise<void> | void;

const UNITS: Readonly<Record<string, number>> = {
  ms: 1,
  s: SECOND_MS,
  m: MINUTE_MS,
  min: MINUTE_MS,
  h: HOUR_MS,
  d: DAY_MS,
};
const MAX_ADVANCE_MS = 31 * DAY_MS;

const unquoted = (text: string): string => /^"([^"]*)"$/.exec(text)?.[1] ?? text;

function parseSize(text: string): Size {
  const [, columns, rows] = /^([1-9]\d{0,2})x([1-9]\d{0,2})$/i.exec(text)?.map(Number) ?? [];
  if (!columns || !rows) throw new UserError(`"${text}" is not a size such as 80x24`);
  return { columns, rows };
}

function parseSpan(text: string): number {
  const [, amount, unit = ''] = /^(\d+(?:\.\d+)?)\s*([a-z]+)$/i.exec(text) ?? [];
  const ms = Number(amount) * (UNITS[unit.toLowerCase()] ?? NaN);
  if (!(ms <= MAX_ADVANCE_MS))
    throw new UserError(`"${text}" is not a time such as 500ms, 30s, 5min or 2h, of at most 31d`);
  return ms;
}

/** Lines that set the stage. They come before the first action. */
const SETTINGS = new Map<string, (text: string) => DriverOptions>([
  ['terminal', (term) => ({ term })],
  ['size', parseSize],
  [
    'site',
    (site) => {
      if (site === 'demo' || site === 'quiet' || site === 'none') return { site };
      throw new UserError(`The site is demo, quiet or none, not "${site}"`);
    },
  ],
  [
    'clock',
    (text) => {
      const nowMs = /^\d{4}-\d\d-\d\d[T ]\d\d:\d\d(:\d\d)?Z?$/.test(text) ? Date.parse(text.replace(/Z?$/, 'Z')) : NaN;
      if (Number.isNaN(nowMs)) throw new UserError(`"${text}" is not a time such as 2026-01-12 07:00`);
      return { nowMs };
    },
  ],
]);

const ACTIONS = new Map<string, (text: string) => Action>([
  ['type', (text) => (driver) => driver.type(unquoted(text))],
  ['command', (text) => (driver) => driver.command(text)],
  ['login', (text) => (driver) => driver.login(...((text || 'crew').split(/\s+/) as [string]))],
  [
    'press',
    (text) => {
      const keys = text.split(/\s+/);
      keys.forEach(bytesOfKey);
      return (driver) => driver.press(...keys);
    },
  ],
  ['click', (text) => withValue(parseClick(text), (driver, args) => driver.click(...args))],
  ['drag', (text) => withValue(parseDrag(text), (driver, args) => driver.drag(...args))],
  ['wheel', (text) => withValue(parseWheel(text), (driver, args) => driver.wheel(...args))],
  ['advance', (text) => withValue(parseSpan(text), (driver, ms) => driver.advance(ms))],
  ['resize', (text) => withValue(parseSize(text), (driver, size) => driver.resize(size))],
  ['expect', (text) => withValue(parseExpectation(text), (driver, check) => check(driver.emulated))],
  ['dump', () => (driver, print) => print(driver.emulated.text())],
]);

/** A value is read with the script, so that a slip in its last line is found before the first one runs. */
function withValue<T>(value: T, act: (driver: Driver, value: T) => Promise<void> | void): Action {
  return (driver) => act(driver, value);
}

function parseScript(
  name: string,
  text: string,
): { options: DriverOptions; steps: { where: string; action: Action }[] } {
  const options: DriverOptions = {};
  const steps = [];
  for (const [index, line] of text.split('\n').entries()) {
    const [, word = '', rest = ''] = /^(\S*)\s*(.*)$/s.exec(line.trim()) ?? [];
    if (word === '' || word.startsWith('#')) continue;
    const where = `${name}:${index + 1}`;
    const [setting, action] = [SETTINGS.get(word.toLowerCase()), ACTIONS.get(word.toLowerCase())];
    try {
      if (action) steps.push({ where, action: action(rest) });
      else if (!setting)
        throw new UserError(`"${word}" is none of ${[...SETTINGS.keys(), ...ACTIONS.keys()].join(' ')}`);
      else if (steps.length > 0) throw new UserError(`"${word}" must come before the first action`);
      else Object.assign(options, setting(rest));
    } catch (error) {
      throw new UserError(`${where}: ${causeOf(error)}`);
    }
  }
  if (steps.length === 0) throw new UserError(`${name} has nothing to do`);
  return { options, steps };
}

/** Runs a keystroke script. At the first failure it prints the screen, and throws a UserError that names the line. */
export async function runKeyScript(name: string, text: string, print: Print, given: DriverOptions = {}): Promise<void> {
  const { options, steps } = parseScript(name, text);
  const driver = await Driver.open({ ...given, ...options });
  try {
    for (const { where, action } of steps) {
      try {
        await action(driver, print);
      } catch (error) {
        print(driver.emulated.text());
        throw new UserError(`${where}: ${causeOf(error)}`);
      }
    }
  } finally {
    await driver.close();
  }
}
