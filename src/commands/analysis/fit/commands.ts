import { MAX_PEAKS } from '../../../analysis/fitting/peak-options.js';
import { at } from '../../../common/collections.js';
import { orUndefined, UserError } from '../../../common/errors.js';
import { counted } from '../../../common/words.js';
import { isPattern } from '../../../spectra/database/patterns.js';
import { nameAfter } from '../../../spectra/database/transfer.js';
import { orWord } from '../../../syntax/numbers.js';
import { message } from '../../../syntax/outcome.js';
import { anyOf, option, optional, wholeNumber } from '../../../syntax/params.js';
import { place } from '../../../syntax/places.js';
import { MAX_MARKERS } from '../../../workspace/boxes/box.js';
import { changeBoxes } from '../../../workspace/boxes/changes.js';
import { markerIn, snapped } from '../../../workspace/boxes/navigation.js';
import { pointIn } from '../../../workspace/boxes/places.js';
import { lengthOf } from '../../../workspace/boxes/region.js';
import { newItemName } from '../../../workspace/database/names.js';
import { databaseOf } from '../../../workspace/database/open.js';
import { askForName, saveItem } from '../../../workspace/database/saving.js';
import { currentFit, currentFitOrCurve } from '../../../workspace/fits/current.js';
import { defineCommand } from '../../core/command.js';
import { defineTableCommand } from '../../csv/table-command.js';
import { ON_A_BOX } from '../../spectra/box-command.js';
import { withChoices } from './options.js';
import { nameAndRanges, nameOrRanges, onSpectrum } from './regions.js';
import { FIT_SETTINGS, keepSwitch } from './settings.js';

export const fit = defineTableCommand({
  spelling: 'FIT',
  suits: onSpectrum,
  menus: ['SPECTRA'],
  summary: 'Fit peaks and their background',
  keys: [{ key: 'f', args: '', hint: 'f fit', common: true, when: onSpectrum }],
  alsoShows: true,
  params: { words: anyOf(nameOrRanges), ...FIT_SETTINGS, keep: keepSwitch },
  async run({ words, keep, ...settings }, context) {
    const { name, typed } = nameAndRanges(words);
    if (name !== undefined && isPattern(name) && !orUndefined(() => databaseOf(context).kindAt(name)))
      return (await import('./set-run.js')).runFitOfSet(context, { pattern: name, typed, keep }, settings);
    const inBox = name?.startsWith('#') ?? true;
    const { runFit } = await import('./run.js');
    return runFit(context, { name, typed, inBox, keep }, inBox ? withChoices(context, settings) : settings);
  },
});

export const peak = defineCommand({
  ...ON_A_BOX,
  spelling: 'MARKPEAK',
  unlisted: true,
  summary: 'Mark a peak for the next fit, or take away the one that is there',
  keys: [{ key: 'p', args: '', hint: 'p peak', common: true, when: onSpectrum }],
  params: { where: optional(place) },
  run: ({ where }, context) =>
    changeBoxes(context, {}, 'MARKPEAK', (box) => {
      if (!onSpectrum(context)) throw new UserError(`${box.name} is not a 1-D spectrum`);
      const here = where ? snapped(box, pointIn(box, where)) : markerIn(box);
      const { markers } = box.view;
      // The arrow keys step by columns, and may not be able to land on the very channel.
      const reach = where ? 0 : lengthOf(box.shown('x')) / box.plotSize.columns;
      const distances = markers.map(({ type, x }) => (type === 'peak' ? Math.abs(x - here.x) : Infinity));
      const nearest = Math.min(...distances);
      const removes = nearest <= reach + 1e-6;
      if (!removes && markers.length >= MAX_MARKERS) throw new UserError(`A box can have ${MAX_MARKERS} markers`);
      const added = { ...here, type: 'peak', label: null } as const;
      box.change({ markers: removes ? markers.toSpliced(distances.indexOf(nearest), 1) : [...markers, added] });
    }),
});

export const showFit = defineTableCommand({
  spelling: 'SHOWFIT',
  menus: ['SPECTRA'],
  unlisted: true,
  summary: 'List the whole result of the fit',
  params: {},
  run: (_, context) => ({ view: 'fit', result: currentFit(context).result }),
});

const stemFor = (name: string): string => `${at(name.split('/').reverse(), 0).replace(/[^\w-]+/g, '_')}-fit`;

const part = orWord(wholeNumber('peak', 1, MAX_PEAKS), 'TOTAL', 'BACKGROUND', 'PEAKS', 'NET', 'RESIDUALS');

export const saveFit = defineTableCommand({
  spelling: 'SAVEFIT',
  menus: ['SPECTRA'],
  unlisted: true,
  summary: 'Save the fit, or a part of it, as a spectrum, graph or map',
  params: { name: optional(newItemName()), part: option({ ...part, label: 'part' }) },
  confirm: ({ name }, context, isExported) =>
    isExported ? undefined : askForName(context, name, () => nameAfter(databaseOf(context), 'fit')),
  async run({ name, part: given }, context, isExported) {
    const [kept, typed] = [currentFitOrCurve(context), given ?? 'TOTAL'];
    if (isExported) {
      if (name !== undefined || given !== undefined)
        throw new UserError('out= writes every part of the fit as one table, so leave out the name and part=');
      const { tableOfFit } = await import('../../../analysis/fitting/fit-curves.js');
      return { ...message(''), table: 'itemOf' in kept ? kept.table() : tableOfFit(kept.spectrum, kept.fit) };
    }
    const wanted = typeof typed === 'number' ? typed : (typed.toLowerCase() as Lowercase<typeof typed>);
    if ('itemOf' in kept) {
      const saving = { item: kept.itemOf(wanted), name, after: stemFor(kept.name) };
      // With no box to show it, the user has to be told which fit this is.
      const isUnseen = context.workspace.usesBoxes && context.workspace.boxes.current?.fit.kept !== kept;
      return saveItem(context, saving, isUnseen ? `Saved the fit of ${kept.name} as` : undefined);
    }
    const { spectrum, fit: made, result } = kept;
    if (typeof typed === 'number' && typed > made.peaks.length) {
      throw new UserError(`The fit has ${counted(made.peaks.length, 'peak')}`);
    }
    const [{ fitAsSpectrum }, words] = await Promise.all([
      import('../../../analysis/fitting/fit-curves.js'),
      import('../../../analysis/results/fit-text.js'),
    ]);
    const title = `${words.fitTitle(result)}: ${typeof wanted === 'number' ? `peak ${wanted}` : wanted}`;
    const item = { ...fitAsSpectrum(spectrum, made, wanted), title, comments: words.fitLines(result) };
    return saveItem(context, { item, name, after: stemFor(result.name) });
  },
});
