// The array's detectors as directions. The beam runs along z.
import { UserError } from '../../common/errors.js';
import { numberOf } from '../algebra/numeric.js';
import { fromNumber } from '../algebra/scalar.js';
import { Vector } from '../vector.js';
import type { Builtins, Evaluator } from './builtin.js';
import { asScalar, asVector, asWhole, isList, type Value } from './values.js';

function detector(number: Value | undefined, session: Evaluator): Value {
  const { detectors } = session;
  if (typeof detectors === 'string') throw new UserError(detectors);
  const wanted = asWhole(number, 'a detector', 0, 1e6);
  const found = detectors.find((each) => each.detector === wanted);
  if (!found) throw new UserError(`The array has no detector ${wanted}`);
  session.isApproximate = true;
  const { x, y, z } = new Vector().setRtpd(1, found.theta, found.phi);
  // What rounding leaves of a right angle would read as a real component.
  return [x, y, z].map((part) => fromNumber(Math.abs(part) < 1e-15 ? 0 : part));
}

/** A vector, or the number of a detector. */
const direction = (value: Value | undefined, session: Evaluator): Value =>
  isList(value) ? asVector(value, 3) : detector(value, session);

export const ARRAY_BUILTINS: Builtins = {
  DETECTOR: { takes: [1, 1], run: ([number], session) => detector(number, session) },
  ANGLE: {
    takes: [2, 2],
    run: ([a, b], session) =>
      session.formula('ATAN(ABS(CROSS(a, b)), a . b)', { a: direction(a, session), b: direction(b, session) }),
  },
  DOPPLER: {
    takes: [3, 4],
    run([energy, speed, seen, moving], session) {
      const beta = asScalar(speed);
      if (Math.abs(numberOf(beta)) >= 1)
        throw new UserError('The speed is a fraction of that of light, so it is less than 1');
      const [a, b] = [
        direction(seen, session),
        moving === undefined ? session.formula('k_', {}) : direction(moving, session),
      ];
      return session.formula('energy*SQRT(1 - beta^2)/(1 - beta*(a . b)/(ABS(a)*ABS(b)))', {
        energy: energy ?? [],
        beta,
        a,
        b,
      });
    },
  },
};
