import type { Part } from '../../nuclides/scheme/edit.js';
import { isTransition } from '../../nuclides/scheme/model.js';
import { energyText, figureText } from '../../nuclides/scheme/values.js';

/** The options of SCHEME CHANGE that are most often wanted, as they stand. A VT100 has no ± to type. */
export function presentValues(part: Part): string {
  const others = isTransition(part)
    ? { multipolarity: part.multipolarity, intensity: part.intensity && figureText(part.intensity) }
    : { spin: part.spin };
  return Object.entries({ energy: part.energy && energyText(part.energy), ...others })
    .map(([name, value]) => `${name}=${(value ?? '').replace('±', '+-')}`)
    .join(' ');
}
