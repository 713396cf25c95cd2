import { isDeepStrictEqual } from 'node:util';
import type { UndoSteps } from '../../spectra/database/undo-steps.js';
import type { Item } from '../../spectra/items.js';
import { type FitChanges, type FitList, NO_CHANGES } from '../fits/fit-list.js';
import type { Arrangement } from './arrangement.js';
import type { Box } from './box.js';
import { bytesOf, type Dataset, MIB } from './dataset.js';

const MAX_STATES = 100;
/** Data that no box shows any more is kept for UNDO only up to this, so that closing a matrix frees it. */
const MAX_PARKED_BYTES = 8 * MIB;

/** The boxes at one moment. It is cheap, since all that it refers to is replaced and never changed. */
export interface State {
  manager: Arrangement;
  boxes: { box: Box; fields: Partial<Box> }[];
  datasets: { dataset: Dataset; settings: unknown; window: Item | undefined }[];
  /** Of the lists that have any. */
  fitChanges: Map<FitList, FitChanges>;
}

/** What UNDO needs to put the boxes back. */
export class History {
  private states: { state: State; key: symbol }[] = [];
  /** The latest step began an edit, which later changes may join. */
  private editing = false;

  constructor(
    private readonly boxes: Arrangement & { current: Box | undefined; datasets: Dataset[]; fitLists: FitList[] },
  ) {}

  get #fitLists(): FitList[] {
    return [...this.boxes.fitLists, ...this.boxes.datasets.map(({ fits }) => fits)];
  }

  capture(): State {
    const { all, stack, settings, ring, retained, datasets } = this.boxes;
    return {
      manager: { all, stack, settings, ring, retained },
      boxes: all.map((box) => ({ box, fields: Object.assign({}, box) })),
      datasets: datasets.map((dataset) => ({ dataset, settings: dataset.settings, window: windowIn(dataset) })),
      fitChanges: new Map(this.#fitLists.filter(({ hasChanges }) => hasChanges).map((list) => [list, list.changes])),
    };
  }

  restore({ manager, boxes, datasets, fitChanges }: State): void {
    Object.assign(this.boxes, manager);
    for (const { box, fields } of boxes) Object.assign(box, fields, { plotSize: box.plotSize });
    for (const { dataset, settings, window } of datasets) {
      dataset.settings = settings;
      if (window && dataset.item !== window) dataset.item = window;
    }
    for (const list of this.#fitLists) list.changes = fitChanges.get(list) ?? NO_CHANGES;
  }

  /** Makes a step of what has changed since `before`, if anything has. The moves of one window edit are one step. */
  record(before: State, label: string, steps: Pick<UndoSteps, 'add'>, partOfEdit = false): void {
    const after = this.capture();
    if (isSame(before, after)) return;
    const joins = partOfEdit && this.editing;
    this.editing = partOfEdit && (this.boxes.current?.midEdit ?? false);
    if (joins) return;
    const key = Symbol(label);
    this.states = [...this.states, { state: before, key }].slice(-MAX_STATES);
    if (!isSameList(datasetsIn(before), datasetsIn(after))) this.#forgetHeavy();
    steps.add(label, this.#undoer(key));
  }

  /** Made apart from `record`, so that the step holds on to no state. */
  #undoer(key: symbol): () => string[] {
    return () => {
      const index = this.states.findIndex((each) => each.key === key);
      const state = this.states[index]?.state;
      if (!state) return ['Its data was too large to keep, so nothing has changed: OPEN it again'];
      this.states = this.states.slice(0, index);
      this.editing = false;
      this.restore(state);
      return [];
    };
  }

  #forgetHeavy(): void {
    const counted = new Set(this.boxes.datasets);
    let bytes = 0;
    const tooOld = this.states.findLastIndex(({ state }) => {
      for (const dataset of datasetsIn(state).filter((each) => !counted.has(each))) {
        counted.add(dataset);
        bytes += bytesOf(dataset.item);
      }
      return bytes > MAX_PARKED_BYTES;
    });
    this.states = this.states.slice(tooOld + 1);
  }
}

/** Windows are edited in boxes. Other data changes only by being refreshed, which UNDO leaves alone. */
function windowIn(dataset: Dataset): Item | undefined {
  return dataset.source.type !== 'derived' && dataset.item.type.startsWith('window') ? dataset.item : undefined;
}

const datasetsIn = ({ datasets }: State): Dataset[] => datasets.map(({ dataset }) => dataset);

function isSameList(a: readonly unknown[], b: readonly unknown[]): boolean {
  return a.length === b.length && a.every((each, index) => each === b[index]);
}

/** Choosing a box is no change, and data is compared only by identity. */
function isSame(a: State, b: State): boolean {
  const plainOf = ({ manager: { settings, ring, retained }, boxes, datasets }: State): unknown[] => [
    [settings, ring, retained],
    boxes.map(({ fields: { view, own, place, share, fit } }) => [view, own, place, share, { ...fit, kept: undefined }]),
    datasets.map((each) => [each.settings, each.window]),
  ];
  return (
    isSameList(a.manager.all, b.manager.all) &&
    isSameList(datasetsIn(a), datasetsIn(b)) &&
    isSameList([...a.fitChanges.values()], [...b.fitChanges.values()]) &&
    isDeepStrictEqual(plainOf(a), plainOf(b))
  );
}
