// The areas under a user's fitted formula, and under the terms of it that are peaks.
import { at, sumOf } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import type { Measured } from '../../common/measured.js';
import { varianceOf } from '../../spectra/calibration.js';
import { calibratedPeak } from './calibrated.js';
import { type FittedCurve, ruleOver, ruleOverAll, type Sum, Term } from './curve-term.js';
import { namesIn, parseFormula } from './formula-parser.js';

export interface AreaOptions {
  /** The range of every area: in x, or for a spectrum its first and last channel. */
  area?: readonly [from: number, to: number] | undefined;
  /** The terms that have any of these parameters are the peaks. Otherwise those that look like peaks are. */
  peak?: readonly string[] | undefined;
}

export interface CurveArea {
  /** One term, the sum of several such, or the whole formula. */
  part: 'peak' | 'peaks' | 'whole';
  formula: string;
  /** Null is from minus to plus infinity. */
  range: [from: number, to: number] | null;
  /** For a spectrum these are in counts and channels. The whole formula has no centroid, and nor has a sum of peaks. */
  area: Measured;
  centroid: Measured | null;
  /** Null without the calibration for them. */
  energy: Measured | null;
  correctedArea: Measured | null;
}

type Integrated = Pick<CurveArea, 'formula' | 'range'> & { sums: [area: Sum, moment: Sum] };

const wholeOf = (curve: FittedCurve): Term => new Term(parseFormula(curve.formula).terms.join('').trim(), curve);

function peakTerms(curve: FittedCurve, places: readonly number[], named: readonly string[] | undefined): Term[] {
  const terms = parseFormula(curve.formula).terms.map((text) => new Term(text.trim(), curve));
  const stray = named?.find((name) => !Object.hasOwn(curve.parameters, name));
  if (stray !== undefined) throw new UserError(`peak= names parameters of the formula, and ${stray} is not one`);
  if (named) return terms.filter(({ text }) => namesIn(parseFormula(text).right).some((name) => named.includes(name)));
  const peaks = terms.filter((term) => term.isPeak(places));
  return peaks.length === 0 && curve.isNet ? [wholeOf(curve)] : peaks;
}

/** The peaks come first, then their sum if there are several, and then the whole formula. */
export function curveAreas(curve: FittedCurve, options: AreaOptions): CurveArea[] {
  const { binning, parameters, parameterNames, covariance } = curve;
  const places = [...new Set(Array.from(binning?.channels ?? curve.xs))].sort((a, b) => a - b);
  const range: [number, number] = [...(options.area ?? [at(places, 0), at(places, places.length - 1)])];
  const origin = (at(places, 0) + at(places, places.length - 1)) / 2;
  const measured = ({ value, slopes }: Sum): Measured => {
    const isLoose = parameterNames.some((name, index) => slopes[index] !== 0 && parameters[name]?.[1] === Infinity);
    return [value, isLoose ? Infinity : Math.sqrt(varianceOf(slopes, covariance))];
  };
  const sumWith = (sums: readonly Sum[], weights: readonly number[]): Sum => ({
    value: sumOf(sums.map(({ value }, each) => value * at(weights, each))),
    slopes: parameterNames.map((_, index) =>
      sumOf(sums.map(({ slopes }, each) => at(slopes, index) * at(weights, each))),
    ),
  });
  const integrated = (term: Term, isPeak: boolean): Integrated | undefined => {
    const endless = isPeak && !options.area && term.isPeak(places) ? ruleOverAll(term, places, !!binning) : undefined;
    const rule = endless ?? ruleOver(term, places, range, !!binning);
    if (!rule && (options.area ?? options.peak))
      throw new UserError(`${term.text} has no finite area from ${range.join(' to ')}: give another range with area=`);
    return rule && { formula: term.text, range: endless ? null : range, sums: term.moments(rule, origin) };
  };

  const peaks = peakTerms(curve, places, options.peak).flatMap((term) => {
    const { sums: [area, moment] = [], ...where } = integrated(term, true) ?? { formula: '', range: null };
    if (!area || !moment) return [];
    const offset = moment.value / area.value;
    const [, error] = measured(sumWith([moment, area], [1 / area.value, -offset / area.value]));
    const centroid: Measured | null = Number.isFinite(offset) ? [origin + offset, error] : null;
    const calibrated = binning && centroid && calibratedPeak(binning.axis, { centroid, fwhm: [0, 0], area: [1, 0] });
    return { ...where, area, centroid, energy: calibrated?.energy ?? null, correction: calibrated?.correctedArea };
  });
  /** Each peak has the efficiency at its own centroid. The errors of those go together, so they add in full. */
  const totalOf = (some: typeof peaks): Pick<CurveArea, 'area' | 'correctedArea'> => {
    const [areas, corrections] = [
      some.map(({ area }) => area),
      some.flatMap(({ correction }) => (correction ? [correction] : [])),
    ];
    const area = measured(
      sumWith(
        areas,
        areas.map(() => 1),
      ),
    );
    if (corrections.length < some.length) return { area, correctedArea: null };
    const [value, error] = measured(
      sumWith(
        areas,
        corrections.map(([factor]) => factor),
      ),
    );
    const ofEfficiency = sumWith(
      areas,
      corrections.map(([, doubt]) => doubt),
    ).value;
    return { area, correctedArea: [value, Math.hypot(error, ofEfficiency)] };
  };
  const bare = { centroid: null, energy: null, correctedArea: null };
  const whole = integrated(wholeOf(curve), false);
  const sumText = peaks.map(({ formula }, index) => (index > 0 && !/^[-+]/.test(formula) ? `+ ${formula}` : formula));
  return [
    ...peaks.map((peak) => {
      const { formula, range: own, centroid, energy } = peak;
      return {
        part: 'peak' as const,
        formula: formula.replace(/^\+ */, ''),
        range: own,
        centroid,
        energy,
        ...totalOf([peak]),
      };
    }),
    ...(peaks.length > 1
      ? [
          {
            part: 'peaks' as const,
            formula: sumText.join(' ').replace(/^\+ */, ''),
            range: peaks.every((peak) => peak.range) ? range : null,
            ...bare,
            ...totalOf(peaks),
          },
        ]
      : []),
    ...(whole
      ? [{ part: 'whole' as const, formula: whole.formula, range, ...bare, area: measured(whole.sums[0]) }]
      : []),
  ];
}
