// From names in the database to datasets, and from datasets to boxes.
import { posix } from 'node:path';
import { gating } from '../../analysis/gates/gate.js';
import { at } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { printable } from '../../common/words.js';
import { snapshotting } from '../../spectra/database/live.js';
import type { Entry } from '../../spectra/database/catalogue.js';
import { namesLive, spell } from '../../spectra/database/names.js';
import { isPattern } from '../../spectra/database/patterns.js';
import { type Opened, severalIn } from '../../spectra/database/reader.js';
import { matchAll, onlyMatch } from '../../spectra/database/sets.js';
import { isSchemeName, withoutFormat } from '../../spectra/extensions.js';
import { type Kind, kindOf } from '../../spectra/item-types.js';
import type { Item } from '../../spectra/items.js';
import { partitionOf } from '../../spectra/partitions.js';
import { eachInTurn, inTurns, type Work } from '../../spectra/turns.js';
import type { Outcome } from '../../syntax/outcome.js';
import { databaseOf } from '../database/open.js';
import { absoluteName, fitListFor, readStoredFits } from '../fits/stored.js';
import { schemeDataset } from '../schemes/dataset.js';
import type { LoginContext } from '../workspace.js';
import { changeAll } from './changes.js';
import { bytesOf, Dataset, type Source } from './dataset.js';
import { boxFor, SHOWN_KINDS } from './kinds.js';
import { Extremes } from './line/extremes.js';
import { pointsOf } from './line/graph-points.js';
import { checkMemoryFor, reserve } from './memory.js';

/** A full name as it has to be given from any current directory. */
export function fromAnywhere({ files }: LoginContext, fullName: string): string {
  return namesLive(fullName) ? fullName : files.resolve(fullName);
}

/**
 * All that a name holds. What a box has open already is shared, so that a slice follows a window wherever it is edited.
 * A live spectrum is not, as each box takes its snapshots at its own pace.
 */
export async function loadDatasets(context: LoginContext, name: string, kinds?: readonly Kind[]): Promise<Dataset[]> {
  const database = databaseOf(context);
  const found = isSchemeName(name) ? name : database.find(name, kinds).name;
  if (isSchemeName(found)) {
    // Its item is a note, and it is also what a command gets that takes whatever a box can show.
    if (kinds && !kinds.includes('note') && !SHOWN_KINDS.every((kind) => kinds.includes(kind)))
      throw new UserError(`${found} is a level scheme, which this command cannot work on`);
    return [schemeDataset(context, (await import('../schemes/file.js')).loadScheme(context, found))];
  }
  const { file, pick, partition } = database.selectionIn(found);
  const [liveName, stamp, full] = [database.liveName(file), database.stamp(file), database.fullName(file)];
  const wanted = absoluteName(context, spell({ file: full, pick, partition }));
  const shared = context.workspace.boxes.datasets.find(({ source, item }) => {
    if (!('name' in source) || absoluteName(context, source.name) !== wanted) return false;
    return (
      (kinds?.includes(kindOf(item)) ?? true) &&
      (source.type === 'live' ? item.type !== 'spectrum' : source.stamp === stamp)
    );
  });
  if (shared) {
    readStoredFits(context, shared.fits);
    return [shared];
  }

  const live = liveName === undefined ? undefined : context.engine?.live;
  const peek = (): Item | undefined => {
    const item = live?.get(liveName ?? '');
    return item && partition !== undefined ? partitionOf(item, partition, file) : item;
  };
  const bytes = live ? bytesOf(peek()) : database.bytesToRead(found);
  const release = reserve(context, bytes, found);
  const read = async (): Promise<Pick<Opened, 'items' | 'picks'>> => {
    const { items, picks } = await database.open(found, kinds);
    return { items: live ? [await inTurns(snapshotting(at(items, 0)), context)] : items, picks };
  };
  const { items, picks } = await read().finally(release);
  return items.map((item, index) => {
    const part = { pick: picks[index], partition };
    const label = printable(spell({ file: `${live ? 'live/' : ''}${withoutFormat(posix.basename(file))}`, ...part }));
    const named = { name: spell({ file: full, ...part }) };
    const source: Source = live ? { type: 'live', ...named, peek } : { type: 'stored', ...named, stamp };
    const dataset = new Dataset(label, item, source);
    if (kindOf(item) === 'spectrum1d') dataset.fits = fitListFor(context, named.name);
    return dataset;
  });
}

/** A pattern will do, if it matches one thing. */
export async function loadDataset(context: LoginContext, typed: string, kinds?: readonly Kind[]): Promise<Dataset> {
  const name = isPattern(typed) ? await onlyMatch(databaseOf(context), typed, kinds) : typed;
  const all = await loadDatasets(context, name, kinds);
  if (all.length === 1) return at(all, 0);
  const { file } = databaseOf(context).selectionIn(name);
  throw severalIn(
    name,
    all.map((dataset) => file + dataset.name.slice(dataset.name.indexOf('#'))),
  );
}

/** Loads one thing after another, with the memory of each held against the limit until the last has come. */
export async function loadInTurn<T>(
  context: LoginContext,
  all: readonly T[],
  load: (each: T, earlier: readonly Dataset[]) => Promise<Dataset[]>,
): Promise<Dataset[]> {
  const [loaded, releases]: [Dataset[], (() => void)[]] = [[], []];
  const seen = new Set<Dataset>();
  try {
    for await (const each of eachInTurn(all, context)) {
      for (const dataset of await load(each, loaded)) {
        const held = seen.has(dataset) || context.workspace.boxes.datasets.includes(dataset);
        releases.push(reserve(context, held ? 0 : bytesOf(dataset.item), dataset.name));
        loaded.push(dataset);
        seen.add(dataset);
      }
    }
    return loaded;
  } finally {
    for (const release of releases) release();
  }
}

/** Does in turns what the first drawing of a long line would otherwise do at once. */
function* preparingLine(item: Item): Work {
  if (item.type === 'graph') yield* pointsOf(item);
  else if (item.type === 'spectrum' && item.axes.length === 1) yield* Extremes.making(item.counts);
}

/** `checkCount` throws if there are too many, which is known before most of the reading. */
export async function loadMatching(
  context: LoginContext,
  patterns: readonly string[],
  kinds: readonly Kind[],
  checkCount: (count: number) => void = () => undefined,
): Promise<Dataset[]> {
  let entries: Entry[] = [];
  for (const pattern of patterns) {
    // A scheme may be a shipped one, which is in no directory.
    const isScheme = isSchemeName(pattern) && !isPattern(pattern);
    entries = entries.concat(
      isScheme ? { name: pattern, kind: 'foreign' } : await matchAll(databaseOf(context), [pattern], kinds),
    );
  }
  checkCount(entries.length);
  return loadInTurn(context, entries, async ({ name }, earlier) => {
    const datasets = await loadDatasets(context, name, kinds);
    checkCount(earlier.length + datasets.length);
    for (const { item } of datasets) await inTurns(preparingLine(item), context);
    return datasets;
  });
}

/** Tries a gate while the user looks at a matrix, so that the first real one finds its projections ready. */
function prepareForGates({ item }: Dataset): void {
  if (item.type !== 'spectrum' || item.axes.length !== 2) return;
  const { first } = at(item.axes, 1);
  // GATE reports any fault.
  inTurns(gating(item, [{ first, last: first + 7 }])).catch(() => undefined);
}

/** Gives each dataset a new box. */
export function showDatasets(context: LoginContext, datasets: readonly Dataset[]): Outcome {
  checkMemoryFor(context, datasets);
  if (context.workspace.hasScreen) datasets.forEach(prepareForGates);
  const label = `Opened ${datasets.map(({ name }) => name).join(', ')}`;
  return changeAll(context, label, () => context.workspace.boxes.add(datasets.map(boxFor)));
}
