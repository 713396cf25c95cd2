import { UserError } from '../../common/errors.js';
import { KIND_NAMES, kindOf } from '../item-types.js';
import type { Item, Scaler } from '../items.js';
import { formulaOf } from './combine.js';

/** The sum of scalers, each times its coefficient. */
export function combineScalers(terms: readonly { name: string; item: Item; coefficient: number }[]): Scaler {
  let value = 0;
  for (const { name, item, coefficient } of terms) {
    if (item.type !== 'scaler') {
      throw new UserError(`${name} is a ${KIND_NAMES[kindOf(item)]}, and scalers combine only with scalers`);
    }
    value += coefficient * item.value;
  }
  if (!Number.isFinite(value)) throw new UserError('The coefficients make a value too large to store');
  return { type: 'scaler', title: formulaOf(terms), comments: [], value };
}
