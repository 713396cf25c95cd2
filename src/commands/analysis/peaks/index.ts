import { anyOf, keyword, option } from '../../../syntax/params.js';
import { itemName } from '../../../workspace/database/names.js';
import type { Command } from '../../core/command.js';
import { defineTableCommand } from '../../csv/table-command.js';
import { forEachMatch } from '../each-match.js';
import { nameAndRanges, nameOrRanges, onSpectrum } from '../fit/regions.js';

const peakFind = defineTableCommand({
  spelling: 'PEAKfind',
  suits: onSpectrum,
  menus: ['SPECTRA'],
  summary: 'Find and measure all the peaks of a spectrum',
  views: ['peaks'],
  keys: [{ key: 'P', args: '', hint: 'P find peaks', when: onSpectrum }],
  alsoShows: true,
  params: {
    words: anyOf(nameOrRanges),
    widths: option(itemName('name', ['spectrum1d'])),
    show: option(keyword('BOX', 'LIST')),
  },
  async run({ words, ...options }, context) {
    const { runPeakFind } = await import('./run.js');
    const request = { ...nameAndRanges(words), ...options };
    return forEachMatch(context, request.name, ['spectrum1d'], (name, isOneOfMany) =>
      runPeakFind(context, { ...request, name, ...(isOneOfMany && { show: 'LIST' }) }),
    );
  },
});

export const peakCommands: readonly Command[] = [peakFind];
