import { expect, it, vi } from 'vitest';
import { wrap } from '../../screens/text/line.js';
import { execute } from '../../src/commands/core/dispatch.js';
import { LESSONS } from '../../src/help/tutorial/lessons.js';
import { keys, openConsole } from '../support/console.js';

it('leads through a night shift on a VT100, and waits at each step until it is really done', () =>
  keys(`terminal vt100 \n site demo \n login \n command TUTORIAL
    expect "Lesson 1: Read the status 1/4" inverse
    command SHOW ADC \n expect "status 1/4"
    press Ctrl-T \n expect "Type the two words" in COMMAND
    command show alarms \n command SHOW 22 \n expect "status 2/4"
    command SHOW 23 \n press ? \n command SHOW
    expect "underfull detector 1/7"
    command FILL 22 \n expect "detector 1/7"
    command FILL 23 \n expect "detector 2/7"
    advance 11200ms \n expect "23 UNDER" \n expect "detector 3/7"
    command ACK \n command SHOW 23 \n expect "Underfull Closing" \n expect "Look at: ice" \n expect "detector 5/7"
    command CLEAR 23 \n expect "detector 5/7"
    command SIM MEND 23 \n command FILL 23 \n expect "detector 7/7"
    advance 15s \n expect "Fit a peak 1/4" \n expect not "FILL_ERR" in STATUS
    command OPEN live/sum
    command EXPAND 1400-1416keV \n expect "peak 2/4"
    command EXPAND 1320-1345keV
    command FIT 1400-1416keV \n expect "peak 3/4"
    command EXPAND 1320-1345keV \n press z f \n expect /1332\\.[45]/ \n command CLOSE \n expect "Gate a matrix 1/5"
    command OPEN live/gg \n press X
    command WINDOW ADD 600-610keV \n expect "matrix 3/5" \n press u
    command WINDOW ADD 1169-1177keV \n press Y ! \n expect "Hand over 1/3"
    press F4 \n command NOTE Thawed it \n command HANDOVER \n expect "TUTORIAL done"
    command WHO \n expect not "TUTORIAL"`));

it('puts the plant back when it stops or the user leaves, and resumes', async () => {
  const driver = await openConsole();
  const plant = () => {
    const { speed, plant: state } = driver.engine.autofill.simulation;
    return [speed, state.faults.map(({ kind, id }) => `${kind} ${id}`)];
  };
  for (const line of ['SIM SPEED 2', 'SIM FROST 1', 'TUTORIAL', 'TUTORIAL SKIP', 'FILL 23']) await driver.command(line);
  expect(plant()).toEqual([60, ['FROST 1', 'ICE 23']]);
  await driver.command('TUTORIAL STOP');
  expect(plant()).toEqual([2, ['FROST 1']]);
  expect(driver.emulated.text()).not.toContain('Lesson');
  await driver.command('TUTORIAL');
  expect(driver.emulated.text()).toContain('detector 2/7');
  expect(plant()).toEqual([60, ['FROST 1', 'ICE 23']]);
  await driver.command('QUIT');
  expect(plant()).toEqual([2, ['FROST 1']]);
});

it('goes back a step when a fill is cancelled, and leaves out what the site lacks', () =>
  keys(`login \n command TUTORIAL HINT \n expect "not running"
    command TUTORIAL 2 \n command FILL 23 \n command CANCEL 23 \n advance 1s \n expect "detector 1/7"
    command TUTORIAL SKIP \n expect "Lesson 3 is left out, as there is no live/sum" \n expect "Lesson 5: Hand over"
    command TUTORIAL SKIP \n expect "TUTORIAL done"`));

it('prints its steps on a terminal that has no display', async () => {
  const driver = await openConsole({ term: 'dumb' });
  await driver.command('TUTORIAL');
  await driver.command('SHOW ALARMS');
  expect(driver.output).toMatch(/Type SHOW ALARMS[^]*type SHOW 23/);
});

it('refuses a viewer, and a plant that is real', async () => {
  await keys(`login guest \n command TUTORIAL \n expect "guest may only view" \n expect not "Lesson"`);
  const { context } = (await openConsole()).screen.scene.runner;
  const simulation = vi.spyOn(context.engine.autofill, 'simulation', 'get').mockReturnValue(undefined);
  await expect(execute('TUTORIAL', context, true)).rejects.toThrow('needs a simulated plant');
  simulation.mockRestore();
});

it('says each step in two lines of 80 columns', () => {
  const steps = LESSONS.flatMap((lesson) => lesson.steps);
  expect(steps.filter(({ say }) => wrap(say, 78).length > 2)).toEqual([]);
});
