import type { Spectrum } from '../../spectra/items.js';
import type { WidthTable } from '../fitting/width-table.js';
import { liveChannels } from './channels.js';
import { learnShape } from './learn.js';

const STEPS = 64;

/** The trend of the widths of a spectrum's clear single lines, in channels. Null if it has none. */
export function learntWidths(spectrum: Spectrum): WidthTable | null {
  const channels = liveChannels(spectrum);
  const shape = learnShape(channels)?.shape;
  if (!shape) return null;
  return Array.from({ length: STEPS + 1 }, (_, step) => {
    const position = channels.first + (step * (channels.last - channels.first)) / STEPS;
    return [channels.origin + position, shape.fwhmAt(position)];
  });
}
