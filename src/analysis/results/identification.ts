import type { Measured } from '../../common/measured.js';
import { counted, listed } from '../../common/words.js';
import type { CauseKind } from '../identification/claims.js';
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

export interface CauseRow {
  kind: CauseKind;
  /** A nuclide or an element. */
  source: string | null;
  /** Energies: the line's, those that were summed, or that of the peak which this one comes from. */
  from: number[];
}

export interface IdentifiedPeak extends PeakRow {
  corrected_area: Measured | null;
  /** A nuclide for its gamma ray, and otherwise the kind of cause. It is null if the peak is not explained. */
  label: string | null;
  cause: CauseRow | null;
  escape: EscapeRow | null;
  candidates: CandidateRow[];
  doubtful: boolean;
}

export interface Identified {
  name: string;
  nuclides: string[];
  /** Nuclides that are named for a peak without being confirmed. */
  possible: string[];
  peaks: IdentifiedPeak[];
  /** The peaks that have no label and are not doubtful. */
  unexplained: PeakRow[];
  shielded: { nuclide: string; material: string; cm: number }[];
  disequilibria: { nuclide: string; relative: string; ratio: number; seen: boolean }[];
  /** A line whose peak is far from it, because the calibration is wrong. */
  misplaced: { energy: number; by: number } | null;
}

export interface IdentificationResults {
  identified: Identified;
  escapes: { name: string; escapes: (PeakRow & EscapeRow & { ratio: Measured })[] };
}

const UNEXPLAINED_SHOWN = 8;
const OTHERS_SHOWN = 3;

/** The candidate that the peak is named for, if it is a gamma ray. */
export const namedCandidate = ({ label, candidates }: IdentifiedPeak): CandidateRow | undefined =>
  candidates.find(({ nuclide }) => nuclide === label);

function originOf({ kind, source, from }: CauseRow): string {
  const energies = from.map((kev) => kev.toFixed(from.length > 1 ? 0 : 1)).join(' + ');
  if (kind === 'sum') return `${source ?? ''} ${energies}`;
  if (kind === 'pile-up') return energies;
  if (kind === 'pulser') return 'too narrow for a gamma ray';
  if (kind === 'annihilation') return source === null ? '' : `of ${source}`;
  if (kind === 'neutrons') return `in ${source ?? ''}`;
  if (kind === 'X-ray') return source === null ? 'L line of a heavy element' : `of ${source}`;
  return `of ${source ?? energies}`;
}

function explained(peak: IdentifiedPeak, { nuclides, possible }: Identified): [string, string] {
  const { label, cause, candidates, doubtful } = peak;
  const [named, [best]] = [namedCandidate(peak), candidates];
  const others = candidates
    .filter(({ nuclide, verdict }) => verdict !== 'unlikely' && nuclide !== label && nuclide !== cause?.source)
    .map(({ nuclide }) => nuclide);
  const isThere = (nuclide: string): boolean => nuclides.includes(nuclide) || possible.includes(nuclide);
  const phrase = (word: string, names: string[]): string =>
    names.length > 0 ? `${word} ${names.slice(0, OTHERS_SHOWN).join(', ')}` : '';
  const [sharing, rivals] = [others.filter(isThere), others.filter((each) => !isThere(each))];
  const joined = (...phrases: string[]): string => phrases.filter(Boolean).join('; ');
  if (!cause || label === null) {
    if (doubtful) return ['', 'may be noise'];
    const ruledOut = best?.missing[0] === undefined ? '' : `not ${best.nuclide}: no ${best.missing[0].toFixed(1)}`;
    return ['unexplained', joined(phrase('partly', sharing), phrase('perhaps', rivals)) || ruledOut];
  }
  if (!named) return [label, joined(originOf(cause), phrase('and', sharing))];
  const isSure = named.verdict === 'confirmed';
  const alone = isSure ? 'its one clear line' : 'by this line alone';
  const support = named.seen.length > 0 ? `with ${counted(named.seen.length, 'more line')}` : alone;
  return [
    `${label}${isSure ? '' : '?'} ${named.energy.toFixed(2)}`,
    joined(support, phrase('and', sharing), isSure ? '' : phrase('or', rivals)),
  ];
}

const rounded = (value: number): number => Number(value.toPrecision(1));

function remarksOn({ shielded, disequilibria, misplaced }: Identified): string[] {
  return [
    ...(misplaced
      ? [
          `The calibration is out: the ${misplaced.energy.toFixed(1)} keV line lies ${Math.abs(misplaced.by).toFixed(1)} keV too ${misplaced.by > 0 ? 'high' : 'low'}. CALIBRATE again.`,
        ]
      : []),
    ...shielded.map(
      ({ nuclide, material, cm }) => `${nuclide} is shielded, as if by about ${rounded(cm)} cm of ${material}.`,
    ),
    ...disequilibria.map(({ nuclide, relative, ratio, seen }) =>
      seen
        ? `Out of equilibrium: ${nuclide} has about ${rounded(ratio)} times the activity that ${relative} implies.`
        : `Out of equilibrium: ${relative} is there, but ${nuclide} of its chain is not seen.`,
    ),
  ];
}

function unexplainedText({ unexplained }: Identified): string[] {
  if (unexplained.length === 0) return [];
  const greatest = unexplained.toSorted((a, b) => b.area[0] - a.area[0]).slice(0, UNEXPLAINED_SHOWN);
  const energies = unexplained.filter((peak) => greatest.includes(peak)).map(({ energy }) => energy[0].toFixed(1));
  const more = unexplained.length - greatest.length;
  return [`Unexplained: ${listed(energies, 'and')} keV${more > 0 ? `, and ${counted(more, 'smaller peak')}` : ''}`];
}

export const IDENTIFICATION_TABLES: TablesOf<IdentificationResults> = {
  identified: (result) => ({
    title: `${counted(result.peaks.length, 'peak')} in ${result.name}`,
    above: [
      result.nuclides.length > 0 ? `Confirmed: ${result.nuclides.join(', ')}` : 'No nuclide is confirmed',
      ...(result.possible.length > 0 ? [`Possible: ${result.possible.join(', ')}`] : []),
      ...unexplainedText(result),
      ...remarksOn(result),
    ],
    rows: [
      ['keV', 'Area', 'Corrected', 'Line', 'Evidence'],
      ...result.peaks.map((peak) => [
        ...[peak.energy, peak.area, peak.corrected_area].map(show),
        ...explained(peak, result),
      ]),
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
