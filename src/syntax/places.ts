// Places and ranges as they are typed.
import { UserError } from '../common/errors.js';
import type { Value } from './params.js';
import { quantityOf, rangeOf, type Stretch } from './quantities.js';

export type { Stretch };

export interface TypedPlace {
  x: Stretch;
  y?: Stretch;
}

export const range: Value<Stretch> = {
  label: 'range',
  parse(typed) {
    const stretch = rangeOf(typed);
    if (!stretch) throw new UserError(`"${typed}" is not a range such as 640-688 or 1170-1176keV`);
    if (stretch.from > stretch.to) throw new UserError(`The range ${typed} runs backwards`);
    return stretch;
  },
};

/** `662`, `661.7keV`, `25ns`, or in two dimensions `x,y`. */
export const place: Value<TypedPlace> = {
  label: 'place',
  list: true,
  parse(typed) {
    const [x, y, ...more] = typed.split(',').map((part): Stretch => {
      const quantity = quantityOf(part);
      if (!quantity) throw new UserError(`"${typed}" is not a place such as 3616, 661.7keV or x,y`);
      return { from: quantity.value, to: quantity.value, unit: quantity.unit };
    });
    if (!x || more.length > 0) throw new UserError(`"${typed}" is not a place: give x, or x,y`);
    return { x, y };
  },
};

/** A range stands for its two ends. */
export const placeOrRange: Value<TypedPlace[]> = {
  label: 'place',
  parse(typed, context) {
    if (!rangeOf(typed)) return [place.parse(typed, context)];
    const { from, to, unit } = range.parse(typed, context);
    return [from, to].map((end) => ({ x: { from: end, to: end, unit } }));
  },
};
