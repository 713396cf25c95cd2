// Values whose errors are right one by one, and far too small for any sum or fit. A comment on the item says so.
import { UserError } from '../../common/errors.js';
import type { Spectrum } from '../items.js';

export const INTERPOLATED = 'Interpolated values are not independent: fit the original';
/** Release 1.0.0 stored this with what it smoothed. */
const SMOOTHED = 'Smoothed channels are not independent: fit and integrate the original';

export function checkIndependent({ comments, errors }: Spectrum): void {
  const made = comments.includes(SMOOTHED) ? 'smoothed' : comments.includes(INTERPOLATED) ? 'interpolated' : undefined;
  if (!made || errors === null || errors === 'counting') return;
  throw new UserError(
    `Release 1.0.0 ${made} this spectrum, and its errors are too small for areas: make it again from the original`,
  );
}
