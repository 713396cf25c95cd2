// How the graphs of an efficiency follow the spectrum that has it.
import { at } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { asSpectrum, axisOf } from '../../spectra/edits.js';
import { EFFICIENCY_PARTS, efficiencyGraph, type EfficiencyPart } from '../../spectra/efficiency-graphs.js';
import { oneOf, record, text, whole } from '../../spectra/native/shape.js';
import type { Recipe } from './dataset.js';

export interface EfficiencySettings {
  name: string;
  axis: number;
  part: EfficiencyPart;
}

export const efficiencyRecipe: Recipe<EfficiencySettings> = {
  name: 'efficiency',
  *compute(inputs, { name, axis, part }) {
    yield;
    return efficiencyGraph(axisOf(asSpectrum(at(inputs, 0)), axis).efficiency, part, name);
  },
  readSettings(saved) {
    if (record({ name: text, axis: whole, part: oneOf(...EFFICIENCY_PARTS) })(saved) === undefined)
      return saved as EfficiencySettings;
    throw new UserError("The settings of an efficiency's graph are damaged");
  },
};
