// The kinds of box and of derived dataset. These are functions because the modules that supply them also use them.
import { UserError } from '../../common/errors.js';
import { type Kind, KIND_NAMES, kindOf } from '../../spectra/item-types.js';
import { reshapeRecipe } from './reshape-recipe.js';
import { lineKind } from './line/line-box.js';
import type { Box, BoxKind } from './box.js';
import type { Dataset, Recipe } from './dataset.js';
import { planeKind, planeRecipes } from '../../commands/spectra/plane-index.js';

const boxKinds = (): BoxKind[] => [lineKind, planeKind];

export const recipes = (): readonly Recipe[] => [...planeRecipes, reshapeRecipe];
export const shownKinds = (): Kind[] => boxKinds().flatMap(({ shows }) => shows);

export function boxFor(dataset: Dataset): Box {
  const kind = kindOf(dataset.item);
  const maker = boxKinds().find(({ shows }) => shows.includes(kind));
  if (!maker) throw new UserError(`${dataset.name} is a ${KIND_NAMES[kind]}, which a box cannot show by itself`);
  return maker.create(dataset);
}
