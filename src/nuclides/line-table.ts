// The library of nuclides that ships with egam.
import { UserError } from '../common/errors.js';
import type { Measured } from '../common/measured.js';
import { listed } from '../common/words.js';
import { cellsByNuclide } from './data-file.js';
import { DAY_S, fromPercent, type GammaLine, keyOf, type LineTable, type Nuclide } from './lines.js';

type PackedLine = [kev: number, kevError: number, percent: number, percentError: number, kind: number];

const MARKS: readonly Partial<GammaLine>[] = [{}, { isXRay: true }, {}, { isStandard: true }];
let standard: LineTable | undefined;

/** ENSDF's decay data, with the IAEA's standards in place where there are any. */
export function standardLines(): LineTable {
  return (standard ??= [...cellsByNuclide('lines.gz')].map(([name, [head = '', lines = '']]) =>
    unpacked(name, head, lines),
  ));
}

function unpacked(name: string, head: string, packedLines: string): Nuclide {
  const [[halfLifeS, errorS], daughters] = JSON.parse(head) as [Measured, [string, number][]];
  let lines: GammaLine[] | undefined;
  return {
    name,
    halfLifeDays: halfLifeS / DAY_S || null,
    halfLifeErrorDays: errorS / DAY_S,
    daughters: daughters.map(([daughter, percent]) => ({ name: daughter, share: fromPercent(percent) })),
    // Most commands need a few nuclides of the 1600.
    get lines() {
      return (lines ??= (JSON.parse(packedLines) as PackedLine[]).map(([kev, kevError, percent, error, kind]) => ({
        energyKev: [kev, kevError],
        intensity: [fromPercent(percent), fromPercent(error)],
        ...MARKS[kind],
      })));
    },
  };
}

const indexes = new WeakMap<LineTable, Map<string, Nuclide>>();

export function findNuclide(name: string, table = standardLines()): Nuclide | undefined {
  const index = indexes.get(table) ?? new Map(table.toReversed().map((nuclide) => [keyOf(nuclide.name), nuclide]));
  indexes.set(table, index);
  return index.get(keyOf(name));
}

export function nuclideNamed(name: string, table = standardLines()): Nuclide {
  const found = findNuclide(name, table);
  if (found) return found;
  const partsOf = (each: string): [string | undefined, number] => {
    const [, element, mass] = /^([a-z]+)(\d*)/.exec(keyOf(each)) ?? [];
    return [element, Number(mass)];
  };
  const [element, mass] = partsOf(name);
  const distance = (other: string): number => Math.abs(partsOf(other)[1] - mass);
  const kin = table.map((nuclide) => nuclide.name).filter((other) => partsOf(other)[0] === element);
  const nearest = kin.toSorted((a, b) => distance(a) - distance(b)).slice(0, 4);
  const advice =
    kin.length > 0
      ? `the nearest that it has are ${listed(
          kin.filter((other) => nearest.includes(other)),
          'and',
        )}`
      : 'HELP LINES says how to add your own';
  throw new UserError(`The line table has no ${name}: ${advice}`);
}
