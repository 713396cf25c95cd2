// What the calculator defines in its own language. HELP CALC, VECTORS and COORDINATES list it.

export const CONSTANTS: Readonly<Record<string, string>> = {
  i_: '[1, 0, 0]',
  j_: '[0, 1, 0]',
  k_: '[0, 0, 1]',
  deg: 'pi/180',
  '#e': 'EXP(1)',
  // Derive's order and names: th is the azimuth, and ph is the angle from the z axis.
  cylindrical: '[r, th, z; 1, r, 1]',
  spherical: '[r, th, ph; 1, r*SIN(ph), r]',
};

const SUNSORT_ANGLES = {
  T: 'ATAN(ABS([VECTOR_X(v), VECTOR_Y(v)]), VECTOR_Z(v))',
  P: 'ATAN(VECTOR_Y(v), VECTOR_X(v))',
  TX: 'ATAN(VECTOR_X(v), VECTOR_Z(v))',
  TY: 'ATAN(VECTOR_Y(v), ABS([VECTOR_X(v), VECTOR_Z(v)]))',
};

/** Sunsort's safe forms are functions where its plain ones are macros. Here both work out their argument once. */
const SUNSORT_PARAMETERS = [
  'X',
  'Y',
  'Z',
  'R',
  'R2',
  ...Object.keys(SUNSORT_ANGLES).flatMap((name) => [name, `${name}D`]),
];

export const DEFINITIONS = [
  'ATAN2(y, x) := ATAN(y, x)',
  'INVERSE(m) := m^-1',
  'COVARIANT_METRIC_TENSOR(m) := TRANSPOSE(m) . m',
  'RECTANGULAR_TO_POLAR(x, y) := [ABS([x, y]), ATAN(y, x)]',
  'POLAR_TO_RECTANGULAR(r, q) := [r*COS(q), r*SIN(q)]',
  `POLAR_SUM(p, q) := RECTANGULAR_TO_POLAR(
     DOT(p, [1, 0])*COS(p[2]) + DOT(q, [1, 0])*COS(q[2]), p[1]*SIN(p[2]) + q[1]*SIN(q[2]))`,

  'VECTOR_X(v) := DOT(i_, v)',
  'VECTOR_Y(v) := DOT(j_, v)',
  'VECTOR_Z(v) := DOT(k_, v)',
  'VECTOR_R2(v) := DOT(v, v)',
  'VECTOR_R(v) := SQRT(DOT(v, v))',
  ...Object.entries(SUNSORT_ANGLES).flatMap(([name, angle]) => [
    `VECTOR_${name}(v) := ${angle}`,
    `VECTOR_${name}D(v) := ${angle}/deg`,
  ]),
  ...SUNSORT_PARAMETERS.map((name) => `VECTOR_${name}_SAFE(v) := VECTOR_${name}(v)`),
  'VECTOR_SET_XYZ(x, y, z) := x*i_ + y*j_ + z*k_',
  'VECTOR_SET_RTP(r, t, p) := r*[SIN(t)*COS(p), SIN(t)*SIN(p), COS(t)]',
  'VECTOR_SET_RTPD(r, t, p) := VECTOR_SET_RTP(r, t*deg, p*deg)',
  'VECTOR_SET_RTT(r, tx, ty) := r*[COS(ty)*SIN(tx), SIN(ty), COS(ty)*COS(tx)]',
  'VECTOR_SET_RTTD(r, tx, ty) := VECTOR_SET_RTT(r, tx*deg, ty*deg)',
  'VECTOR_NORMALISE(v) := v/VECTOR_R(v)',
  'VECTOR_SCALE(v, k) := k*v',
  'VECTOR_SCALE_TO(v, r) := r*VECTOR_NORMALISE(v)',
  'VECTOR_SCALE_TO2(v, r2) := SQRT(r2)*VECTOR_NORMALISE(v)',
  'VECTOR_COPY(v) := v',
  'VECTOR_ADD(a, b) := a + b',
  'VECTOR_SUB(a, b) := a - b',
  'VECTOR_DOT(a, b) := DOT(a, b)',
  'VECTOR_CROSS(a, b) := CROSS(a, b)',
];
