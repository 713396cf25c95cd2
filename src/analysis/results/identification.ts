import type { Measured } from '../../common/measured.js';
import { counted } from '../../common/words.js';
import { show, type TablesOf } from './result-table.js';

export interface PeakRow {
  centroid: Measured;
  energy: Measured;
  area: Measured;
}

export interface CandidateRow {
  nuclide: string;
  energy: number;
  verdict: 'confirmed' | 'possible' | 'unlikely';
  /** Energies of its other lines. */
  seen: number[];
  missing: number[];
}

export interface EscapeRow {
  kind: 'single' | 'double';
  parent: Measured;
}

export interface IdentifiedPeak extends PeakRow {
  corrected_area: Measured | null;
  /** A nuclide, `single escape`, `double escape` or `annihilation`. */
  label: string | null;
  escape: EscapeRow | null;
  candidates: CandidateRow[];
}

export interface IdentificationResults {
  identified: { name: string; nuclides: string[]; peaks: IdentifiedPeak[] };
  escapes: { name: string; escapes: (PeakRow & EscapeRow & { ratio: Measured })[] };
}

function explained({ label, escape, candidates }: IdentifiedPeak): [string, string] {
  const likely = candidates.filter(({ verdict }) => verdict !== 'unlikely');
  const [best] = candidates;
  const others = [...new Set(likely.map(({ nuclide }) => nuclide))].filter((nuclide) => nuclide !== label);
  const also = others.length > 0 ? [`or ${others.join(', ')}`] : [];
  if (escape && label?.endsWith('escape')) return [label, [`of ${escape.parent[0].toFixed(1)}`, ...also].join('; ')];
  if (!best || label === 'annihilation') return [label ?? '', also.join()];
  if (label === null) return ['', `not ${best.nuclide}: no ${best.missing[0]?.toFixed(1) ?? ''}`];
  const support = best.seen.length > 0 ? `with ${counted(best.seen.length, 'more line')}` : 'by energy alone';
  return [`${label}${best.verdict === 'possible' ? '?' : ''} ${best.energy.toFixed(2)}`, [support, ...also].join('; ')];
}

export const IDENTIFICATION_TABLES: TablesOf<IdentificationResults> = {
  identified: ({ name, nuclides, peaks }) => ({
    title: `${counted(peaks.length, 'peak')} in ${name}`,
    above: [
      nuclides.length > 0 ? `Confirmed: ${nuclides.join(', ')}` : 'No nuclide is confirmed by more than one line',
    ],
    rows: [
      ['keV', 'Area', 'Corrected', 'Line', 'Evidence'],
      ...peaks.map((peak) => [...[peak.energy, peak.area, peak.corrected_area].map(show), ...explained(peak)]),
    ],
    below: [],
  }),
  escapes: ({ name, escapes }) => ({
    title: `${counted(escapes.length, 'escape peak')} in ${name}`,
    above: [],
    rows: [
      ['keV', 'Area', 'Escape', 'Of keV', 'Over its parent'],
      ...escapes.map(({ energy, area, kind, parent, ratio }) => [
        show(energy),
        show(area),
        kind,
        show(parent),
        show(ratio),
      ]),
    ],
    below: [],
  }),
};
