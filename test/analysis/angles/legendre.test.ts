import { expect, it } from 'vitest';
import { fitLegendre, legendre2, legendre4, type RingYield } from '../../../src/analysis/angles/legendre.js';
import { Random } from '../../../src/common/random.js';
import { normal } from '../../../src/sort/generator/response.js';

function ringsAt(thetas: number[], a2: number, a4: number, noise = () => 0): RingYield[] {
  return thetas.map((theta) => {
    const cosine = Math.cos((theta * Math.PI) / 180);
    const [p2, p4] = [legendre2(cosine), legendre4(cosine)];
    return { p2, p4, value: [500 * (1 + a2 * p2 + a4 * p4) + 10 * noise(), 10] };
  });
}

it('has the tabulated Legendre polynomials', () => {
  expect([0, 0.5, 1].map(legendre2)).toEqual([-0.5, -0.125, 1]);
  expect([0, 0.5, 1].map(legendre4)).toEqual([0.375, -0.2890625, 1]);
});

it('gives an error matrix that is the scatter of a2 and a4', () => {
  const random = new Random(1);
  const fits = Array.from({ length: 1500 }, () =>
    fitLegendre(ringsAt([30, 40, 55, 70, 90], 0.8, -0.3, () => normal(random))),
  );
  const mean = (of) => fits.reduce((sum, { a2, a4 }) => sum + of(a2[0] - 0.8, a4[0] + 0.3), 0) / fits.length;
  const [[v22, v24], [, v44]] = fitLegendre(ringsAt([30, 40, 55, 70, 90], 0.8, -0.3)).covariance;
  expect(mean((a) => a * a) / v22).toBeCloseTo(1, 0.7);
  expect(mean((_, b) => b * b) / v44).toBeCloseTo(1, 0.7);
  expect((mean((a, b) => a * b) - v24) / Math.sqrt(v22 * v44)).toBeCloseTo(0, 0.8);
});

it.each([[[35, 90]], [[35, 90, 145]], [[35, 80, 100, 145.5]]])('holds a4 at 0 with the angles %j', (thetas) =>
  expect(fitLegendre(ringsAt(thetas, 0.3, 0))).toMatchObject({
    a4Held: 'angles',
    a2: [expect.closeTo(0.3, 6), expect.any(Number)],
    a4: [0, 0],
  }),
);

it.each([[[40]], [[40, 140]], [[40, 41, 139]]])('refuses the angles %j', (thetas) =>
  expect(() => fitLegendre(ringsAt(thetas, 0.3, 0))).toThrow('cannot give a2'),
);
