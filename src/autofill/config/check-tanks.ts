import type { Misfit } from '../../common/toml.js';
import { listed } from '../../common/words.js';
import { type ArrayConfig, manifoldLetter } from './array.js';
import type { FillSettings } from './settings.js';

/** Where the tanks of the site file do not fit the array. */
export function tankMisfits({ dewars, manifolds }: ArrayConfig, { tanks }: FillSettings): Misfit[] {
  if (tanks.length === 0) return [];
  const gauges = dewars.map(({ name }) => name);
  const own = tanks.flatMap(({ name, hasGauge, manifolds: fed }, index): Misfit[] => {
    const about = (setting: string, message: string): Misfit[] => [
      { path: ['autofill', 'tanks', index, setting], message: `the tank "${name}" ${message}` },
    ];
    const unknown = fed.find((each) => each >= manifolds.length);
    if (unknown !== undefined)
      return about('manifolds', `feeds manifold ${manifoldLetter(unknown)}, which the array does not have`);
    if (hasGauge === gauges.includes(name)) return [];
    if (!hasGauge) return about('gauge', 'has a gauge among the dewars of the array: leave out gauge = false');
    const names = listed(
      gauges.map((each) => `"${each}"`),
      'or',
    );
    return about(
      'name',
      `is not one of the array's dewars: ${gauges.length > 0 ? `call it ${names}, or ` : ''}add gauge = false`,
    );
  });
  const unfed = manifolds.flatMap((_, index) =>
    tanks.some((tank) => tank.manifolds.includes(index)) ? [] : manifoldLetter(index),
  );
  return unfed.length === 0
    ? own
    : [...own, { path: ['autofill', 'tanks'], message: `no tank feeds manifold ${listed(unfed, 'or')}` }];
}
