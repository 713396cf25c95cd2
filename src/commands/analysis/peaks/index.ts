import { anyOf, keyword, option } from '../../../syntax/params.js';
import { itemName } from '../../../workspace/database/names.js';
import { type Command, defineCommand } from '../../core/command.js';
import { nameAndRanges, nameOrRanges, onSpectrum } from '../fit/regions.js';

const peakFind = defineCommand({
  spelling: 'PEAKfind',
  menus: ['SPECTRA'],
  summary: 'Find and measure all the peaks of a spectrum',
  views: ['peaks'],
  keys: [{ key: 'P', args: '', hint: 'P find peaks', when: onSpectrum }],
  params: {
    words: anyOf(nameOrRanges),
    widths: option(itemName('name', ['spectrum1d'])),
    show: option(keyword('BOX', 'LIST')),
  },
  async run({ words, ...options }, context) {
    const { runPeakFind } = await import('./run.js');
    return runPeakFind(context, { ...nameAndRanges(words), ...options });
  },
});

export const peakCommands: readonly Command[] = [peakFind];
