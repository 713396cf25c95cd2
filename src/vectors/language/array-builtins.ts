// The array's detectors as directions. The beam runs along z.
import { UserError } from '../../common/errors.js';
import { numberOf } from '../algebra/numeric.js';
import { fromNumber } from '../algebra/scalar.js';
import type { Builtins, Evaluator } from './builtin.js';
import { centralOf } from './measurements.js';
import { asScalar, asVector, asWhole, isList, type Value } from './values.js';

function detector(number: Value | undefined, session: Evaluator): Value {
  const { detectors } = session;
  if (typeof detectors === 'string') throw new UserError(detectors);
  const wanted = asWhole(number, 'a detector', 0, 1e6);
  const found = detectors.find((each) => each.detector === wanted);
  if (!found) throw new UserError(`The array has no detector ${wanted}`);
  session.isApproximate = true;
  return session.formula('VECTOR_SET_RTPD(1, t, p)', { t: fromNumber(found.theta), p: fromNumber(found.phi) });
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
      if (Math.abs(numberOf(centralOf(beta))) >= 1)
        throw new UserError('The speed is a fraction of that of light, so it must be less than 1');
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
