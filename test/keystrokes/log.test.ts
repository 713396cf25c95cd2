import { expect, it } from 'vitest';
import { keys, openConsole } from '../support/console.js';

const TRIP = 'EXCEPTION critical HV trip source=caen';

async function bellsWithin(driver, spanMs) {
  const from = driver.output.length;
  for (let elapsedMs = 0; elapsedMs < spanMs; elapsedMs += 250) await driver.advance(250);
  return driver.output.slice(from).split('\x07').length - 1;
}

it('has a key for each list, and finds', () =>
  keys(`login crew
        press F4
        command n target changed
        command note beam on
        press 3
        expect "2 matches for kind=note"
        command note beam off
        expect "3 matches for kind=note"
        press /
        type "target"
        press Enter
        expect /1 match for "target"/
        press 4
        expect "The journal is empty"
        command EXCEPTION error disk full source=tape
        press 5
        expect /EXT error +tape: disk full/
        press x
        expect "No exceptions"
        press Escape
        expect /EXT +crew on keys: error from tape: disk full/`));

it('pops up on any tab without taking the keys, until Ctrl-G', () =>
  keys(
    `login crew
     press F3
     command ${TRIP}
     expect /EXT critical: an exception from another system +\\^G silences/
     expect "EXT 1 severe" in STATUS
     command NOTE still typing
     expect "Noted"
     press C-g
     expect "1 exception silenced"
     expect /EXT 1  / in STATUS`,
    { term: 'vt100' },
  ));

it.each(['vt100', 'dumb'])('rings in threes on a %s, and gives way to a fill alarm', async (term) => {
  const driver = await openConsole({ term });
  await driver.command(TRIP);
  expect(driver.emulated.find('HV trip')).toBeDefined();
  expect(driver.output).toContain('EXT');
  expect(await bellsWithin(driver, 8000)).toBe(6);
  for (const line of ['SIM ICE 5', 'FILL 5']) await driver.command(line);
  await driver.advance(900_000);
  expect(driver.emulated.find('ALARM 5')).toBeDefined();
  expect(driver.engine.autofill.board.bleeping).toBe(true);
  expect(await bellsWithin(driver, 8000)).toBe(4);
  await driver.command('SILENCE');
  expect(driver.emulated.find('A FILL ALARM still bleeps')).toBeDefined();
  expect(await bellsWithin(driver, 8000)).toBe(4);
  await driver.command('ACK');
  expect(await bellsWithin(driver, 4000)).toBe(0);
});

it('leaves a fill alarm in sight on every tab', async () => {
  const driver = await openConsole();
  for (const line of ['SIM ICE 5', 'FILL 5', TRIP]) await driver.command(line);
  await driver.advance(900_000);
  for (const key of ['F1', 'F2', 'F3']) {
    await driver.press(key);
    expect(driver.emulated.find('ALARM 5').y).toBeLessThan(driver.emulated.find('EXT critical').y);
  }
});
