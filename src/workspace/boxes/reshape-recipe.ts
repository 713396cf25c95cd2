// How a re-scaled, smoothed or otherwise changed dataset follows the one that it is made from.
import { at } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { asSpectrum, withAxis } from '../../spectra/edits.js';
import type { Axis, Item } from '../../spectra/items.js';
import { flawIn } from '../../spectra/native/check.js';
import {
  listOf,
  oneOf,
  orAbsent,
  orNull,
  real,
  record,
  type Shape,
  tagged,
  text,
  where,
  whole,
} from '../../spectra/native/shape.js';
import { type Block, changingRange, settingChannels } from '../../spectra/operations/change.js';
import { isPoints } from '../../spectra/operations/combine-points.js';
import { findingContinuum } from '../../spectra/operations/continuum.js';
import type { Derived } from '../../spectra/operations/derive.js';
import { interpolate, type Sampling } from '../../spectra/operations/interpolate.js';
import type { NewScale } from '../../spectra/operations/new-scale.js';
import { rescalingX, rescalingY } from '../../spectra/operations/rescale.js';
import { smoothing } from '../../spectra/operations/smooth.js';
import { MAX_DIMENSIONS, newSpectrum } from '../../spectra/spectrum.js';
import type { Work } from '../../spectra/turns.js';
import type { Recipe } from './dataset.js';

export type AxisEdit = Partial<Pick<Axis, 'calibration' | 'efficiency'>>;

export type Reshaping =
  /** `like` names the spectrum that a scale was taken from. */
  | { type: 'xscale'; scales: (NewScale | null)[]; like?: string | undefined }
  | { type: 'yscale'; factor: number; offset: number }
  | { type: 'channels'; blocks: Block[]; value: number; error: number | null }
  | { type: 'range'; block: Block }
  | { type: 'smooth'; points: number }
  | { type: 'continuum'; width: number }
  | { type: 'interpolate'; sampling: Sampling }
  /** What a box shows with a calibration that its file cannot take. */
  | { type: 'calibrated'; axis: number; edit: AxisEdit };

export type ReshapeSettings = Reshaping & { name: string };

export function* reshape(item: Item, settings: ReshapeSettings): Work<Derived<Item>> {
  const { name } = settings;
  if (settings.type === 'interpolate') {
    if (!isPoints(item)) throw new UserError(`${name} is not a graph or a map`);
    return interpolate(item, settings.sampling, name);
  }
  const spectrum = asSpectrum(item);
  switch (settings.type) {
    case 'xscale':
      return yield* rescalingX(spectrum, settings.scales, name);
    case 'yscale':
      return yield* rescalingY(spectrum, settings.factor, settings.offset, name);
    case 'channels':
      return yield* settingChannels(
        spectrum,
        settings.blocks,
        { value: settings.value, error: settings.error ?? undefined },
        name,
      );
    case 'range':
      return yield* changingRange(spectrum, settings.block, name);
    case 'smooth':
      return yield* smoothing(spectrum, settings.points, name);
    case 'continuum':
      return yield* findingContinuum(spectrum, settings.width, name);
    case 'calibrated':
      return { item: withAxis(spectrum, settings.axis, settings.edit), remarks: [] };
  }
}

function shapeOfSettings(): Shape {
  const block = listOf(record({ first: whole, last: whole }), 1, MAX_DIMENSIONS);
  const isEdit = (edit: unknown, allowed: readonly string[]): boolean => {
    const trial = withAxis(newSpectrum(new Int16Array(1)), 0, { ...(edit as AxisEdit), length: 1 });
    return edit instanceof Object && Object.keys(edit).every((key) => allowed.includes(key)) && !flawIn(trial);
  };
  const model = where(
    (axis) => isEdit(axis, ['first', 'length', 'calibration']) && !record({ first: whole, length: whole })(axis),
  );
  const scale = tagged('type', {
    linear: record({ factor: real, shift: real }),
    root: record({ channels: whole }),
    gain: record({ kevPerChannel: real }),
    like: record({ axis: model }),
  });
  const sampling = record({
    points: orAbsent(listOf(whole, 1, 2)),
    step: orAbsent(listOf(real, 1, 2)),
    method: oneOf('linear', 'cubic'),
    into: oneOf('points', 'spectrum'),
  });
  const each = tagged('type', {
    xscale: record({ scales: listOf(orNull(scale), 1, MAX_DIMENSIONS), like: orAbsent(text) }),
    yscale: record({ factor: real, offset: real }),
    channels: record({ blocks: listOf(block), value: real, error: orNull(real) }),
    range: record({ block }),
    smooth: record({ points: whole }),
    continuum: record({ width: whole }),
    interpolate: record({ sampling }),
    calibrated: record({ axis: whole, edit: where((edit) => isEdit(edit, ['calibration', 'efficiency'])) }),
  });
  return (value) => record({ name: text })(value) ?? each(value);
}

export const reshapeRecipe: Recipe<ReshapeSettings> = {
  name: 'reshaping',
  *compute(inputs, settings) {
    return (yield* reshape(at(inputs, 0), settings)).item;
  },
  readSettings(saved) {
    const flaw = shapeOfSettings()(saved);
    if (flaw !== undefined) throw new UserError(`settings${flaw} is missing or not valid`);
    return saved as ReshapeSettings;
  },
};
