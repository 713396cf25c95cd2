// What belongs to all the boxes of a login together, and its limits.
import type { Box, Place } from './box.js';
import type { Region } from './region.js';

export const MAX_BOXES = 12;
export const WHOLE_AREA: Place = { left: 0, top: 0, width: 1, height: 1 };

/** What belongs to the boxes together. It is plain data that is replaced and never changed. */
export interface BoxSettings {
  policy: 'tile' | 'stack';
  /** Tiles in a row. Null picks what reads best. */
  across: number | null;
  /** The part of the display that the boxes share. */
  area: Place;
  /** The current box has the display to itself. */
  maximised: boolean;
  zoomFactor: number;
  /** Of the view, for each pan. */
  panFraction: number;
  /** Seconds between snapshots of live data. 0 is never. */
  refreshS: number;
}

/** Each box's region, by its id. */
export type Regions = ReadonlyMap<symbol, Region>;

export const ZOOM_FACTORS = [1.01, 100] as const;
export const PAN_FRACTIONS = [0.01, 1] as const;

export const SHARES = [0.2, 5] as const;

export const MAX_PERIOD_S = 86_400;

export interface Arrangement {
  /** In the order in which they are numbered and tiled. */
  all: readonly Box[];
  /** The same boxes, with the latest to be chosen last. That one is current. */
  stack: readonly Box[];
  settings: BoxSettings;
  /** The global ring, and the regions that were retained together. */
  ring: readonly Regions[];
  retained: Regions | null;
}
