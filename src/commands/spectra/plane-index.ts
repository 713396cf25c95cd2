import { coefficient, combine } from '../analysis/combine.js';
import { gate } from '../analysis/gate.js';
import { slice } from '../analysis/slice.js';
import { slide } from '../analysis/slide.js';
import type { Command } from '../core/command.js';
import type { BoxKind } from '../../workspace/boxes/box.js';
import type { Recipe } from '../../workspace/boxes/dataset.js';
import { PlaneBox } from '../../workspace/boxes/plane/plane-box.js';
import { combineRecipe, sliceRecipe } from '../../workspace/boxes/recipes.js';
import { levels, shading } from './shading.js';

export { PlaneBox };

export const planeKind: BoxKind = { shows: ['spectrum2d', 'map'], create: (dataset) => new PlaneBox(dataset) };
export const planeRecipes: readonly Recipe[] = [sliceRecipe, combineRecipe];
export const planeCommands: readonly Command[] = [slice, gate, slide, combine, coefficient, levels, shading];
