import { at } from '../../common/collections.js';
import type { Columns } from '../columns.js';
import type { ScalerPlan } from '../program/program.js';

/** Like a spectrum, a scaler keeps a whole count for each way through its gates. */
export class ScalerCounter {
  /** What the module has added, and what was counted under earlier windows. */
  #settled = 0;
  readonly #passes: { total: number; count: () => number; weight: () => number }[];

  constructor(
    readonly plan: ScalerPlan,
    columns: Columns,
  ) {
    this.#passes = columns
      .weightedGates(plan.gates)
      .map(({ gates, weight }) => ({ total: 0, count: gatedCounter({ ...plan, gates }, columns), weight }));
  }

  get value(): number {
    return this.#passes.reduce((sum, { total, weight }) => (total === 0 ? sum : sum + weight() * total), this.#settled);
  }

  count(): void {
    for (const pass of this.#passes) pass.total += pass.count();
  }

  add(amount: number): void {
    this.#settled += amount;
  }

  /** To be called before a weight changes. */
  settle(value = this.value): void {
    this.#settled = value;
    for (const pass of this.#passes) pass.total = 0;
  }

  part(): number[] {
    return [this.#settled, ...this.#passes.map(({ total }) => total)];
  }

  addPart(part: readonly number[]): void {
    this.add(at(part, 0));
    this.#passes.forEach((pass, index) => (pass.total += at(part, index + 1)));
  }
}

function gatedCounter({ counts, parameter, gates }: ScalerPlan, columns: Columns): () => number {
  if (counts === 'module') return () => 0;
  if (parameter === null && gates.length === 0) return () => columns.batch.eventCount;
  const source = parameter === null ? undefined : columns.view(parameter, gates);
  if (source && counts === 'hits') return () => source().count;
  const openEvents = columns.openEvents(source ? [] : gates);
  return () => {
    const [{ eventCount }, ends] = [columns.batch, source?.().ends];
    let events = 0;
    if (ends)
      for (let event = 0, start = 0; event < eventCount; start = ends[event++] ?? 0)
        events += Number(ends[event] !== start);
    else for (let event = 0, open = openEvents(); event < eventCount; event++) events += open[event] ?? 0;
    return events;
  };
}
