// A layout of boxes as JSON. It names its data, and holds only what may exist nowhere else: windows, and fits that are
// not stored.
import { posix } from 'node:path';
import { asJson, recordsIn } from '../../analysis/kept-fits/record-json.js';
import { describeError, orUndefined, UserError } from '../../common/errors.js';
import type { Interval } from '../../common/geometry.js';
import { printable } from '../../common/words.js';
import { kindOf } from '../../spectra/item-types.js';
import type { Item } from '../../spectra/items.js';
import { flawIn } from '../../spectra/native/check.js';
import {
  listOf,
  oneOf,
  orAbsent,
  orNull,
  readVersioned,
  real,
  record,
  type Shape,
  tagged,
  text,
  where,
  whole,
} from '../../spectra/native/shape.js';
import { databaseOf } from '../database/open.js';
import { choose, chosenIn } from '../fits/choosing.js';
import { fitsOf } from '../fits/lists.js';
import type { LoginContext } from '../workspace.js';
import { type BoxSettings, MAX_BOXES, MAX_PERIOD_S, PAN_FRACTIONS, SHARES, ZOOM_FACTORS } from './arrangement.js';
import { type Box, MAX_MARKERS, RING_LENGTH } from './box.js';
import type { Boxes } from './boxes.js';
import { Dataset } from './dataset.js';
import { boxFor, RECIPES } from './kinds.js';
import { fromAnywhere, loadDataset, loadInTurn } from './loading.js';
import { show, snapped } from './navigation.js';

const FORMAT = 'egam-layout';
const VERSION = 1;
const MAX_DATASETS = 1000;

/** `fits` has the changes to its list of fits that are not stored with it. */
type SavedDataset = { name: string; fits?: { added: unknown[]; removed: readonly number[] } } & (
  | { from: 'database'; item: string }
  | { from: 'layout'; item: Item }
  | { from: 'recipe'; recipe: string; inputs: number[]; settings: unknown }
);

interface Layout {
  settings: BoxSettings;
  current: number;
  datasets: SavedDataset[];
  /** Datasets are given by their index in `datasets`. */
  boxes: ({ datasets: number[]; window: number; fit?: number } & Pick<Box, 'view' | 'own' | 'place' | 'share'>)[];
}

/** `nameOf` gives what to write for a full name in the database. */
export function layoutText(boxes: Boxes, nameOf = (fullName: string) => fullName): string {
  const all = boxes.datasets;
  const indexOf = (dataset: Dataset): number => all.indexOf(dataset);
  const save = (dataset: Dataset): SavedDataset => {
    const { name, source, item } = dataset;
    if (source.type === 'derived') {
      return {
        name,
        from: 'recipe',
        recipe: source.recipe.name,
        inputs: source.inputs.map(indexOf),
        settings: source.settings ?? null,
      };
    }
    if (source.type !== 'own' && dataset.isAsRead) return { name, from: 'database', item: nameOf(source.name) };
    if (item.type === 'spectrum') throw new UserError(`${name} is not in the database, so a layout cannot name it`);
    return { name, from: 'layout', item };
  };
  const layout: Layout = {
    settings: boxes.settings,
    current: boxes.currentNumber,
    datasets: all.map((dataset) => {
      const { changes, hasChanges } = dataset.fits;
      return { ...save(dataset), ...(hasChanges && { fits: { ...changes, added: asJson(changes.added) } }) };
    }),
    boxes: boxes.all.map((box) => {
      const { datasets, window, view, own, place, share } = box;
      return {
        datasets: datasets.map(indexOf),
        window: indexOf(window),
        view,
        own,
        place,
        share,
        fit: chosenIn(box)?.id,
      };
    }),
  };
  return `${JSON.stringify({ format: FORMAT, version: VERSION, ...layout }, null, 2)}\n`;
}

const within = (low: number, high: number): Shape =>
  where((value) => typeof value === 'number' && value >= low && value <= high);
const both =
  (a: Shape, b: Shape): Shape =>
  (value) =>
    a(value) ?? b(value);
const wholeWithin = (low: number, high: number): Shape => both(where(Number.isInteger), within(low, high));
const [fraction, flag, scale] = [within(0, 1), oneOf(true, false), oneOf('linear', 'log')];
const [index, period] = [wholeWithin(0, MAX_DATASETS), wholeWithin(0, MAX_PERIOD_S)];
const PLACE = record({ left: fraction, top: fraction, width: fraction, height: fraction });
const INTERVAL = both(
  record({ low: real, high: real }),
  where((value) => (value as Interval).low < (value as Interval).high),
);
const REGION = record({ x: orNull(INTERVAL), y: orNull(INTERVAL) });

const LAYOUT = record({
  settings: record({
    policy: oneOf('tile', 'stack'),
    across: orNull(wholeWithin(1, MAX_BOXES)),
    area: PLACE,
    maximised: flag,
    zoomFactor: within(...ZOOM_FACTORS),
    panFraction: within(...PAN_FRACTIONS),
    refreshS: period,
  }),
  current: wholeWithin(1, MAX_BOXES),
  datasets: listOf(
    both(
      record({ fits: orAbsent(record({ added: listOf(record({})), removed: listOf(whole) })) }),
      tagged('from', {
        database: record({ name: text, item: text }),
        layout: record({ name: text, item: where((item) => flawIn(item) === undefined) }),
        recipe: record({ name: text, recipe: text, inputs: listOf(index, 1, MAX_DATASETS) }),
      }),
    ),
    1,
    MAX_DATASETS,
  ),
  boxes: listOf(
    record({
      datasets: listOf(index, 1),
      window: index,
      fit: orAbsent(whole),
      place: orNull(PLACE),
      share: record({ width: within(...SHARES), height: within(...SHARES) }),
      view: record({
        region: REGION,
        ring: listOf(REGION, 0, RING_LENGTH),
        retained: orNull(REGION),
        scales: record({ x: scale, y: scale, z: scale }),
        marker: orNull(record({ x: real, y: real })),
        markers: listOf(record({ x: real, y: real, type: oneOf('mark', 'peak'), label: orNull(text) }), 0, MAX_MARKERS),
        axes: flag,
        units: oneOf('energy', 'channels'),
        refreshS: orNull(period),
      }),
    }),
    1,
    MAX_BOXES,
  ),
});

function datasetAt(datasets: readonly Dataset[], position: number): Dataset {
  const dataset = datasets[position];
  if (!dataset) throw new UserError(`dataset ${position} is needed before it is given`);
  return dataset;
}

/** Names count from the starting directory. One that is not there is looked for beside the layout. */
function foundName(context: LoginContext, saved: string, layout: string): string {
  const database = databaseOf(context);
  const exists = (name: string): boolean => orUndefined(() => database.find(fromAnywhere(context, name))) !== undefined;
  if (posix.isAbsolute(saved) || exists(saved)) return saved;
  const folder = posix.dirname(database.fullName(layout));
  return [posix.join(folder, saved)].find(exists) ?? saved;
}

async function reopened(
  context: LoginContext,
  saved: SavedDataset,
  earlier: readonly Dataset[],
  layout: string,
): Promise<Dataset> {
  const name = printable(saved.name);
  if (saved.from === 'layout') return new Dataset(name, saved.item);
  if (saved.from === 'database') {
    const found = foundName(context, saved.item, layout);
    const dataset = await loadDataset(context, fromAnywhere(context, found));
    if ('name' in dataset.source) dataset.source = { ...dataset.source, name: found };
    return dataset;
  }
  const recipe = RECIPES.find((each) => each.name === saved.recipe);
  if (!recipe) throw new UserError(`there is no way to make a "${saved.recipe}"`);
  const inputs = saved.inputs.map((position) => datasetAt(earlier, position));
  return Dataset.derived(name, { recipe, inputs, settings: recipe.readSettings(saved.settings) }, context);
}

function rebuilt(saved: Layout['boxes'][number], datasets: readonly Dataset[]): Box {
  const [first = 0, ...others] = saved.datasets;
  const box = boxFor(datasetAt(datasets, first));
  const window = datasetAt(datasets, saved.window);
  if (window.item.type !== box.window.item.type) throw new UserError(`${window.name} is not a window for ${box.name}`);
  box.window = window as Box['window'];
  for (const dataset of others.map((position) => datasetAt(datasets, position))) {
    if (!box.overlappable.includes(kindOf(dataset.item)))
      throw new UserError(`${dataset.name} cannot overlap ${box.name}`);
    box.overlap(dataset);
  }
  box.restoreOwn(saved.own);
  const { view, place, share } = saved;
  [box.view, box.place, box.share] = [view, place, share];
  // The data may have changed its size since.
  for (const axis of ['x', 'y'] as const) show(box, axis, view.region[axis]);
  box.change({ marker: view.marker && snapped(box, view.marker) });
  return box;
}

/** Makes the boxes, and changes nothing yet. `resumeFits` is for once they are open. */
export async function readLayout(
  context: LoginContext,
  content: string,
  name: string,
): Promise<Omit<Layout, 'boxes'> & { boxes: Box[]; resumeFits: () => void }> {
  try {
    const layout = readVersioned(content, FORMAT, VERSION, 'a layout of boxes', LAYOUT) as Layout;
    const datasets = await loadInTurn(context, layout.datasets, async (saved, earlier) => [
      await reopened(context, saved, earlier, name),
    ]);
    const boxes = layout.boxes.map((saved) => rebuilt(saved, datasets));
    const changes = layout.datasets.map(
      ({ fits, name: own }) => fits && { ...fits, added: recordsIn(fits.added, own) },
    );
    const resumeFits = (): void => {
      changes.forEach((each, position) => each && datasetAt(datasets, position).fits.resume(each));
      boxes.forEach((box, position) => {
        const record = fitsOf(box.current).all.find(({ id }) => id === layout.boxes[position]?.fit);
        if (record) choose(box, record);
      });
    };
    return { ...layout, boxes, resumeFits };
  } catch (error) {
    throw new UserError(`Cannot open ${name}: ${printable(describeError(error))}`);
  }
}
