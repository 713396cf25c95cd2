import { BACKGROUNDS } from '../../analysis/fitting/background.js';
import { orUndefined, UserError } from '../../common/errors.js';
import { kindOf } from '../../spectra/item-types.js';
import { gates } from '../../syntax/gates.js';
import { anyOf, option } from '../../syntax/params.js';
import { boxNamed } from '../../workspace/boxes/subject.js';
import { itemName } from '../../workspace/database/names.js';
import { databaseOf } from '../../workspace/database/open.js';
import type { Context } from '../core/context.js';
import { defineTableCommand } from '../csv/table-command.js';
import { forEachMatch } from './each-match.js';
import { nameAndRanges, nameOrRanges, onSpectrum } from './fit/regions.js';
import { choice } from './fit/settings.js';

/** What a foreign file holds is not known before it is read, so there only the options can tell. */
function namesMatrix(context: Context, name?: string): boolean {
  const box = name === undefined ? context.workspace.boxes.current : boxNamed(name, context);
  if (box) return kindOf(box.current.item) === 'spectrum2d';
  if (name === undefined || orUndefined(() => databaseOf(context).find(name, ['spectrum1d']))) return false;
  return orUndefined(() => databaseOf(context).find(name).kind) === 'spectrum2d';
}

const canIntegrate = (context: Context): boolean => onSpectrum(context) || namesMatrix(context);

export const integrate = defineTableCommand({
  spelling: 'INTegrate',
  suits: canIntegrate,
  menus: ['SPECTRA'],
  summary: 'Sum a peak or part of a matrix, and give its area and centroid',
  views: ['integral'],
  keys: [{ key: 'i', args: '', hint: 'i integrate', when: canIntegrate }],
  alsoShows: true,
  params: {
    words: anyOf(nameOrRanges),
    background: option(choice('kind', [...BACKGROUNDS, 'plane', 'ridges'])),
    x: option(gates),
    y: option(gates),
    window: option(itemName('window', ['window2d'])),
    bgwindow: option(itemName('window', ['window2d'])),
  },
  async run({ words, background, ...area }, context) {
    const request = nameAndRanges(words);
    const isMatrix = Object.values(area).some(Boolean) || namesMatrix(context, request.name);
    if (!isMatrix) {
      if (background === 'plane' || background === 'ridges')
        throw new UserError(`background=${background} goes only with a matrix`);
      const { runIntegrate } = await import('./fit/integral-run.js');
      return forEachMatch(context, request.name, ['spectrum1d'], (name, isOneOfMany) =>
        runIntegrate(context, { ...request, name, isOneOfMany }, background),
      );
    }
    if (request.typed.length > 0) throw new UserError('Give the ranges of a matrix as x= and y=');
    const { integrateMatrix } = await import('./integrate-matrix.js');
    return forEachMatch(context, request.name, ['spectrum2d'], (name) =>
      integrateMatrix(context, name, { ...area, background }),
    );
  },
});
