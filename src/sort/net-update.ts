// A spectrum behind gates whose windows have background gates. What passes those is subtracted, scaled by the widths.
import { at } from '../common/collections.js';
import type { Counts } from '../spectra/items.js';
import { type Column, eachPair } from './column.js';
import type { Columns } from './columns.js';
import type { SortItems } from './items.js';
import type { SpectrumPlan } from './program/program.js';
import { countDetectors, countFolds } from './updates.js';

type Count = (x: number, y?: number, member?: number) => void;

export class NetUpdate {
  readonly #spectra: { counts: Counts; errors: Counts }[];
  /** For each member, the increments from the peak gates that lay outside its range. */
  readonly #overflows: number[];
  readonly #passes: (() => void)[];

  constructor(
    private readonly plan: SpectrumPlan,
    items: SortItems,
    columns: Columns,
  ) {
    this.#spectra = plan.items.map(({ name }) => {
      const item = items.get(name);
      if (item?.type === 'spectrum' && item.errors instanceof Float64Array)
        return { counts: item.counts, errors: item.errors };
      throw new Error(`The items were not allocated for this program: ${name} has no errors of its own`);
    });
    this.#overflows = plan.items.map(() => 0);
    this.#passes = columns.weightedGates(plan.gates).map(({ gates, weight }, pass) => {
      const visit = visitorFor({ ...plan, gates }, columns);
      return () => {
        const now = weight();
        if (now !== 0) visit((x, y = 0, member = 0) => this.#add(x, y, member, now, pass === 0));
      };
    });
  }

  run(): void {
    for (const pass of this.#passes) pass();
  }

  discard(): void {
    for (const { counts, errors } of this.#spectra) for (const values of [counts, errors]) values.fill(0);
    this.#overflows.fill(0);
  }

  overflowsByName(): [string, number][] {
    return this.plan.items
      .map(({ name }, member): [string, number] => [name, at(this.#overflows, member)])
      .filter(([, count]) => count > 0);
  }

  #add(x: number, y: number, member: number, weight: number, isPeak: boolean): void {
    const [across, down] = [at(this.plan.axes, 0), this.plan.axes[1]];
    const [column, row] = [x - across.first, y - (down?.first ?? 0)];
    if (column >= 0 && column < across.length && row >= 0 && row < (down?.length ?? 1)) {
      const [{ counts, errors }, index] = [at(this.#spectra, member), row * across.length + column];
      counts[index] = at(counts, index) + weight;
      errors[index] = Math.sqrt(at(errors, index) ** 2 + weight * weight);
    } else if (isPeak) this.#overflows[member] = at(this.#overflows, member) + 1;
  }
}

function eachHit({ count, values, members }: Column, visit: (value: number, member: number) => void): void {
  for (let entry = 0; entry < count; entry++) visit(values[entry] ?? 0, members[entry] ?? 0);
}

/** Goes through the increments that the current block has for a spectrum. */
function visitorFor({ type, parameters, gates, axes, pairs }: SpectrumPlan, columns: Columns): (count: Count) => void {
  const viewOf = (axis: number): (() => Column) => columns.view(at(parameters, axis), gates, at(axes, axis).compress);
  const x = viewOf(0);
  switch (type) {
    case 'pattern': {
      const detectors = columns.detectorsOf(at(parameters, 0));
      return (count) => countDetectors({ count }, x(), detectors);
    }
    case 'fold':
      return (count) => countFolds({ count }, x(), columns.eventTest(gates));
    case 'symmetric':
      return (count) => {
        const { eventCount, ends, values } = x();
        for (let event = 0, start = 0; event < eventCount; start = ends[event++] ?? 0) {
          const hits = values.subarray(start, ends[event]);
          hits.forEach((a, first) => hits.forEach((b, second) => first === second || count(a, b)));
        }
      };
    case '2d': {
      const [y, pairing] = [viewOf(1), columns.pairing(parameters, pairs)];
      return (count) => eachPair(x(), y(), pairing, (xValue, yValue) => count(xValue, yValue));
    }
    default:
      return (count) => eachHit(x(), (value, member) => count(value, 0, type === 'singles' ? member : 0));
  }
}
