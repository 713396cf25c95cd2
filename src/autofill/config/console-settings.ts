import { isDeepStrictEqual } from 'node:util';
import type { ArrayConfig } from './array.js';

/** What PRESET, TO, THRESHOLD, INSERT and REMOVE can change. */
const DETECTOR_SETTINGS = ['presets', 'maxFillS', 'referenceMv', 'present'] as const;
const MANIFOLD_SETTINGS = ['referenceMv'] as const;

/**
 * A newly compiled source with the settings made at the console put back. `previous` is what the source said at the
 * last DGEN. Where the source has changed a setting since then, the source wins.
 */
export function withConsoleSettings(source: ArrayConfig, previous: ArrayConfig, running: ArrayConfig): ArrayConfig {
  return {
    ...source,
    detectors: merged('detectors', 'position', DETECTOR_SETTINGS),
    // A manifold is known by its sensor, as that is what its threshold belongs to.
    manifolds: merged('manifolds', 'sensor', MANIFOLD_SETTINGS),
  };

  function merged<List extends 'detectors' | 'manifolds', Item extends ArrayConfig[List][number]>(
    list: List,
    identity: keyof Item,
    settings: readonly (keyof Item)[],
  ): Item[] {
    const itemsOf = (array: ArrayConfig): Item[] => array[list] as Item[];
    return itemsOf(source).map((item) => {
      const [was, now] = [previous, running].map((array) =>
        itemsOf(array).find((other) => isDeepStrictEqual(other[identity], item[identity])),
      );
      if (!was || !now) return item;
      // A store of release 1.0.0 does not know what the source said about a setting that the console then changed.
      const kept = settings.filter((name) => !(name in was) || isDeepStrictEqual(item[name], was[name]));
      return { ...item, ...Object.fromEntries(kept.map((name) => [name, now[name]])) };
    });
  }
}
