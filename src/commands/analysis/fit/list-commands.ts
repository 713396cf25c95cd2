// The commands on a spectrum's list of fits.
import { HOLDS } from '../../../analysis/kept-fits/transfer.js';
import { orWord } from '../../../syntax/numbers.js';
import { anyOf, keyword, option, optional, required, rest, wholeNumber } from '../../../syntax/params.js';
import { itemName, itemPattern } from '../../../workspace/database/names.js';
import { chosenIn } from '../../../workspace/fits/choosing.js';
import { fitsOf } from '../../../workspace/fits/lists.js';
import { type Command, defineCommand } from '../../core/command.js';
import type { Context } from '../../core/context.js';
import { defineTableCommand } from '../../csv/table-command.js';
import { ON_A_BOX } from '../../spectra/box-command.js';
import { gates } from '../../../syntax/gates.js';
import { amount, FIT_SETTINGS, keepSwitch } from './settings.js';

const UNLISTED = { menus: ['SPECTRA'], unlisted: true } as const;
const spectra = itemPattern('names', ['spectrum1d']);
const fitNumber = wholeNumber('number', 1, 100_000);

const INTENSITIES = {
  reference: option(amount('line')),
  efficiency: option({ ...orWord(itemName('name', ['spectrum1d']), 'NONE'), complete: spectra.complete }),
};

const hasList = ({ workspace: { boxes } }: Context): boolean =>
  !!boxes.current && fitsOf(boxes.current.current).all.length > 0;
const hasChosen = ({ workspace: { boxes } }: Context): boolean =>
  !!boxes.current && chosenIn(boxes.current) !== undefined;

const fits = defineTableCommand({
  ...UNLISTED,
  spelling: 'FITS',
  summary: 'Tabulate the fits of spectra, with relative intensities',
  alsoShows: true,
  params: { names: anyOf(spectra), ...INTENSITIES },
  run: async (request, context) => (await import('./table-run.js')).runFits(context, request),
});

const keepFits = defineCommand({
  ...UNLISTED,
  spelling: 'KEEPFITS',
  summary: 'Store the list of fits with its spectrum',
  params: { which: optional({ ...orWord(itemName('name', ['spectrum1d']), 'ALL'), complete: spectra.complete }) },
  run: async ({ which }, context) => (await import('./list-run.js')).runKeepFits(context, which),
});

const pickFit = defineCommand({
  ...ON_A_BOX,
  unlisted: true,
  spelling: 'PICKFIT',
  summary: 'Go to another fit of the list',
  keys: [
    { key: '}', args: 'NEXT', hint: '{ } fits', common: true, when: hasList },
    { key: '{', args: 'PREVIOUS', when: hasList },
  ],
  params: { which: required(orWord(fitNumber, 'NEXT', 'PREVIOUS')) },
  run: async ({ which }, context) => (await import('./list-run.js')).runPickFit(context, which),
});

const refit = defineTableCommand({
  ...ON_A_BOX,
  unlisted: true,
  spelling: 'REFIT',
  summary: 'Repeat a fit from the list, with any changes, or repeat them all',
  alsoShows: true,
  keys: [{ key: '|', args: '', hint: '| refit', when: hasChosen }],
  params: {
    which: optional(orWord(fitNumber, 'ALL')),
    regions: option(gates),
    ...FIT_SETTINGS,
    keep: option(keyword('ON')),
  },
  run: async (request, context) => (await import('./refit-run.js')).runRefit(context, request),
});

const dropFit = defineCommand({
  ...ON_A_BOX,
  unlisted: true,
  spelling: 'DROPFIT',
  summary: 'Delete a fit from the list, or all of them',
  keys: [{ key: 'delete', args: '', hint: 'Del drop fit', when: hasChosen }],
  params: { which: optional(orWord(fitNumber, 'ALL')) },
  run: async ({ which }, context) => (await import('./list-run.js')).runDropFit(context, which),
});

const applyFits = defineTableCommand({
  ...UNLISTED,
  spelling: 'APPLYFITS',
  summary: "Repeat one spectrum's fits on others, holding positions and widths",
  alsoShows: true,
  params: {
    source: required(itemName('source', ['spectrum1d'])),
    names: rest(spectra),
    hold: option(keyword(...HOLDS)),
    keep: keepSwitch,
    ...INTENSITIES,
  },
  run: async (request, context) => (await import('./set-run.js')).runApplyFits(context, request),
});

export const fitListCommands: readonly Command[] = [fits, keepFits, pickFit, refit, dropFit, applyFits];
