// New items, and changes to what an item carries beside its contents. Each gives a new item.
import { UserError } from '../common/errors.js';
import { counted } from '../common/words.js';
import { axisName } from './contents.js';
import type { Axis, Column, Item, Partition, Spectrum } from './items.js';
import { checkSize, newSpectrum } from './spectrum.js';
import type { Work } from './turns.js';

/** Gives a new item, and leaves the old one as it was. */
export type ItemChange = (item: Item) => Item | Work<Item>;

/** `dims` is the size of a spectrum, and means nothing to the other types. */
export function emptyItem(type: Item['type'], dims: number[] = [4096]): Item {
  const described = { title: null, comments: [] };
  const column = (): Column => ({ label: null, values: [], errors: null });
  switch (type) {
    case 'spectrum':
      return newSpectrum(new Int32Array(checkSize(dims, 'The spectrum')), dims, { errors: 'counting' });
    case 'scaler':
      return { type, ...described, value: 0 };
    case 'graph':
      return { type, ...described, x: column(), y: column() };
    case 'map':
      return { type, ...described, x: column(), y: column(), z: column() };
    case 'note':
      return { type, ...described, text: '' };
    case 'window1d':
      return { type, ...described, gates: [] };
    case 'window2d':
      return { type, ...described, polygons: [] };
  }
}

export function asSpectrum(item: Item): Spectrum {
  if (item.type === 'spectrum') return item;
  throw new UserError(`This needs a spectrum, not a ${item.type}`);
}

/** `number` counts from 1. */
export function withoutComment(item: Item, number: number): Item {
  const { comments } = item;
  if (comments[number - 1] !== undefined) return { ...item, comments: comments.toSpliced(number - 1, 1) };
  throw new UserError(`There is no comment ${number}, as the item has ${counted(comments.length, 'comment')}`);
}

export function axisOf({ axes }: Spectrum, index: number): Axis {
  const axis = axes[index];
  if (axis) return axis;
  throw new UserError(`A spectrum of ${counted(axes.length, 'dimension')} has no ${axisName(index)}`);
}

export function withAxis(spectrum: Spectrum, index: number, change: Partial<Axis>): Spectrum {
  return { ...spectrum, axes: spectrum.axes.with(index, { ...axisOf(spectrum, index), ...change }) };
}

/** Defines or moves a partition, or with null takes it away. */
export function withPartitionNamed(spectrum: Spectrum, name: string, ranges: Partition['ranges'] | null): Spectrum {
  const { partitions, axes } = spectrum;
  const index = partitions.findIndex((partition) => partition.name === name);
  if (ranges === null) {
    if (index < 0) throw new UserError(`There is no partition ${name}`);
    return { ...spectrum, partitions: partitions.toSpliced(index, 1) };
  }
  if (!/^[^[\]/]+$/.test(name)) throw new UserError('The name of a partition cannot be empty, or hold [ ] or /');
  if (ranges.length !== axes.length) throw new UserError(`Give ${counted(axes.length, 'range')}, one for each axis`);
  return { ...spectrum, partitions: partitions.toSpliced(index < 0 ? partitions.length : index, 1, { name, ranges }) };
}
