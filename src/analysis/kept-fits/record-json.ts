// Fits as they are stored, which docs/formats.md describes.
import { sumOf } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import {
  listOf,
  oneOf,
  orAbsent,
  orNull,
  real,
  record,
  type Shape,
  text,
  where,
  whole,
} from '../../spectra/native/shape.js';
import { spanOf } from '../../spectra/spectrum.js';
import { BACKGROUNDS } from '../fitting/background.js';
import { MAX_PEAKS, SETTING_NAMES, SHAPES } from '../fitting/peak-options.js';
import { PEAK_PARAMETERS } from '../fitting/peak-parameters.js';
import type { FitRecord } from './record.js';

/** JSON has no number for an error that the data do not determine. */
const NOT_FINITE = ['Infinity', '-Infinity', 'NaN'];

export const asJson = (records: readonly FitRecord[]): unknown[] =>
  JSON.parse(
    JSON.stringify(records, (_, value: unknown) =>
      typeof value === 'number' && !Number.isFinite(value) ? String(value) : value,
    ),
  ) as unknown[];

const either =
  (...shapes: Shape[]): Shape =>
  (value) =>
    shapes.some((shape) => shape(value) === undefined) ? undefined : '';
const each = (names: readonly string[], shape: Shape): Record<string, Shape> =>
  Object.fromEntries(names.map((name) => [name, shape]));

const number = where((value) => typeof value === 'number');
const [pair, matrix, flag] = [listOf(number, 2, 2), listOf(listOf(number)), oneOf(true, false)];
const [range, mode] = [record({ first: whole, last: whole }), oneOf('free', 'shared', 'fixed')];
const constraint = record({ mode: orAbsent(mode), ...each(['group', 'value', 'low', 'high'], orAbsent(number)) });
const SETTINGS = each(SETTING_NAMES, orAbsent(either(real, mode, constraint)));
const PEAK = record({
  ...each([...PEAK_PARAMETERS, 'centroid', 'area'], pair),
  ...each(['gaussFwhm', 'lorentzFwhm'], orAbsent(pair)),
  areaBackgroundError: orNull(number),
  trouble: orNull(text),
});

const RECORD = record({
  ...each(['id', 'checksum', 'length'], whole),
  kev: orNull(real),
  options: record({
    ...SETTINGS,
    regions: listOf(range, 1),
    backgroundRegions: orAbsent(listOf(range)),
    peaks: orAbsent(listOf(either(real, record({ ...SETTINGS, at: real })), 0, MAX_PEAKS)),
    shape: orAbsent(oneOf(...SHAPES)),
    background: orAbsent(oneOf(...BACKGROUNDS)),
    misfit: orAbsent(flag),
    widths: orAbsent(listOf(pair, 1)),
    ratios: orAbsent(listOf(orNull(real))),
    backgroundPeaks: orAbsent(whole),
  }),
  fit: record({
    peaks: listOf(PEAK, 1, MAX_PEAKS),
    otherPeaks: listOf(PEAK),
    shape: oneOf(...SHAPES),
    backgroundKind: oneOf(...BACKGROUNDS),
    advice: orNull(text),
    background: listOf(
      record({ regions: listOf(range), coefficients: listOf(pair), ...each(['origin', 'chi2', 'dof'], number) }),
    ),
    ...each(['terms', 'parameterNames'], listOf(text)),
    ...each(['chi2', 'dof', 'cost'], number),
    ...each(['covariance', 'areaCovariance'], matrix),
    ...each(['channels', 'fitted', 'continuum'], listOf(real)),
  }),
});

function sizesAgree({ options, fit }: FitRecord): boolean {
  const channels = sumOf(options.regions.map((region) => spanOf(region)));
  return (
    [fit.channels, fit.fitted].every(({ length }) => length === channels) &&
    [fit.areaCovariance, ...fit.areaCovariance].every(({ length }) => length === fit.peaks.length)
  );
}

export function recordsIn(stored: readonly unknown[], name: string): FitRecord[] {
  const revived = (_: string, value: unknown): unknown =>
    NOT_FINITE.some((word) => word === value) ? Number(value) : value;
  return (JSON.parse(JSON.stringify(stored), revived) as FitRecord[]).map((one, index) => {
    const flaw = RECORD(one) ?? (sizesAgree(one) ? undefined : '.size');
    if (flaw === undefined) return one;
    throw new UserError(
      `Fit ${index + 1} of ${name} is damaged: its ${flaw.slice(1) || 'content'} is missing or not valid`,
    );
  });
}
