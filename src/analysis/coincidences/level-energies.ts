// The energies of the levels that best suit those of the transitions.
import { at } from '../../common/collections.js';
import type { Measured } from '../../common/measured.js';
import { recoilKevOf } from '../../nuclides/scheme/balance.js';
import type { Level, Scheme } from '../../nuclides/scheme/model.js';
import { Factors } from './normal-equations.js';

/** No energy is given more weight than this error has, which also keeps the equations in range. */
const LEAST_ERROR_KEV = 0.001;

/** Null for the lowest of each set of levels that transitions join, which stays where it is. */
export function levelEnergies({ levels, transitions, nuclide }: Scheme): (Measured | null)[] {
  // The last of a set is the one that is held.
  const order = levels.toSorted((a, b) => b.energy.kev - a.energy.kev);
  const [size, places] = [order.length, new Map(order.map((level, place) => [level, place]))];
  const placeOf = (level: Level): number => places.get(level) ?? 0;
  const [matrix, right] = [new Float64Array(size * size), new Float64Array(size)];
  for (const { energy, from, to } of transitions) {
    if (!energy || from.energy.base !== to.energy.base) continue;
    const weight = Math.max(LEAST_ERROR_KEV, energy.errorKev || energy.roundingKev) ** -2;
    const recoilKev = nuclide?.mass === undefined ? 0 : recoilKevOf(energy.kev, nuclide.mass);
    const missKev = energy.kev + recoilKev - (from.energy.kev - to.energy.kev);
    const ends = [[placeOf(from), 1] as const, [placeOf(to), -1] as const];
    for (const [row, sign] of ends) {
      right[row] = at(right, row) + sign * weight * missKev;
      for (const [column, other] of ends)
        matrix[row * size + column] = at(matrix, row * size + column) + sign * other * weight;
    }
  }
  const factors = new Factors(matrix, size);
  const shifts = factors.solve(right);
  return levels.map((level) => {
    const place = placeOf(level);
    if (!factors.free.includes(place)) return null;
    const variance = factors.varianceOf(right.map((_, other) => Number(other === place)));
    return [Math.max(0, level.energy.kev + at(shifts, place)), Math.sqrt(variance)];
  });
}
