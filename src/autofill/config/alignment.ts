/**
 * Finds where each record starts. Nothing in a source marks that, so one lost field or wrong count would make nonsense
 * of all that follows. This is a shortest-path search for the reading that needs the fewest and smallest mistakes. A
 * correct file costs nothing, and is read straight through.
 */
import { movesFrom, type Source, type Step } from './alignment-moves.js';
import type { Section } from './records.js';
import type { Finding } from './source-error.js';

/** Where a section's records start, with null for one too damaged to use; and how many it may have been meant to have. */
export interface Alignment {
  sections: Map<Section<unknown>, { starts: (number | null)[]; intendedCount: number }>;
  findings: Finding[];
}

export function align(source: Source, sections: readonly Section<unknown>[]): Alignment {
  const first: Step = {
    previous: null,
    cost: 0,
    findings: () => [],
    section: 0,
    index: 0,
    count: null,
    recordsRead: 0,
  };
  const stepsByCost: (Step[] | undefined)[] = [[first]];
  const leastCosts = new Map<string, number>();

  for (const steps of stepsByCost) {
    for (const step of steps ?? []) {
      if (step.section > sections.length) return retrace(step, sections);
      if (step.cost > (leastCosts.get(stateOf(step)) ?? 0)) continue;
      for (const move of movesFrom(step, source, sections)) {
        const next: Step = { ...step, findings: first.findings, start: undefined, ...move, previous: step };
        next.cost += step.cost;
        if (next.cost >= (leastCosts.get(stateOf(next)) ?? Infinity)) continue;
        leastCosts.set(stateOf(next), next.cost);
        (stepsByCost[next.cost] ??= []).push(next);
      }
    }
  }
  throw new Error('Every source has some reading');
}

/** Of the readings that reach one word with the list equally short, full or overfull, only the cheapest is followed. */
function stateOf({ index, section, count, recordsRead }: Step): string {
  return `${index} ${section} ${count ? Math.sign(recordsRead - count.value) : ''}`;
}

function retrace(last: Step, sections: readonly Section<unknown>[]): Alignment {
  const steps: Step[] = [];
  for (let step: Step | null = last; step; step = step.previous) steps.push(step);
  const alignment: Alignment = { sections: new Map(), findings: steps.reverse().flatMap((step) => step.findings()) };
  sections.forEach((section, number) => {
    const own = steps.filter((step) => step.section === number && step.count);
    const starts = own.flatMap(({ start }) => (start === undefined ? [] : [start]));
    if (own[0])
      alignment.sections.set(section, { starts, intendedCount: Math.max(starts.length, own[0].count?.value || 0) });
  });
  return alignment;
}
