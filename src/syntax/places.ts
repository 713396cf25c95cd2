// Places and ranges as they are typed.
import { UserError } from '../common/errors.js';
import type { Value } from './params.js';

/** A stretch of an axis. A single place is a stretch that ends where it starts. */
export interface Stretch {
  from: number;
  to: number;
  /** Without keV, it is in channels or whatever else the axis measures. */
  inKev: boolean;
}

export interface TypedPlace {
  x: Stretch;
  y?: Stretch;
}

const NUMBER = String.raw`(-?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d{1,2})?)`;
const RANGE = new RegExp(`^${NUMBER}(?:keV(?=.*keV))?-${NUMBER}(keV)?$`, 'i');
const PLACE = new RegExp(`^${NUMBER}(keV)?$`, 'i');

export const range: Value<Stretch> = {
  label: 'range',
  parse(typed) {
    const [, from, to, kev] = RANGE.exec(typed) ?? [];
    if (from === undefined) throw new UserError(`"${typed}" is not a range such as 640-688 or 1170-1176keV`);
    if (Number(from) > Number(to)) throw new UserError(`The range ${typed} runs backwards`);
    return { from: Number(from), to: Number(to), inKev: kev !== undefined };
  },
};

/** `662`, `661.7keV`, or in two dimensions `x,y`. */
export const place: Value<TypedPlace> = {
  label: 'place',
  list: true,
  parse(typed) {
    const [x, y, ...more] = typed.split(',').map((part): Stretch => {
      const [, value, kev] = PLACE.exec(part) ?? [];
      if (value === undefined) throw new UserError(`"${typed}" is not a place such as 3616, 661.7keV or x,y`);
      return { from: Number(value), to: Number(value), inKev: kev !== undefined };
    });
    if (!x || more.length > 0) throw new UserError(`"${typed}" is not a place: give x, or x,y`);
    return { x, y };
  },
};

/** A range stands for its two ends. */
export const placeOrRange: Value<TypedPlace[]> = {
  label: 'place',
  parse(typed, context) {
    if (!RANGE.test(typed)) return [place.parse(typed, context)];
    const { from, to, inKev } = range.parse(typed, context);
    return [from, to].map((end) => ({ x: { from: end, to: end, inKev } }));
  },
};
