import { UserError } from '../../common/errors.js';
import { axisName } from '../../spectra/contents.js';
import { withCopied } from '../../spectra/copy-calibration.js';
import { spectraLike } from '../../spectra/database/sets.js';
import { describeEfficiency } from '../../spectra/describe.js';
import { asSpectrum, axisOf, withAxis } from '../../spectra/edits.js';
import { SPECTRUM_KINDS } from '../../spectra/item-types.js';
import type { Axis, Calibration, Efficiency, Item } from '../../spectra/items.js';
import { withImportErrorSettled } from '../../spectra/old-imports.js';
import { axis, errorMatrix, listOf, numberIn, orWord, single, sizeIn } from '../../syntax/numbers.js';
import type { Outcome } from '../../syntax/outcome.js';
import { keyword, option, optional, required, rest, text } from '../../syntax/params.js';
import { itemName, itemPattern } from '../../workspace/database/names.js';
import { databaseOf } from '../../workspace/database/open.js';
import { type Command, defineCommand } from '../core/command.js';
import type { Context } from '../core/context.js';
import { defineTableCommand } from '../csv/table-command.js';
import { checkUnused, edit, editNamed, fromEach, ON_ITEMS } from './editing.js';
import type { Named } from './results.js';

const names = required(itemPattern('names', SPECTRUM_KINDS));
const withErrors = { errors: option(listOf('list', sizeIn)), covariance: option(listOf('list', numberIn)) };

async function ofAxes<T>(
  context: Context,
  pattern: string,
  only: number | undefined,
  take: (axis: Axis) => T,
): Promise<Named<{ axis: string } & T>[]> {
  const all = await fromEach(
    context,
    pattern,
    (item, name) => {
      const spectrum = asSpectrum(item);
      const indexes = only === undefined ? [...spectrum.axes.keys()] : [only];
      return indexes.map((index) => ({ name, axis: axisName(index), ...take(axisOf(spectrum, index)) }));
    },
    SPECTRUM_KINDS,
  );
  return all.flat();
}

function setAxis(
  context: Context,
  pattern: string,
  index: number | undefined,
  change: Partial<Axis>,
): Promise<Outcome> {
  const what = `the ${Object.keys(change).join()}`;
  return edit(context, pattern, what, (item) => withAxis(asSpectrum(item), index ?? 0, change), SPECTRUM_KINDS);
}

export const calibration = defineTableCommand({
  ...ON_ITEMS,
  spelling: 'CALIBRATION',
  summary: 'Read or write the energy calibration of spectra',
  views: ['calibrations'],
  params: {
    names,
    coefficients: optional(orWord(listOf('coefficients', numberIn), 'NONE', 'CORRECT', 'KEEP')),
    axis: option(axis),
    unit: option(text('unit')),
    form: option(keyword('POLYNOMIAL', 'SQUARE-ROOT')),
    ...withErrors,
  },
  hasTable: ({ coefficients }) => !coefficients,
  async run({ names, coefficients, axis, ...options }, context) {
    if (!Array.isArray(coefficients)) checkUnused(options, 'new coefficients');
    if (coefficients === 'NONE') return setAxis(context, names, axis, { calibration: null });
    if (coefficients === 'CORRECT' || coefficients === 'KEEP') {
      const settle = (item: Item): Item => withImportErrorSettled(asSpectrum(item), coefficients === 'CORRECT');
      return edit(context, names, 'the calibration', settle, SPECTRUM_KINDS);
    }
    if (!coefficients) {
      const items = await ofAxes(context, names, axis, (each) => ({ calibration: each.calibration }));
      return { view: 'calibrations', result: { items } };
    }
    if (!coefficients.slice(1).some((coefficient) => coefficient !== 0)) {
      throw new UserError('Give at least an offset and a gain, such as 0,0.5, or NONE');
    }
    const calibration: Calibration = {
      form: options.form === 'SQUARE-ROOT' ? 'square-root' : 'polynomial',
      coefficients,
      covariance: errorMatrix(coefficients.length, options.errors, options.covariance),
      unit: options.unit ?? 'keV',
    };
    return setAxis(context, names, axis, { calibration });
  },
});

/** `122:0.031` is a knot, and a plain number is one of RadWare's parameters. */
const curve = listOf('curve', (typed) => typed.split(':').map(numberIn));

export const effcurve = defineTableCommand({
  ...ON_ITEMS,
  spelling: 'EFFCURVE',
  summary: 'Read or write the efficiency calibration of spectra',
  views: ['efficiencies'],
  params: {
    names,
    curve: optional(orWord(curve, 'NONE')),
    axis: option(axis),
    against: option(keyword('ENERGY', 'CHANNEL')),
    scale: option(single('factor', sizeIn)),
    scale_error: option(single('fraction', sizeIn)),
    ...withErrors,
  },
  hasTable: ({ curve }) => !curve,
  async run({ names, curve, axis, ...options }, context) {
    if (!Array.isArray(curve)) checkUnused(options, 'a new curve');
    if (curve === 'NONE') return setAxis(context, names, axis, { efficiency: null });
    if (!curve) {
      const items = await ofAxes(context, names, axis, (each) => ({
        efficiency: each.efficiency && describeEfficiency(each.efficiency),
      }));
      return { view: 'efficiencies', result: { items } };
    }
    const efficiency: Efficiency = {
      against: options.against === 'CHANNEL' ? 'channel' : 'energy',
      covariance: errorMatrix(curve.length, options.errors, options.covariance),
      scaleError: options.scale_error ?? 0,
      ...shapeOf(curve, options.scale ?? 1),
    };
    return setAxis(context, names, axis, { efficiency });
  },
});

function shapeOf(
  curve: readonly number[][],
  scale: number,
): { form: 'radware'; parameters: number[]; scale: number } | { form: 'spline'; knots: number[]; values: number[] } {
  if (scale === 0) throw new UserError('scale= must be more than zero');
  if (curve.length === 7 && curve.every(({ length }) => length === 1))
    return { form: 'radware', parameters: curve.flat(), scale };
  if (curve.length < 2 || curve.some(({ length }) => length !== 2)) {
    throw new UserError("Give two or more knots, such as 122:0.031,1408:0.004, or RadWare's seven parameters");
  }
  const knots = curve.map(([x = 0]) => x);
  const values = curve.map(([, value = 0]) => Math.log(value * scale));
  if (knots.some((knot, index) => knot <= (knots[index - 1] ?? 0)) || !values.every(Number.isFinite)) {
    throw new UserError('The knots must rise from above zero, and each efficiency must be above zero');
  }
  return { form: 'spline', knots, values };
}

function copying(spelling: string, what: 'calibration' | 'efficiency'): Command {
  return defineCommand({
    ...ON_ITEMS,
    spelling,
    summary: `Copy the ${what} of a spectrum to others, or to all beneath a directory`,
    params: {
      from: required(itemName('source', SPECTRUM_KINDS)),
      targets: rest(itemPattern('targets', SPECTRUM_KINDS)),
      channels: option(keyword('SAME', 'SCALED')),
      axis: option(axis),
    },
    async run({ from, targets, channels, axis: only }, context) {
      const database = databaseOf(context);
      const source = asSpectrum(await database.read(from, SPECTRUM_KINDS));
      const others = await spectraLike(database, from, source, what, targets);
      const binning = channels && (channels === 'SAME' ? 'same' : 'scaled');
      return editNamed(context, others, `the ${what}`, (item) =>
        withCopied(what, source, asSpectrum(item), binning, only),
      );
    },
  });
}

export const copycal = copying('COPYCAL', 'calibration');
export const copyeff = copying('COPYEFF', 'efficiency');
