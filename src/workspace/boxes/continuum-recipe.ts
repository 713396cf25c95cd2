// The continuum under a matrix's total projection, from which the background of its gates follows.
import { projectionOf, studyingMatrix } from '../../analysis/gates/matrix.js';
import { at } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { axisName } from '../../spectra/contents.js';
import { asSpectrum } from '../../spectra/edits.js';
import { oneOf, record, text } from '../../spectra/native/shape.js';
import type { Recipe } from './dataset.js';

export interface ContinuumSettings {
  name: string;
  axis: number;
}

export const matrixContinuumRecipe: Recipe<ContinuumSettings> = {
  name: 'matrix continuum',
  *compute(inputs, { name, axis }) {
    const studied = yield* studyingMatrix(asSpectrum(at(inputs, 0)));
    const { continuum, continuumFrom } = at(studied.projections, axis);
    const title = `The ${continuumFrom} continuum under the projection of ${name} onto ${axisName(axis)}`;
    return { ...projectionOf(studied.matrix, studied.sums, axis), counts: continuum.slice(), errors: null, title };
  },
  readSettings(saved) {
    if (record({ name: text, axis: oneOf(0, 1) })(saved) === undefined) return saved as ContinuumSettings;
    throw new UserError('The settings of a continuum are damaged');
  },
};
