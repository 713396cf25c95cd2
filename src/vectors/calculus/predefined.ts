// The coordinate systems that need no defining. All are right-handed, and a, b and c are constants of their shapes.
import type { SystemDefinition } from '../language/memory.js';

const RHO = 'SQRT(x^2 + y^2)';
const R = 'SQRT(x^2 + y^2 + z^2)';

/** Half the sum and half the difference of the distances from two foci, over their distance from the centre. */
function focal(along: string, across: string): [sum: string, difference: string] {
  const [far, near] = ['+', '-'].map((sign) => `SQRT((${along} ${sign} a)^2 + ${across})`);
  return [`(${far ?? ''} + ${near ?? ''})/(2*a)`, `(${far ?? ''} - ${near ?? ''})/(2*a)`];
}

const [ELLIPTIC, PROLATE, OBLATE] = [focal('x', 'y^2'), focal('z', 'x^2 + y^2'), focal(RHO, 'z^2')];

const [ON_X, ON_Z, ON_PLANE] = [focal('x', '0'), focal('z', '0'), focal(RHO, '0')];

/** The roots of t^3 - p*t^2 + q*t - s, which are all real, from the largest to the smallest. */
function cubicRoots(p: string, q: string, s: string): string[] {
  const spread = `SQRT((${p})^2 - 3*(${q}))`;
  const angle = `ACOS((2*(${p})^3 - 9*(${p})*(${q}) + 27*(${s}))/(2*${spread}^3))/3`;
  return ['', '- 2*pi/3', '+ 2*pi/3'].map((turn) => `((${p}) + 2*${spread}*COS(${angle} ${turn}))/3`);
}

/** u^2 and v^2 have this sum times r^2, and the product (b*c*x/r)^2. */
const CONE_SUM = '(x^2*(b^2 + c^2) + y^2*c^2 + z^2*b^2)';
const CONE = `SQRT((${CONE_SUM} + SQRT(${CONE_SUM}^2 - 4*(b*c*x)^2*${R}^2))/2)`;
const [ELLIPSOID = '', ONE_SHEET = ''] = cubicRoots(
  'x^2 + y^2 + z^2 + b^2 + c^2',
  `${CONE_SUM} + b^2*c^2`,
  '(b*c*x)^2',
).map((square) => `SQRT(${square})`);
const PARABOLOIDS = cubicRoots('z + b + c', 'b*c + z*(b + c) - (x^2 + y^2)/4', 'b*c*z - (c*x^2 + b*y^2)/4');

export const PREDEFINED: Readonly<Record<string, SystemDefinition>> = {
  rectangular: { variables: '[x, y]', scales: '[1, 1]', position: '[x, y]', inverse: '[x, y]' },
  polar: {
    variables: '[r, th]',
    scales: '[1, r]',
    position: '[r*COS(th), r*SIN(th)]',
    inverse: `[${RHO}, ATAN(y, x)]`,
    domain: ['r'],
    azimuth: 'th',
  },
  cartesian: { variables: '[x, y, z]', scales: '[1, 1, 1]', position: '[x, y, z]', inverse: '[x, y, z]' },
  cylindrical: {
    variables: '[r, ph, z]',
    scales: '[1, r, 1]',
    position: '[r*COS(ph), r*SIN(ph), z]',
    inverse: `[${RHO}, ATAN(y, x), z]`,
    domain: ['r'],
    azimuth: 'ph',
  },
  spherical: {
    variables: '[r, th, ph]',
    scales: '[1, r, r*SIN(th)]',
    position: '[r*SIN(th)*COS(ph), r*SIN(th)*SIN(ph), r*COS(th)]',
    inverse: `[${R}, ATAN(${RHO}, z), ATAN(y, x)]`,
    domain: ['r', 'SIN(th)'],
    azimuth: 'ph',
  },
  elliptic_cylinder: {
    variables: '[u, v, z]',
    scales: '[a*SQRT(SINH(u)^2 + SIN(v)^2), a*SQRT(SINH(u)^2 + SIN(v)^2), 1]',
    position: '[a*COSH(u)*COS(v), a*SINH(u)*SIN(v), z]',
    inverse: `[ACOSH(${ELLIPTIC[0]}), ATAN(y*${ELLIPTIC[0]}, x*SQRT((${ELLIPTIC[0]})^2 - 1)), z]`,
    cut: { where: 'y', inverse: `[ACOSH(${ON_X[0]}), ACOS(${ON_X[1]}), z]` },
    domain: ['a', 'u', 'SINH(u)'],
  },
  prolate_spheroidal: {
    variables: '[u, v, ph]',
    scales: '[a*SQRT(SINH(u)^2 + SIN(v)^2), a*SQRT(SINH(u)^2 + SIN(v)^2), a*SINH(u)*SIN(v)]',
    position: '[a*SINH(u)*SIN(v)*COS(ph), a*SINH(u)*SIN(v)*SIN(ph), a*COSH(u)*COS(v)]',
    inverse: `[ACOSH(${PROLATE[0]}), ACOS(${PROLATE[1]}), ATAN(y, x)]`,
    cut: { where: RHO, inverse: `[ACOSH(${ON_Z[0]}), ACOS(${ON_Z[1]}), 0]` },
    domain: ['a', 'u', 'SINH(u)', 'SIN(v)'],
    azimuth: 'ph',
  },
  oblate_spheroidal: {
    variables: '[u, v, ph]',
    scales: '[a*SQRT(SINH(u)^2 + COS(v)^2), a*SQRT(SINH(u)^2 + COS(v)^2), a*COSH(u)*SIN(v)]',
    position: '[a*COSH(u)*SIN(v)*COS(ph), a*COSH(u)*SIN(v)*SIN(ph), a*SINH(u)*COS(v)]',
    inverse: `[ACOSH(${OBLATE[0]}), ATAN(${RHO}*SQRT((${OBLATE[0]})^2 - 1), z*${OBLATE[0]}), ATAN(y, x)]`,
    cut: { where: 'z', inverse: `[ACOSH(${ON_PLANE[0]}), ASIN(${ON_PLANE[1]}), ATAN(y, x)]` },
    domain: ['a', 'u', 'SINH(u)', 'SIN(v)'],
    azimuth: 'ph',
  },
  parabolic_cylinder: {
    variables: '[u, v, z]',
    scales: '[SQRT(u^2 + v^2), SQRT(u^2 + v^2), 1]',
    position: '[(u^2 - v^2)/2, u*v, z]',
    inverse: `[SQRT(${RHO} + x), y/SQRT(${RHO} + x), z]`,
    cut: { where: 'y', inverse: '[SQRT(ABS(x) + x), SQRT(ABS(x) - x), z]' },
    domain: ['u'],
  },
  parabolic: {
    variables: '[u, v, ph]',
    scales: '[SQRT(u^2 + v^2), SQRT(u^2 + v^2), u*v]',
    position: '[u*v*COS(ph), u*v*SIN(ph), (u^2 - v^2)/2]',
    inverse: `[SQRT(${R} + z), SQRT(${R} - z), ATAN(y, x)]`,
    domain: ['u', 'v'],
    azimuth: 'ph',
  },
  conical: {
    variables: '[r, u, v]',
    scales: '[1, r*SQRT((v^2 - u^2)/((b^2 - u^2)*(c^2 - u^2))), r*SQRT((v^2 - u^2)/((v^2 - b^2)*(c^2 - v^2)))]',
    position:
      '[r*u*v/(b*c), r/b*SQRT((b^2 - u^2)*(v^2 - b^2)/(c^2 - b^2)), r/c*SQRT((c^2 - u^2)*(c^2 - v^2)/(c^2 - b^2))]',
    longInverse: `[${R}, b*c*x/${CONE}, ${CONE}/${R}]`,
    covers: ['y', 'z'],
    domain: ['r', 'v', 'b', 'c', ...inFallingOrder('c^2', 'v^2', 'b^2', 'u^2')],
  },
  ellipsoidal: {
    variables: '[u, v, w]',
    scales: `[SQRT((u^2 - v^2)*(u^2 - w^2)/((u^2 - b^2)*(u^2 - c^2))), SQRT((u^2 - v^2)*(w^2 - v^2)/((b^2 - v^2)*(c^2 - v^2))),
      SQRT((u^2 - w^2)*(w^2 - v^2)/((w^2 - b^2)*(c^2 - w^2)))]`,
    position: `[u*v*w/(b*c), SQRT((u^2 - b^2)*(b^2 - v^2)*(w^2 - b^2)/(c^2 - b^2))/b,
      SQRT((u^2 - c^2)*(c^2 - v^2)*(c^2 - w^2)/(c^2 - b^2))/c]`,
    longInverse: `[${ELLIPSOID}, b*c*x/(${ELLIPSOID}*${ONE_SHEET}), ${ONE_SHEET}]`,
    covers: ['y', 'z'],
    domain: ['u', 'w', 'b', 'c', ...inFallingOrder('u^2', 'c^2', 'w^2', 'b^2', 'v^2')],
  },
  paraboloidal: {
    variables: '[u, v, w]',
    scales:
      '[SQRT((u - v)*(u - w)/((u - b)*(u - c))), SQRT((u - v)*(v - w)/((b - v)*(v - c))), SQRT((u - w)*(v - w)/((b - w)*(c - w)))]',
    position: '[2*SQRT((u - b)*(b - v)*(b - w)/(b - c)), 2*SQRT((u - c)*(v - c)*(c - w)/(b - c)), u + v + w - b - c]',
    longInverse: `[${PARABOLOIDS.join()}]`,
    covers: ['x', 'y'],
    domain: inFallingOrder('u', 'b', 'v', 'c', 'w'),
  },
};

/** The difference between each and every later one. */
function inFallingOrder(...all: string[]): string[] {
  return all.flatMap((larger, index) => all.slice(index + 1).map((smaller) => `${larger} - ${smaller}`));
}
