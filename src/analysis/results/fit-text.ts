// Results as lines of text, which serve the box, the terminal and the journal alike.
import { at } from '../../common/collections.js';
import { formatMeasured, type Measured } from '../../common/measured.js';
import { alignedLines, counted, listed } from '../../common/words.js';
import { hasWings } from '../fitting/peak-options.js';
import { CHANNELS, inAxisUnit, unitHeadings } from './axis-values.js';
import {
  type AreaFields,
  type CurveResult,
  type FitResult,
  formatFitted,
  type IntegralResult,
  mainArea,
  type PeakFields,
} from './fit.js';

const shown = (measured: Measured | null): string => (measured ? formatMeasured(measured) : '');
const spelt = (ranges: readonly (readonly number[])[]): string => ranges.map((range) => range.join('-')).join(', ');
const isThere = ([value, error]: Measured): boolean => value !== 0 || error !== 0;

function modelOf({ shape, shape_terms: terms, background, background_regions: beside }: FitResult): string {
  const line = shape === 'lorentz' ? 'Lorentzian' : shape === 'voigt' ? 'Voigt line' : 'Gaussian';
  const peak = [shape.startsWith('decay') ? 'decay folded with a Gaussian' : line, ...terms].join(' + ');
  if (background === 'none') return `${peak} on no background`;
  return `${peak} on ${beside.length > 0 && !hasWings(shape) ? 'a separate' : background === 'exponential' ? 'an' : 'a'} ${background} background`;
}

/** `brief` leaves out channels where there are energies. A doubtful peak shows only its area, and what is wrong. */
function peakTable({ peaks }: FitResult, brief: boolean, hints: readonly string[] = []): string[] {
  const row = (peak: PeakFields, index: number): string[] => {
    const sure = (measured: Measured | null): string => (!measured ? '' : peak.trouble ? '?' : formatFitted(measured));
    const [{ decay }, inUnit] = [peak, inAxisUnit(peak)];
    const inChannels = (measured: Measured): string => ((brief || decay) && inUnit ? '' : sure(measured));
    return [
      String(index + 1),
      ...[decay?.position, decay?.half_life, decay?.mean_life].map((each) => sure(each ?? null)),
      sure(decay ? null : (inUnit?.centroid ?? null)),
      sure(inUnit?.fwhm ?? null),
      decay ? '' : inChannels(peak.centroid),
      inChannels(peak.fwhm),
      shown(peak.area),
      peak.area_background_error === null || peak.trouble
        ? ''
        : String(Number(peak.area_background_error.toPrecision(2))),
      sure(peak.corrected_area),
      peak.trouble ? '' : (hints[index] ?? ''),
      brief ? (peak.trouble ?? '') : '',
    ];
  };
  const unit = peaks[0]?.decay?.unit;
  const titles = [
    'peak',
    ...['position', 'half-life', 'mean life'].map((title) => `${title} ${unit === CHANNELS ? 'ch' : (unit ?? '')}`),
    ...unitHeadings(peaks),
    'centroid',
    'FWHM',
    'area',
    'bg error',
    'corrected',
    'line',
    '',
  ];
  return alignedLines([titles, ...peaks.map(row)]);
}

function shapeLines({ peaks, shape }: FitResult): string[] {
  const describe = (peak: PeakFields): string[] => {
    const tail = (name: string, share: Measured, length: Measured): string[] =>
      isThere(share) && !shape.startsWith('decay') ? [`${name} ${shown(share)}% over ${shown(length)} channels`] : [];
    const step = isThere(peak.step) ? [`step ${shown(peak.step)}%`] : [];
    const width = (name: string, channels?: Measured, kev?: Measured | null): string[] =>
      channels && shape === 'voigt'
        ? [`${name} FWHM ${formatFitted(kev ?? channels)} ${kev ? 'keV' : 'channels'}`]
        : [];
    return [
      ...width('Gaussian', peak.gauss_fwhm, peak.gauss_fwhm_kev),
      ...width('Lorentzian', peak.lorentz_fwhm, peak.lorentz_fwhm_kev),
      ...tail('low tail', peak.skew, peak.skew_length),
      ...tail('high tail', peak.high_skew, peak.high_length),
      ...tail('long low tail', peak.long_skew, peak.long_length),
      ...tail('shelf', peak.shelf, peak.shelf_length),
      ...step,
    ];
  };
  const each = peaks.map(describe);
  if (new Set(each.map(String)).size === 1) return at(each, 0);
  return each.flatMap((parts, index) => parts.map((text) => `peak ${index + 1}: ${text}`));
}

const qualityOf = (fit: FitResult): string => `chi2/dof ${(fit.chi2 / fit.dof).toFixed(2)}   ${modelOf(fit)}`;

export const fitTitle = ({ name, regions, background_regions: beside }: FitResult): string =>
  `FIT ${name} ${spelt(regions)}${beside.length > 0 ? `, background ${spelt(beside)}` : ''}`;

/** The names of several tails would not fit in one line. */
function briefTerms(terms: string[]): string[] {
  const step = terms.filter((term) => term === 'step');
  return terms.length - step.length > 1 ? [`${terms.length - step.length} tails`, ...step] : terms;
}

/** For under the plot, with a hint at what each peak might be. */
export const briefFitLines = (fit: FitResult, hints: readonly string[]): string[] => [
  ...peakTable(fit, true, hints),
  qualityOf({ ...fit, shape_terms: briefTerms(fit.shape_terms) }),
];

export const fitLines = (fit: FitResult): string[] => [
  ...peakTable(fit, false),
  ...shapeLines(fit),
  qualityOf(fit),
  `${fit.method === 'poisson' ? 'Poisson likelihood' : 'Least squares'}, ${counted(fit.dof, 'degree')} of freedom${fit.shape_chosen ? ', shape chosen by the data' : ''}`,
];

export const integralTitle = ({ name, background_regions: beside }: IntegralResult): string =>
  `INTEGRATE ${name}, ${beside.length > 0 ? `background ${spelt(beside)}` : 'no background'}`;

export function integralLines({ integrals }: IntegralResult, brief = false): string[] {
  const inUnit = integrals.some(inAxisUnit);
  const rows = integrals.map((each) => [
    each.region.join('-'),
    ...[each.gross, each.background, each.area].map(shown),
    ...(inUnit ? [inAxisUnit(each)?.centroid ?? null, inAxisUnit(each)?.fwhm ?? null] : [each.centroid, each.fwhm]).map(
      (value) => shown(value) || '?',
    ),
  ]);
  const titles = [
    'channels',
    'gross',
    'background',
    'area',
    ...(inUnit ? unitHeadings(integrals) : ['centroid', 'FWHM']),
  ];
  const more = integrals.map((each) => {
    const inChannels =
      inUnit && !brief && each.centroid ? [`centroid ${shown(each.centroid)}   FWHM ${shown(each.fwhm) || '?'}`] : [];
    const all = [...inChannels, ...(each.corrected_area ? [`corrected area ${shown(each.corrected_area)}`] : [])];
    return all.length > 0 ? `${each.region.join('-')}: ${all.join('   ')}` : '';
  });
  return [...alignedLines([titles, ...rows]), ...more.filter(Boolean)];
}

export const curveTitle = ({ name, formula, columns, x_unit: unit }: CurveResult): string =>
  `CURVEFIT ${name}${columns ? ` (${columns.join(', ')})` : ''}: ${formula}${unit ? `, with x in ${unit}` : ''}`;

function areaLines({ areas, areas_in_counts: inCounts }: CurveResult, brief: boolean): string[] {
  const linesOf = ({
    part,
    formula,
    range,
    area,
    centroid,
    energy,
    corrected_area: corrected,
  }: AreaFields): string[] => {
    const what = { peak: brief ? 'the peak' : formula, peaks: 'all the peaks', whole: 'the whole formula' }[part];
    const ends = range?.map((end) => Number(end.toPrecision(10)));
    const where = !ends ? 'over all x' : inCounts ? `in channels ${ends.join('-')}` : `from ${ends.join(' to ')}`;
    const main = `area ${shown(area)}${inCounts ? ' counts' : ''} under ${what}, ${where}`;
    const more = [
      centroid && !brief && `centroid ${formatFitted(centroid)}`,
      energy && !brief && `energy ${formatFitted(energy)} keV`,
      corrected && `corrected area ${shown(corrected)}`,
    ].filter((each) => typeof each === 'string');
    return more.length > 0 ? [main, `  ${more.join('   ')}`] : [main];
  };
  return areas.filter((each) => !brief || each === mainArea(areas)).flatMap(linesOf);
}

export function curveLines(result: CurveResult, brief = false): string[] {
  const { parameters, rss, dof, errors, errors_in: weighed } = result;
  const each = Object.entries(parameters).map(
    ([name, value]) => `${name} = ${shown(value)}${value[1] === 0 && rss > 0 ? ' fixed' : ''}`,
  );
  const rows = Array.from({ length: Math.ceil(each.length / 3) }, (_, row) =>
    each.slice(3 * row, 3 * row + 3).join('   '),
  );
  const quality =
    errors === 'scatter'
      ? `rss ${Number(rss.toPrecision(6))}   ${counted(dof, 'degree')} of freedom   errors from the scatter`
      : `chi2 ${Number(rss.toPrecision(6))}   ${counted(dof, 'degree')} of freedom`;
  // Errors in y alone go without saying, and those in x alone have a warning.
  const errorsIn = weighed.length > 1 && errors !== 'scatter' ? `   errors in ${listed(weighed, 'and')}` : '';
  return [...(brief ? rows : each), quality + errorsIn, ...areaLines(result, brief)];
}
