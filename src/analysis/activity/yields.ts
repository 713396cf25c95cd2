// The counts that each becquerel puts into each area, and how they would change if an input were wrong.
import { at } from '../../common/collections.js';
import { extrapolationError } from '../../spectra/efficiency.js';
import type { Efficiency } from '../../spectra/items.js';
import { type Emission, emissionsOf, type Emitter } from './emissions.js';
import type { AreaModel } from './expected-counts.js';
import { remainingShifts } from './prior-fit.js';
import { type Conditions, lowestKevOf, NO_SUMMING, type Response, responseOf } from './response.js';
import type { Absorption } from './self-absorption.js';
import { SUMMING_MODEL_ERROR, SUMMING_PARAMETERS } from './standard-fit.js';
import type { Shift, Yields } from './weighted-fit.js';

export interface Setting {
  conditions: Conditions;
  /** The errors of the parameters of summing, as the standard stores them. */
  summingShifts: readonly number[][];
  /** Where summing is not corrected: the parameters that it is likely to have. */
  likelySumming: readonly number[] | null;
  absorptions: readonly Absorption[];
  /** As a part of the counts. */
  deadTimeError: number;
  liveTimeS: number;
}

/** As a factor on the efficiency for X-rays, with and without peaks that measure it. */
const X_RAY_DOUBT = { measured: 1.2, guessed: 1.6 };

function movedCurve(efficiency: Efficiency, shift: readonly number[]): Efficiency {
  const moved = (values: readonly number[]): number[] => values.map((value, index) => value + (shift[index] ?? 0));
  return efficiency.form === 'spline'
    ? { ...efficiency, values: moved(efficiency.values) }
    : { ...efficiency, parameters: moved(efficiency.parameters) };
}

/** RadWare's parameters are far from linear over a whole standard error, so each change is worked out over a part of one. */
const PART = 0.05;

export function yieldsOf(
  emitters: readonly Emitter[],
  model: AreaModel,
  setting: Setting,
): { yields: Yields; unsummed: Yields; shifts: Shift[] } {
  const { conditions, summingShifts, likelySumming, absorptions, deadTimeError, liveTimeS } = setting;
  const { efficiency, summing, lowPoints } = conditions;
  const response = responseOf(conditions);
  const emissions = emitters.map((emitter) => emissionsOf(emitter, response));
  const tableOf = (figure: (emission: Emission) => number, all = emissions): Yields =>
    all.map((own) => model.sumsOf(own, (emission) => liveTimeS * figure(emission)));
  const yields = tableOf(({ counts }) => counts);
  const changeTo = (other: Response, part = 1): Yields =>
    tableOf(
      ({ counts }) => counts,
      emitters.map((emitter) => emissionsOf(emitter, other)),
    ).map((own, nuclide) => own.map((each, area) => (each - at(at(yields, nuclide), area)) / part));
  const changeBy = (shift: readonly number[]): Yields => {
    const small = shift.map((each) => PART * each);
    return changeTo(
      responseOf({
        ...conditions,
        summing: summing.map((each, index) => each + (summing === NO_SUMMING ? 0 : at(small, index))),
        efficiency: movedCurve(efficiency, small.slice(SUMMING_PARAMETERS)),
      }),
      PART,
    );
  };
  const lowest = lowestKevOf(efficiency);
  const outside = (isLow: boolean): Yields =>
    tableOf(({ kev, kind, counts }) =>
      kind !== 'sum' && kev < lowest === isLow ? counts * Math.min(1, extrapolationError(efficiency, kev)) : 0,
    );
  const doubt = lowPoints.length > 0 ? X_RAY_DOUBT.measured : X_RAY_DOUBT.guessed;
  const curveShifts = efficiency.covariance
    ? remainingShifts(
        efficiency.covariance,
        summingShifts.map((shift) => shift.slice(SUMMING_PARAMETERS)).filter(({ length }) => length > 0),
      )
    : [];
  const from = (source: Shift['source'], ...changes: Yields[]): Shift[] =>
    changes.map((change) => ({ source, change }));
  const shifts: Shift[] = [
    ...from(
      'efficiency',
      tableOf(({ counts }) => counts * efficiency.scaleError),
      outside(true),
      outside(false),
    ),
    ...from('efficiency', ...curveShifts.map((shift) => changeBy([0, 0, 0, ...shift]))),
    ...from('summing', ...summingShifts.map(changeBy)),
    ...from('summing', changeTo({ ...response, total: (kev) => response.total(kev) * (kev < lowest ? doubt : 1) })),
    ...from('summing', ...(likelySumming ? [changeTo(responseOf({ ...conditions, summing: likelySumming }))] : [])),
    {
      source: 'summing',
      isPerNuclide: true,
      change: tableOf(({ counts, unsummed }) => SUMMING_MODEL_ERROR * (counts - unsummed)),
    },
    ...from('absorption', ...absorptions.map((absorption) => changeTo(responseOf({ ...conditions, absorption })))),
    {
      source: 'intensities',
      isPerNuclide: true,
      change: tableOf(({ counts, intensityError }) => counts * intensityError),
    },
    ...from(
      'dead_time',
      tableOf(({ counts }) => counts * deadTimeError),
    ),
  ];
  return { yields, unsummed: tableOf(({ unsummed }) => unsummed), shifts };
}
