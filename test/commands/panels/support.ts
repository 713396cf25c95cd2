import { openConsole } from '../../support/console.js';
import { scratch } from '../../support/scratch.js';

/** A console with no site, on which the panel `t` has been started. */
export async function openPanel(source: string, options = {}) {
  const directory = scratch({ 't.js': source });
  const driver = await openConsole({ site: 'none', directory, ...options });
  await driver.command(' PANEL t');
  const display = () => driver.emulated.text('DISPLAY');
  const said = () => driver.emulated.text('COMMAND');
  return { driver, directory, display, said };
}

export const framed = (rows: string, options = '') =>
  `function makeFrame() { createFrame({ ${options} rows: [${rows}] }); }\n`;

/** Puts each click on the message line. */
export const ECHO = 'function clickDefault(value) { print(`<${WIDGET}${COMMAND} ${JSON.stringify(value)}>`); }\n';
