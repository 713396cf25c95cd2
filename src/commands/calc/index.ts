import { EVERY_MENU } from '../../syntax/command.js';
import { anyOf, keyword, option, text } from '../../syntax/params.js';
import { PREDEFINED } from '../../vectors/calculus/predefined.js';
import type { Presentation } from '../../vectors/language/presentation.js';
import { defineCommand } from '../core/command.js';
import { fileName } from '../core/file-values.js';

export interface CalcResults {
  calculation: Presentation;
}

export const calc = defineCommand({
  spelling: 'CALC',
  menus: EVERY_MENU,
  unlisted: true,
  summary: 'Work out an expression of numbers, symbols, vectors and matrices',
  params: {
    words: anyOf(text('"expression"')),
    system: option({ ...text('name'), complete: () => Object.keys(PREDEFINED) }),
    at: option(text('name:value,...')),
    numeric: option(keyword('ON', 'OFF')),
    array: option(fileName('table')),
  },
  async run({ words, array, numeric, ...options }, context) {
    const { listMemory, runCalc } = await import('./run.js');
    if (words.length === 0) return listMemory(context);
    return runCalc({ ...options, source: words.join(' '), numeric: numeric === 'ON' }, array, context);
  },
});

declare module '../../syntax/outcome.js' {
  interface Results extends CalcResults {}
}
