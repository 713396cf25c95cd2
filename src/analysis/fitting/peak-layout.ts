// Which of the peaks' parameters are free, fixed or shared, and within what bounds.
import { at } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { isSmooth } from './background.js';
import type { Constraint, FitOptions, Setting, Settings } from './peak-options.js';
import { PEAK_PARAMETERS, type PeakParameter, type PeakShape } from './peak-shape.js';

export interface Guess {
  positions: number[];
  heights: number[];
  fwhm: number;
  /** Of a decay, in channels. */
  lifetime: number;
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

/** The model is taken at whole channels, so the area of a narrower peak would mean nothing. */
const MIN_FWHM = 0.8;
const TAILS: readonly PeakParameter[] = ['skew', 'skewLength', 'step', 'highSkew', 'highLength'];

export function constraintOf(setting: Setting | undefined): Constraint {
  if (typeof setting === 'number') return { mode: 'fixed', value: setting };
  return typeof setting === 'string' ? { mode: setting } : (setting ?? {});
}

type Rule = Required<Constraint>;
const rule = (mode: Rule['mode'], value: number, low: number, high: number): Rule => ({ mode, value, low, high });

/** A shorter tail is only a shifted Gaussian, and a longer one is only background, so either would spoil the area. */
function usualRules(options: FitOptions, own: Settings, guess: Guess, peak: number, xs: number[]): Rule[] {
  const { shape = 'gauss', background = 'linear', backgroundRegions = [] } = options;
  const [first, last] = [at(xs, 0) - 0.5, at(xs, xs.length - 1) + 0.5];
  const fwhm = constraintOf(own.fwhm).value ?? constraintOf(options.fwhm).value ?? guess.fwhm;
  const asked = (name: PeakParameter): boolean => (own[name] ?? options[name] ?? 0) !== 0;
  const none = rule('fixed', 0, 0, 100);
  const tail = (decay: boolean, wanted: boolean, share: number, most: number): [Rule, Rule] => {
    if (decay) return [rule('fixed', 100, 0, 100), rule('shared', guess.lifetime, 0.02, 20 * (last - first))];
    if (!wanted) return [none, rule('fixed', fwhm / 2, 0, Infinity)];
    return [rule('shared', share, 0, most), rule('shared', fwhm / 2, fwhm / 6, 2 * fwhm)];
  };
  const skewed = shape === 'skew' || shape === 'tails';
  const highTailed = shape === 'tails' || asked('highSkew');
  const smooth = isSmooth(background) && backgroundRegions.length === 0;
  const stepped = asked('step') || (skewed && !isSmooth(background));
  return [
    rule('free', at(guess.positions, peak), first, last),
    rule('free', at(guess.heights, peak), -Infinity, Infinity),
    rule('shared', fwhm, MIN_FWHM, last - first),
    ...tail(shape === 'decay-left', skewed || asked('skew'), 10, highTailed ? 70 : 100),
    smooth ? rule('shared', 0.25, -100, 100) : stepped ? rule('shared', 0.25, -2, 10) : none,
    ...tail(shape === 'decay', highTailed, 5, 70),
  ];
}

function checkValue(name: PeakParameter, value: number): void {
  const isLength = name === 'fwhm' || name.endsWith('Length');
  const isShare = name === 'skew' || name === 'highSkew';
  if (!Number.isFinite(value)) throw new UserError(`A peak's ${name} must be a number`);
  if (isLength && value <= 0) throw new UserError(`A peak's width and the length of its tail must be above zero`);
  if (isShare && (value < 0 || value > 100)) throw new UserError(`A tail is from 0 to 100 percent, not ${value}`);
}

/** The background's parameters come first. */
export function layOut(options: FitOptions, guess: Guess, background: readonly number[], xs: number[]): Layout {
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
  const shared = PEAK_PARAMETERS.map(() => -1);
  guess.positions.forEach((_, peak) => {
    const given = options.peaks?.[peak];
    const own: Settings = typeof given === 'object' ? given : {};
    const slots: PeakSlots = { columns: [], offsets: [] };
    usualRules(options, own, guess, peak, xs).forEach((usual, index) => {
      const name = at(PEAK_PARAMETERS, index);
      const [mine, common] = [constraintOf(own[name]), constraintOf(options[name])];
      const value = mine.value ?? common.value ?? usual.value;
      checkValue(name, value);
      // The length of a tail that is not there cannot be fitted.
      const idle = name.endsWith('Length') && slots.columns.at(-1) === -1 && slots.offsets.at(-1) === 0;
      const mode = idle ? 'fixed' : (mine.mode ?? common.mode ?? usual.mode);
      let column = mode === 'shared' ? at(shared, index) : -1;
      if (mode !== 'fixed' && column < 0) {
        const low = mine.low ?? common.low ?? Math.min(usual.low, value);
        const high = mine.high ?? common.high ?? Math.max(usual.high, value);
        const spread = TAILS.includes(name) && !isDecay ? (high - low) / 2 : Infinity;
        column = addParameter(mode === 'shared' ? name : `${name}${peak + 1}`, value, low, high, spread);
        if (mode === 'shared') shared[index] = column;
      }
      slots.columns.push(column);
      slots.offsets.push(column < 0 ? value : name === 'position' ? value - at(layout.start, column) : 0);
    });
    layout.peaks.push(slots);
  });
  return layout;
}

export function shapeFrom({ columns, offsets }: PeakSlots, parameters: ArrayLike<number>): PeakShape {
  const value = (index: number): number => {
    const column = columns[index] ?? -1;
    return (offsets[index] ?? 0) + (column < 0 ? 0 : (parameters[column] ?? 0));
  };
  return {
    position: value(0),
    height: value(1),
    fwhm: value(2),
    skew: value(3),
    skewLength: value(4),
    step: value(5),
    highSkew: value(6),
    highLength: value(7),
  };
}
