import { defineCommand } from '../command.js';
import { anyOf, option } from '../params.js';
import { nameAndRanges, nameOrRanges, onSpectrum } from './fit/regions.js';
import { backgroundKind } from './fit/settings.js';

export const integrate = defineCommand({
  spelling: 'INTegrate',
  menus: ['SPECTRA'],
  summary: 'Sum a peak above its background, and give its centroid and width',
  keys: [{ key: 'i', args: '', hint: 'i integrate', when: onSpectrum }],
  params: { words: anyOf(nameOrRanges), background: option(backgroundKind) },
  async run({ words, background }, context) {
    const { runIntegrate } = await import('./fit/integral-run.js');
    return runIntegrate(context, nameAndRanges(words), background);
  },
});
