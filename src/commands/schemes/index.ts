// SCHEME: its second word chooses one of `ACTIONS`, which reads the rest.
import type { KeyBinding } from '../../syntax/command.js';
import { message } from '../../syntax/outcome.js';
import { anyOf, keyword, readArgs, required } from '../../syntax/params.js';
import { type Command, defineCommand } from '../core/command.js';
import type { Context } from '../core/context.js';
import { wordsFor } from '../figures/editor/index.js';
import { onAScheme } from '../spectra/on-data.js';
import { ACTIONS } from './actions.js';

const KEYS: readonly KeyBinding<Context>[] = [
  { key: 'a', args: 'ABOVE', hint: 'a b add above, below', common: true },
  { key: 'b', args: 'BELOW' },
  { key: 'e', args: 'CHANGE', hint: 'e change', common: true },
  { key: 'k', args: 'DELETE', hint: 'k delete', common: true },
  { key: 'delete', args: 'DELETE' },
  { key: 'z', args: 'DETAIL', hint: 'z detail', common: true },
  { key: '/', args: 'SELECT', hint: '/ find' },
  { key: 'n', args: 'LEVEL', hint: 'n t B level, gamma, band' },
  { key: 't', args: 'GAMMA' },
  { key: 'B', args: 'BAND' },
  { key: 'c', args: 'CHECK', hint: 'c check' },
];

const verb = { ...keyword(...(Object.keys(ACTIONS) as (keyof typeof ACTIONS)[])), label: 'action' };

/** The params are for help and completion. */
export const scheme: Command = {
  ...defineCommand({
    spelling: 'SCHEME',
    menus: ['SPECTRA'],
    unlisted: true,
    summary: 'Make, change, check and fit a level scheme',
    views: ['schemeCheck', 'schemeFit'],
    writesCsv: true,
    keys: KEYS.map((key) => ({ ...key, when: onAScheme })),
    params: { action: required(verb), words: anyOf(wordsFor(Object.values(ACTIONS).map(({ params }) => params))) },
    run: () => message(''),
  }),
  bind(words, context) {
    const { name } = readArgs({ name: required(verb) }, words.slice(0, 1), context, scheme.syntax);
    return ACTIONS[name].bind(words.slice(1), context);
  },
};
