import { at } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { counted } from '../../common/words.js';
import { matchAll } from '../../spectra/database/sets.js';
import { type Kind, SPECTRUM_KINDS } from '../../spectra/item-types.js';
import { formulaOf } from '../../spectra/operations/combine.js';
import { inTurns } from '../../spectra/turns.js';
import { numberIn, orWord, single } from '../../syntax/numbers.js';
import { anyOf, option, required, wholeNumber } from '../../syntax/params.js';
import { changeAll, currentBox } from '../../workspace/boxes/changes.js';
import { Dataset } from '../../workspace/boxes/dataset.js';
import { isLargeSum, largeSum, type NamedTerm } from '../../workspace/boxes/large-sum.js';
import { loadDataset, loadInTurn } from '../../workspace/boxes/loading.js';
import { combineRecipe, type CombineSettings, madeBy, type Making } from '../../workspace/boxes/recipes.js';
import { boxNamed } from '../../workspace/boxes/subject.js';
import { itemPattern, newItemName } from '../../workspace/database/names.js';
import { databaseOf } from '../../workspace/database/open.js';
import { defineCommand } from '../core/command.js';
import type { Context } from '../core/context.js';
import { ON_A_BOX } from '../spectra/box-command.js';
import { deliver, inOneDimension } from './new-spectrum.js';

interface Sum {
  made: Dataset;
  settings: CombineSettings;
}

const COMBINED: readonly Kind[] = [...SPECTRUM_KINDS, 'graph', 'map'];
const WITH_SCALERS: readonly Kind[] = [...COMBINED, 'scaler'];
const TERM = /^([+-]?)(?:((?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?)\*(?=.))?(.*)$/is;
const NOT_A_COMBINATION = 'The current box is not a combination that keeps its terms';

/** `a`, `-b`, `0.5*ge*`, `#2`. A sign may stand alone before its term. */
async function termsIn(words: readonly string[], context: Context): Promise<NamedTerm[]> {
  const database = databaseOf(context);
  const terms: NamedTerm[] = [];
  let sign = 1;
  for (const [index, word] of words.entries()) {
    const [, minus, size = '1', pattern = ''] = TERM.exec(word) ?? [];
    if (minus === '-') sign = -sign;
    if (pattern === '' && (minus === '' || index === words.length - 1)) throw new UserError('A term has no spectrum');
    if (pattern === '') continue;
    const coefficient = sign * numberIn(size);
    sign = 1;
    const box = boxNamed(pattern, context);
    if (box) terms.push({ source: box.current, coefficient });
    // A sort's folder holds both, and there `run7/*` means the spectra.
    const matches = box
      ? []
      : await matchAll(database, [pattern], COMBINED).catch(() => matchAll(database, [pattern], WITH_SCALERS));
    for (const { name } of matches) terms.push({ source: name, coefficient });
  }
  return terms;
}

async function followingSum(context: Context, terms: readonly NamedTerm[]): Promise<Sum> {
  const database = databaseOf(context);
  const loaded = new Map<string, Dataset>();
  const inputs = await loadInTurn(context, terms, async ({ source }) => {
    if (typeof source !== 'string') return [source];
    // One that is named twice is one spectrum, whose errors do not average out.
    const dataset = loaded.get(database.fullName(source)) ?? (await loadDataset(context, source, WITH_SCALERS));
    loaded.set(database.fullName(source), dataset);
    return [dataset];
  });
  const settings = terms.map(({ coefficient }, index) => ({ name: at(inputs, index).name, coefficient }));
  return { made: await Dataset.derived('sum', { recipe: combineRecipe, inputs, settings }, context), settings };
}

async function fixedSum(context: Context, terms: readonly NamedTerm[]): Promise<Sum> {
  const { spectrum, settings } = await largeSum(context, terms);
  return { made: new Dataset('sum', spectrum), settings };
}

function overlapped({ workspace }: Context): NamedTerm[] {
  const datasets = workspace.boxes.current?.datasets ?? [];
  if (datasets.length < 2) throw new UserError('Name the spectra, as in COMBINE a b -0.5*c, or OVERLAP them in a box');
  return datasets.map((source) => ({ source, coefficient: 1 }));
}

export const combine = defineCommand({
  spelling: 'COMBine',
  menus: ['SPECTRA'],
  summary: 'Add and subtract spectra, matrices, graphs, maps or scalers, each times a coefficient',
  params: { words: anyOf(itemPattern('term', WITH_SCALERS)), out: option(newItemName()) },
  async run({ words, out }, context) {
    const terms = words.length > 0 ? await termsIn(words, context) : overlapped(context);
    const { made, settings } = await ((await inTurns(isLargeSum(context, terms), context)) ? fixedSum : followingSum)(
      context,
      terms,
    );
    return deliver(context, made, {
      out,
      after: 'sum',
      remarks: made.item.type === 'scaler' ? [`Its value is ${made.item.value}`] : made.item.comments,
      fields: { terms: settings },
    });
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
  summary: 'Change a coefficient of a combination, which follows it',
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
