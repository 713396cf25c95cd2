// How a slice follows its windows, and a combination its coefficients.
import { at } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { asSpectrum } from '../../spectra/edits.js';
import type { ChannelRange } from '../../spectra/items.js';
import { combining, type Term } from '../../spectra/operations/combine.js';
import { combinePoints, isPoints } from '../../spectra/operations/combine-points.js';
import { combineScalers } from '../../spectra/operations/combine-scalers.js';
import { type Gate, slicing } from '../../spectra/operations/slice.js';
import { slicingPolygons } from '../../spectra/operations/within-polygons.js';
import { MAX_DIMENSIONS } from '../../spectra/spectrum.js';
import type { Dataset, Recipe } from './dataset.js';

/** The inputs are the spectrum and then its windows: one of polygons, or one of gates for each axis of `gated`. */
export interface SliceSettings {
  name: string;
  onto: number[];
  gated: number[];
  /** For each of `gated`, how far SLIDE has moved a window that no box holds. */
  offsets: number[];
  ranges: (ChannelRange | null)[];
}

/** One for each input. A term with no `align` was saved by release 1.0.0, which added by channel. */
export type CombineSettings = Omit<Term, 'spectrum'>[];

function isListOf(list: unknown, suits: (each: Record<string, unknown>, itself: unknown) => boolean): boolean {
  return Array.isArray(list) && list.every((each) => suits(Object(each) as Record<string, unknown>, each));
}

const isAxis = (_: unknown, index: unknown): boolean =>
  Number.isInteger(index) && Number(index) >= 0 && Number(index) < MAX_DIMENSIONS;

export function movedBy(gates: readonly Gate[], channels: number): Gate[] {
  return gates.map((gate) => ({ ...gate, first: gate.first + channels, last: gate.last + channels }));
}

export const sliceRecipe: Recipe<SliceSettings> = {
  name: 'slice',
  *compute(inputs, { name, onto, gated, offsets, ranges }) {
    const [source, windows] = [asSpectrum(at(inputs, 0)), inputs.slice(1)];
    if (windows[0]?.type === 'window2d') return yield* slicingPolygons(source, windows[0].polygons, at(onto, 0), name);
    const gates: Gate[][] = [];
    gated.forEach((axis, index) => {
      const window = windows[index];
      if (window?.type !== 'window1d' || window.gates.length === 0) throw new UserError('The window has no gate');
      gates[axis] = movedBy(window.gates, offsets[index] ?? 0);
    });
    return yield* slicing(source, { onto, gates, ranges: ranges.map((range) => range ?? undefined) }, name);
  },
  readSettings(saved) {
    const { name, onto, gated, offsets, ranges } = Object(saved) as Partial<SliceSettings>;
    const whole = isListOf(ranges, ({ first, last }, range) => range === null || [first, last].every(Number.isInteger));
    const moved = isListOf(offsets, (_, offset) => Number.isInteger(offset));
    if (typeof name === 'string' && whole && moved && [onto, gated].every((axes) => isListOf(axes, isAxis))) {
      return saved as SliceSettings;
    }
    throw new UserError('The settings of a slice are damaged');
  },
};

export const combineRecipe: Recipe<CombineSettings> = {
  name: 'combination',
  *compute(inputs, terms) {
    if (terms.length !== inputs.length) throw new UserError('A combination needs a coefficient for each spectrum');
    const withItems = terms.map((term, index) => ({ ...term, item: at(inputs, index) }));
    if (inputs.some(({ type }) => type === 'scaler')) return combineScalers(withItems);
    if (inputs.some(isPoints)) return combinePoints(withItems).item;
    const spectra = withItems.map(({ item, align = 'channel', ...term }) => ({
      ...term,
      align,
      spectrum: asSpectrum(item),
    }));
    return (yield* combining(spectra)).spectrum;
  },
  readSettings(saved) {
    const isTerm = ({ name, coefficient, timeGroup = 0, align = 'channel' }: Record<string, unknown>): boolean =>
      typeof name === 'string' &&
      [coefficient, timeGroup].every(Number.isFinite) &&
      (align === 'channel' || align === 'energy');
    if (isListOf(saved, isTerm)) return saved as CombineSettings;
    throw new UserError('The coefficients of a combination are damaged');
  },
};

export interface Making<Settings> {
  inputs: readonly Dataset[];
  settings: Settings;
}

/** What a dataset was made from, if that was by this recipe. */
export function madeBy<Settings>(recipe: Recipe<Settings>, dataset: Dataset | undefined): Making<Settings> | undefined {
  const source = dataset?.source;
  if (source?.type !== 'derived' || source.recipe !== recipe) return undefined;
  return { inputs: source.inputs, settings: source.settings as Settings };
}
