// Places across the page, in the units of gls, for the bands and arrows that have none.
import { at } from '../../common/collections.js';
import { USUAL } from './ags/fields.js';
import { lanesOf, withinBand } from './lanes.js';
import { type Band, hasPositions, type Scheme, type Transition } from './model.js';

/** Room for an energy of four digits. */
const LANE_WIDTH = 350;
const ROOM_FOR_LINKS = 450;

export type Position = NonNullable<Band['position']>;

export function bandPositions(scheme: Scheme): Position[] {
  if (hasPositions(scheme)) return scheme.bands.flatMap(({ position }) => position ?? []);
  // To gls a place of 0 means none, so the first band starts further in.
  let edge = USUAL.bandWidth;
  return scheme.bands.map((_, band) => {
    const width = USUAL.bandWidth + LANE_WIDTH * Math.max(0, lanesOf(withinBand(scheme, band), scheme).count - 1);
    const left = edge + ROOM_FOR_LINKS;
    edge = left + width;
    return { left, width };
  });
}

/** To the right of all the others. */
export function nextPosition(scheme: Scheme): Position {
  const edge = Math.max(...bandPositions(scheme).map(({ left, width }) => left + width));
  return { left: edge + ROOM_FOR_LINKS, width: scheme.gls?.bandWidth ?? USUAL.bandWidth };
}

/** Of those within a band that have no place of their own, where one in the middle would hide another. */
export function spreadArrows(scheme: Scheme, positions: readonly Position[]): Map<Transition, number> {
  return new Map(
    scheme.bands.flatMap((_, band) => {
      const { left, width } = at(positions, band);
      const { count, of } = lanesOf(
        withinBand(scheme, band).filter(({ gls }) => !gls?.tailX),
        scheme,
      );
      const pitch = Math.min(LANE_WIDTH, width / count);
      return count < 2
        ? []
        : [...of].map(([each, lane]) => [each, left + width / 2 + (lane - (count - 1) / 2) * pitch] as const);
    }),
  );
}
