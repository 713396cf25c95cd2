import { expect, it } from 'vitest';
import { openConsole } from '../support/console.js';
import { scratch } from '../support/scratch.js';

async function withBox() {
  const driver = await openConsole({ directory: scratch({ 'a.Spe': '$DATA:\n0 3\n5\n6\n7\n8\n' }) });
  await driver.command('OPEN a.Spe');
  return driver;
}

it.each([
  ['sent at once', ['list\r']],
  ['begun with a space', [...' list\r']],
])('a command %s is not taken for its first letter', async (_, reads) => {
  const driver = await withBox();
  for (const read of reads) await driver.type(read);
  expect(driver.emulated.text('DISPLAY')).toMatch(/Name +Type/);
  await driver.press('Esc');
  expect(driver.emulated.text('DISPLAY')).toContain('linear');
});

it('a command that lost its first letter to a key is offered whole', async () => {
  const driver = await withBox();
  await driver.press(...'list', 'Enter');
  expect(driver.emulated.text('COMMAND')).toMatch(/"li" acted as a key.*crew> list/s);
  await driver.press('Enter');
  expect(driver.emulated.text('DISPLAY')).toMatch(/Name +Type/);
});
