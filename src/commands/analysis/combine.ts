import { at } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { counted } from '../../common/words.js';
import { formulaOf } from '../../spectra/operations/combine.js';
import { scaledByTime } from '../../spectra/operations/live-times.js';
import { inTurns, mapInTurns } from '../../spectra/turns.js';
import { numberIn, orWord, single } from '../../syntax/numbers.js';
import { message, type Outcome } from '../../syntax/outcome.js';
import { anyOf, type Args, keyword, option, required, wholeNumber } from '../../syntax/params.js';
import { changeAll, currentBox } from '../../workspace/boxes/changes.js';
import { Dataset } from '../../workspace/boxes/dataset.js';
import { isLargeSum, largeSum, outlinesOf, type Source } from '../../workspace/boxes/large-sum.js';
import { loadDataset, loadInTurn } from '../../workspace/boxes/loading.js';
import { combineRecipe, type CombineSettings, madeBy, type Making } from '../../workspace/boxes/recipes.js';
import { itemPattern } from '../../workspace/database/names.js';
import { databaseOf } from '../../workspace/database/open.js';
import { defineCommand } from '../core/command.js';
import type { Context } from '../core/context.js';
import { ON_A_BOX } from '../spectra/box-command.js';
import {
  isEqualSubtraction,
  type Opened,
  timesIn,
  unequalTimes,
  WITH_SCALERS,
  withoutRepeats,
  type Written,
  writtenIn,
} from './combine-terms.js';
import { deliver, inOneDimension, newSpectrumName } from './new-spectrum.js';

const NOT_A_COMBINATION = 'The current box is not a combination whose coefficients can be changed';

const PARAMS = {
  words: anyOf(itemPattern('term', WITH_SCALERS)),
  by: option(keyword('LIVETIME', 'NONE')),
  align: option(keyword('ENERGY', 'CHANNEL')),
  out: newSpectrumName,
};

function loaded(context: Context, sources: readonly Source[]): Promise<Dataset[]> {
  const [database, known] = [databaseOf(context), new Map<string, Dataset>()];
  return loadInTurn(context, sources, async (source) => {
    if (typeof source !== 'string') return [source];
    // One that is named twice is one spectrum, whose errors do not average out.
    const dataset = known.get(database.fullName(source)) ?? (await loadDataset(context, source, WITH_SCALERS));
    known.set(database.fullName(source), dataset);
    return [dataset];
  });
}

function overlapped({ workspace }: Context): Written<Source>[] {
  const datasets = workspace.boxes.current?.datasets ?? [];
  if (datasets.length < 2) throw new UserError('Name the spectra, as in COMBINE a b -0.5*c, or OVERLAP them in a box');
  return datasets.map((each) => ({ text: each.name, coefficient: 1, isBare: true, matches: [each] }));
}

/** `opened` has one entry for each match of each word, and `sum` adds those that are kept. */
async function summed<Match extends Opened>(
  context: Context,
  { by, align, out }: Args<typeof PARAMS>,
  typed: readonly Written<Source>[],
  opened: readonly Match[],
  sum: (matches: Match[], settings: CombineSettings) => Promise<Dataset>,
): Promise<Outcome> {
  let taken = 0;
  const all = typed.map((word) => ({ ...word, matches: opened.slice(taken, (taken += word.matches.length)) }));
  const { written, remarks } = await inTurns(withoutRepeats(all), context);
  const matches = written.flatMap((word) => word.matches);
  const run = async (byTime: boolean): Promise<Outcome> => {
    const settings: CombineSettings = written.flatMap(({ coefficient, matches: own }, timeGroup) =>
      own.map(({ name }) => ({
        name,
        coefficient,
        align: align === 'CHANNEL' ? 'channel' : 'energy',
        ...(byTime && { timeGroup }),
      })),
    );
    const timed = await mapInTurns([...settings.entries()], ([index, term]) => {
      const match = at(matches, index);
      if (byTime && match.item.type !== 'spectrum')
        throw new UserError(`${term.name} is not a spectrum, so it has no live time`);
      return { ...term, spectrum: timesIn(match) };
    });
    const terms = scaledByTime(timed).terms.map(({ name, coefficient }) => ({ name, coefficient }));
    const made = await sum(matches, settings);
    const own = made.item.type === 'scaler' ? [`Its value is ${made.item.value}`] : made.item.comments;
    const scaling = byTime && !isEqualSubtraction(written) ? [`Scaled by live time: ${formulaOf(terms)}`] : [];
    return deliver(context, made, { out, after: 'sum', remarks: [...remarks, ...scaling, ...own], fields: { terms } });
  };
  const doubt = by ? undefined : unequalTimes(written);
  if (doubt === undefined) return run(by === 'LIVETIME' || isEqualSubtraction(written));
  // Whatever a script has agreed to beforehand, it has not made this choice.
  if (!context.terminal || context.scriptDepth) {
    throw new UserError(
      `The live times differ, with ${doubt.map(({ text, time }) => `${time} for ${text}`).join(' and ')}: give by=LIVETIME to scale to the first, or by=NONE to subtract them as they are`,
    );
  }
  const question = `The live times are ${doubt.map(({ time }) => time).join(' and ')}. Add by=NONE to subtract them as they are. Scale to the first, as by=LIVETIME does?`;
  return { ...message(''), followUp: { question, means: 'by=LIVETIME', run: () => run(true) } };
}

export const combine = defineCommand({
  spelling: 'COMBine',
  suits: ({ workspace }) => workspace.boxes.all.flatMap(({ datasets }) => datasets).length > 1,
  menus: ['SPECTRA'],
  summary: 'Add and subtract spectra, matrices, graphs, maps or scalers',
  params: PARAMS,
  async run(given, context) {
    const typed = given.words.length > 0 ? await writtenIn(given.words, given.out, context) : overlapped(context);
    const sources = typed.flatMap(({ matches }) => matches);
    if (await inTurns(isLargeSum(context, sources), context)) {
      return summed(context, given, typed, await outlinesOf(context, sources), async (outlines, settings) => {
        return new Dataset('sum', await largeSum(context, outlines, settings));
      });
    }
    return summed(context, given, typed, await loaded(context, sources), (inputs, settings) =>
      Dataset.derived('sum', { recipe: combineRecipe, inputs, settings }, context),
    );
  },
});

/** Steps are 0.01 below 1, 0.05 below 10, 0.5 below 100, and so on. */
function nudged(value: number, direction: number): number {
  const size = Math.abs(value + direction * 1e-9);
  const step = size < 1 ? 0.01 : 10 ** Math.floor(Math.log10(size)) / 20;
  return Number((value + direction * step).toFixed(10));
}

const combination = ({ workspace }: Context): Making<CombineSettings> | undefined =>
  madeBy(combineRecipe, workspace.boxes.current?.current);

export const coefficient = defineCommand({
  ...ON_A_BOX,
  spelling: 'COEFficient',
  summary: 'Change a coefficient of a combination, and redraw the result',
  unavailable: (context) => (combination(context) ? undefined : NOT_A_COMBINATION),
  keys: [
    { key: 'J', args: 'DOWN', hint: 'J K coefficient', when: inOneDimension },
    { key: 'K', args: 'UP', when: inOneDimension },
  ],
  params: {
    value: required(orWord(single('value', numberIn), 'UP', 'DOWN')),
    term: option(wholeNumber('number', 1, 1_000_000)),
  },
  run({ value, term }, context) {
    const made = combination(context);
    if (!made) throw new UserError(NOT_A_COMBINATION);
    const { settings } = made;
    const index = (term ?? settings.length) - 1;
    if (index >= settings.length) throw new UserError(`The combination has ${counted(settings.length, 'term')}`);
    const before = at(settings, index);
    const wanted = typeof value === 'number' ? value : nudged(before.coefficient, value === 'UP' ? 1 : -1);
    const terms = settings.with(index, { ...before, coefficient: wanted });
    return changeAll(context, 'COEFFICIENT', () => {
      currentBox(context).current.settings = terms;
      return formulaOf(terms);
    });
  },
});
