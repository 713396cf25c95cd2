// Which of the peaks' parameters are free, fixed or shared, and within what bounds.
import { at } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { type Background, isSmooth } from './background.js';
import { byParameter } from './lorentzian-settings.js';
import { type Constraint, constraintOf, type FitOptions, hasWings, type Settings, type Shape } from './peak-options.js';
import {
  FWHM,
  LORENTZ_FWHM,
  PEAK_PARAMETERS,
  type PeakParameter,
  type PeakValues,
  STEP,
  type TailName,
  TAILS,
} from './peak-parameters.js';
import { TERM_RULES, type Terms } from './shape-terms.js';
import { widthAt } from './width-table.js';

/** One model of the data. */
export interface Plan {
  options: FitOptions;
  background: Background;
  /** What shape=auto has added. */
  terms: Terms;
  /** How many of the last peaks were not asked for. They count as background. */
  extras: number;
}

export interface Guess {
  positions: number[];
  heights: number[];
  fwhm: number;
  /** Of a decay, in channels. */
  lifetime: number;
  /** The peaks of an earlier fit, from whose widths and tails this one starts. */
  earlier?: readonly PeakValues[];
}

/** Each of PEAK_PARAMETERS is its offset, plus the free parameter in its column unless that is -1. */
export interface PeakSlots {
  columns: number[];
  offsets: number[];
}

export interface Layout {
  peaks: PeakSlots[];
  names: string[];
  start: number[];
  low: number[];
  high: number[];
  spreads: number[];
}

/** A narrower peak lies in one or two channels, which cannot tell its width from its position. */
const MIN_FWHM = 0.5;
/** The wings show the width of a narrower Lorentzian. A Voigt line's Gaussian stops here too, as it has no slope at zero. */
const MIN_FWHM_WITH_WINGS = 0.05;
/** A Voigt line has a FWHM of 1 if both its widths are this. */
const EQUAL_WIDTHS = 0.61;
/** In FWHM: how far outside the regions a peak that only leaks into them may be. */
const EXTRA_REACH = 1.5;

type Rule = Required<Omit<Constraint, 'group'>>;
const rule = (mode: Rule['mode'], value: number, low: number, high: number): Rule => ({ mode, value, low, high });
const NONE = rule('fixed', 0, 0, 100);
const EXTRA: Settings = { position: 'free', height: { mode: 'free', low: 0 } };

/** For the Gaussian's FWHM and the Lorentzian's. */
function widthRules(shape: Shape | undefined, fwhm: number, isCalibrated: boolean, span: number): [Rule, Rule] {
  const mode = isCalibrated ? 'fixed' : 'shared';
  if (!hasWings(shape)) return [rule(mode, fwhm, MIN_FWHM, span), NONE];
  if (shape === 'lorentz') return [NONE, rule(mode, fwhm, MIN_FWHM_WITH_WINGS, span)];
  const each = EQUAL_WIDTHS * fwhm;
  return [rule(mode, isCalibrated ? fwhm : each, MIN_FWHM_WITH_WINGS, span), rule('shared', each, 0, span)];
}

/** A shorter tail is only a shifted Gaussian, and a longer one is only background, so either would spoil the area. */
function usualRules(
  { options, background, terms }: Plan,
  own: Settings,
  guess: Guess,
  peak: number,
  xs: number[],
): Rule[] {
  const { shape, backgroundRegions = [] } = options;
  const [first, last] = [at(xs, 0) - 0.5, at(xs, xs.length - 1) + 0.5];
  const calibrated = options.widths && widthAt(options.widths, at(guess.positions, peak));
  const fwhm = constraintOf(own.fwhm).value ?? constraintOf(options.fwhm).value ?? calibrated ?? guess.fwhm;
  const asked = (name: PeakParameter): boolean => (own[name] ?? options[name] ?? 0) !== 0;
  const skewed = shape === 'skew' || shape === 'tails';
  const highTailed = shape === 'tails' || asked('highSkew');
  const tail = (name: TailName): [Rule, Rule] => {
    if (shape === (name === 'skew' ? 'decay-left' : name === 'highSkew' && 'decay')) {
      return [rule('fixed', 100, 0, 100), rule('shared', guess.lifetime, 0.02, 20 * (last - first))];
    }
    if (name === 'skew' ? skewed || asked(name) : name === 'highSkew' && highTailed) {
      const share = name === 'skew' ? rule('shared', 10, 0, highTailed ? 70 : 100) : rule('shared', 5, 0, 70);
      return [share, rule('shared', fwhm / 2, fwhm / 6, 2 * fwhm)];
    }
    const { most, bounds, usual } = TERM_RULES[name];
    const term = terms[name] ?? (asked(name) ? { share: 1, length: usual[0] } : undefined);
    if (!term) return [NONE, rule('fixed', fwhm / 2, 0, Infinity)];
    return [
      rule('shared', term.share, 0, most),
      rule('shared', term.length * fwhm, bounds[0] * fwhm, bounds[1] * fwhm),
    ];
  };
  const smooth = isSmooth(background) && (backgroundRegions.length === 0 || hasWings(shape));
  const stepped = asked('step') || (skewed && !isSmooth(background)) || terms.step;
  const reach = own === EXTRA ? EXTRA_REACH * fwhm : 0;
  const [gauss, lorentz] = widthRules(shape, fwhm, Boolean(calibrated), last - first);
  return [
    rule('free', at(guess.positions, peak), first - reach, last + reach),
    rule('free', at(guess.heights, peak), -Infinity, Infinity),
    gauss,
    smooth ? rule('shared', 0.25, -100, 100) : stepped ? rule('shared', 0.25, -2, TERM_RULES.step.most) : NONE,
    ...tail('skew'),
    ...tail('highSkew'),
    ...tail('longSkew'),
    ...tail('shelf'),
    lorentz,
  ];
}

const isShare = (index: number): boolean => TAILS.some(({ place }) => place === index);
const isTailLength = (index: number): boolean => isShare(index - 1);

function checkValue(name: PeakParameter, index: number, value: number, shape: Shape | undefined): void {
  if (!Number.isFinite(value)) throw new UserError(`A peak's ${name} must be a number`);
  const isWidth = index === (shape === 'lorentz' ? LORENTZ_FWHM : FWHM);
  if (value <= 0 && (isWidth || isTailLength(index) || (index === LORENTZ_FWHM && value < 0))) {
    throw new UserError(`A peak's width and the length of its tail must be above zero`);
  }
  if ((value < 0 || value > 100) && isShare(index))
    throw new UserError(`A tail must be from 0 to 100 percent, not ${value}`);
}

/** The width, step or tail that an earlier fit found, if it had that. */
function earlierValue({ earlier }: Guess, peak: number, index: number): number | undefined {
  const values = index > 1 ? (earlier?.[peak] ?? earlier?.[0]) : undefined;
  return values?.[index - Number(isTailLength(index))] ? values[index] : undefined;
}

/** The background's parameters come first. */
export function layOut(plan: Plan, guess: Guess, background: readonly number[], xs: number[]): Layout {
  const { options, extras } = plan;
  const layout: Layout = { peaks: [], names: [], start: [], low: [], high: [], spreads: [] };
  const addParameter = (name: string, value: number, low: number, high: number, spread: number): number => {
    layout.names.push(name);
    layout.low.push(low);
    layout.high.push(high);
    layout.spreads.push(spread);
    return layout.start.push(value) - 1;
  };
  background.forEach((value, term) => addParameter(`background${term}`, value, -Infinity, Infinity, Infinity));
  const isDecay = options.shape?.startsWith('decay') ?? false;
  const [shared, forAll] = [new Map<string, number>(), byParameter(options, options.shape)];
  guess.positions.forEach((_, peak) => {
    const given = peak < guess.positions.length - extras ? options.peaks?.[peak] : EXTRA;
    const own: Settings = typeof given === 'object' ? given : {};
    const forThis = byParameter(own, options.shape, options);
    const slots: PeakSlots = { columns: [], offsets: [] };
    usualRules(plan, own, guess, peak, xs).forEach((usual, index) => {
      const name = at(PEAK_PARAMETERS, index);
      const [mine, common] = [constraintOf(forThis[name]), constraintOf(forAll[name])];
      const value = mine.value ?? common.value ?? usual.value;
      checkValue(name, index, value, options.shape);
      // The length of a tail that is not there cannot be fitted.
      const idle = slots.columns.at(-1) === -1 && slots.offsets.at(-1) === 0 && isTailLength(index);
      const mode = idle ? 'fixed' : (mine.mode ?? common.mode ?? usual.mode);
      const label = index === FWHM && options.shape === 'voigt' ? 'gaussFwhm' : name;
      const sharedName = mine.group === undefined ? label : `${label}_group${mine.group}`;
      let column = (mode === 'shared' ? shared.get(sharedName) : undefined) ?? -1;
      if (mode !== 'fixed' && column < 0) {
        const low = mine.low ?? common.low ?? Math.min(usual.low, value);
        const high = mine.high ?? common.high ?? Math.max(usual.high, value);
        const spread = index >= STEP && index !== LORENTZ_FWHM && !isDecay ? (high - low) / 2 : Infinity;
        const start = earlierValue(guess, peak, index) ?? value;
        column = addParameter(mode === 'shared' ? sharedName : `${label}${peak + 1}`, start, low, high, spread);
        if (mode === 'shared') shared.set(sharedName, column);
      }
      slots.columns.push(column);
      slots.offsets.push(column < 0 ? value : name === 'position' ? value - at(layout.start, column) : 0);
    });
    layout.peaks.push(slots);
  });
  return layout;
}

export function valuesFrom({ columns, offsets }: PeakSlots, parameters: ArrayLike<number>): PeakValues {
  return columns.map((column, index) => (offsets[index] ?? 0) + (column < 0 ? 0 : (parameters[column] ?? 0)));
}
