// The channels that a command is to work on: typed, or else marked in the box.
import { at } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { axisName } from '../../spectra/contents.js';
import { asSpectrum } from '../../spectra/edits.js';
import type { ChannelRange } from '../../spectra/items.js';
import type { Block } from '../../spectra/operations/change.js';
import { channelsOf } from '../../spectra/spectrum.js';
import { inChannels } from '../../syntax/gates.js';
import { option } from '../../syntax/params.js';
import { range, type Stretch } from '../../syntax/places.js';
import type { Box } from './box.js';
import { channelsWithin } from './region.js';
import type { Subject } from './subject.js';

export const RANGES = { x: option(range), y: option(range) };

export function channelsTyped({ name, dataset }: Subject, stretch: Stretch, index = 0): ChannelRange {
  const axis = asSpectrum(dataset.item).axes[index];
  if (!axis) throw new UserError(`${name} has no ${axisName(index)}`);
  const { first, last } = at(inChannels([{ ...stretch, background: false }], axis, name), 0);
  return { first, last };
}

/** Undefined if nothing was typed. An axis that has no range is taken whole. */
export function blockTyped(subject: Subject, typed: readonly (Stretch | undefined)[]): Block | undefined {
  const ranges = typed.map((stretch, index) => stretch && channelsTyped(subject, stretch, index));
  if (!ranges.some(Boolean)) return undefined;
  return asSpectrum(subject.dataset.item).axes.map((axis, index) => ranges[index] ?? channelsOf(axis));
}

/** The box's gates, or else what lies between its two tags. */
export function blocksMarked(box: Box | undefined): Block[] {
  if (!box) return [];
  const { item } = box.window;
  const gates = item.type === 'window1d' ? item.gates.filter(({ background }) => !background) : [];
  if (gates.length > 0) return gates.map(({ first, last }) => [{ first, last }]);
  const tags = box.view.markers.filter(({ type }) => type === 'mark');
  if (tags.length !== 2) return [];
  const places = [tags.map(({ x }) => box.toOwn(x)), tags.map(({ y }) => y)].slice(0, box.dimensions);
  return [places.map((both) => ({ first: Math.round(Math.min(...both)), last: Math.round(Math.max(...both)) }))];
}

export function blockShown(box: Box): Block {
  const { low, high } = box.shown('x');
  const across = channelsWithin({ low: box.toOwn(low), high: box.toOwn(high) });
  return box.dimensions === 1 ? [across] : [across, channelsWithin(box.shown('y'))];
}
