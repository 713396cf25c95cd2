// The kinds of box and of derived dataset.
import { UserError } from '../../common/errors.js';
import { type Kind, KIND_NAMES, kindOf } from '../../spectra/item-types.js';
import type { Box, BoxKind } from './box.js';
import { matrixContinuumRecipe } from './continuum-recipe.js';
import type { Dataset, Recipe } from './dataset.js';
import { efficiencyRecipe } from './efficiency-recipe.js';
import { gateRecipe } from './gate-recipe.js';
import { lineKind } from './line/line-box.js';
import { planeKind } from './plane/plane-box.js';
import { combineRecipe, sliceRecipe } from './recipes.js';
import { reshapeRecipe } from './reshape-recipe.js';

const BOX_KINDS: readonly BoxKind[] = [lineKind, planeKind];

export const RECIPES: readonly Recipe[] = [
  sliceRecipe,
  combineRecipe,
  reshapeRecipe,
  efficiencyRecipe,
  gateRecipe,
  matrixContinuumRecipe,
];

export const SHOWN_KINDS: readonly Kind[] = BOX_KINDS.flatMap(({ shows }) => shows);

export function boxFor(dataset: Dataset): Box {
  const kind = kindOf(dataset.item);
  const maker = BOX_KINDS.find(({ shows }) => shows.includes(kind));
  if (!maker) throw new UserError(`${dataset.name} is a ${KIND_NAMES[kind]}, which a box cannot show by itself`);
  return maker.create(dataset);
}
