import type { Command } from '../../command.js';

export interface PeakResults {
  peaks: { peaks: Record<'centroid' | 'fwhm' | 'area', [number, number]>[] };
}

export const peakCommands: Command[] = [];
