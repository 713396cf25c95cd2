// What each type of spectrum, and each scaler, takes from a block.
import { at } from '../common/collections.js';
import { type Column, eachPair } from './column.js';
import type { Columns } from './columns.js';
import { startOf } from './events.js';
import type { Histogram } from './histogram.js';
import type { ScalerPlan } from './program/program.js';
import { SinglesUpdate } from './singles-update.js';
import { SymmetricUpdate } from './symmetric.js';

export interface Update {
  run: () => void;
  /** Adds, or drops, the increments that are waiting. */
  flush?: () => void;
  discard?: () => void;
}

export function updateFor(histogram: Histogram, columns: Columns, watched: boolean): Update {
  const { type, parameters, gates, axes, pairs } = histogram.plan;
  if (type === 'module') return { run: () => undefined };
  const x = columns.view(at(parameters, 0), gates, at(axes, 0).compress);
  switch (type) {
    case 'singles':
    case 'sum':
      return new SinglesUpdate(histogram, x);
    case 'pattern': {
      const detectors = columns.detectorsOf(at(parameters, 0));
      return { run: () => countDetectors(histogram, x(), detectors) };
    }
    case 'fold':
      return { run: () => countFolds(histogram, x(), columns.eventTest(gates)) };
    case 'symmetric':
      return new SymmetricUpdate(histogram, x, watched);
    case '2d': {
      const y = columns.view(at(parameters, 1), gates, at(axes, 1).compress);
      const pairing = columns.pairing(parameters, pairs);
      const count = (xValue: number, yValue: number): void => histogram.count(xValue, yValue);
      return { run: () => eachPair(x(), y(), pairing, count) };
    }
  }
}

type Counter = Pick<Histogram, 'count'>;

export function countDetectors(histogram: Counter, { count, members }: Column, detectors: readonly number[]): void {
  for (let entry = 0; entry < count; entry++) histogram.count(detectors[members[entry] ?? 0] ?? 0);
}

export function countFolds(histogram: Counter, { eventCount, ends }: Column, isOpen: (event: number) => boolean): void {
  for (let event = 0, start = 0; event < eventCount; start = ends[event++] ?? 0) {
    if (isOpen(event)) histogram.count((ends[event] ?? 0) - start);
  }
}

/** Gives what the current block adds to a scaler. */
export function scalerCounter(plan: ScalerPlan, columns: Columns): () => number {
  const parts = columns
    .weightedGates(plan.gates)
    .map(({ gates, weight }) => ({ count: gatedCounter({ ...plan, gates }, columns), weight }));
  return () => parts.reduce((sum, { count, weight }) => sum + weight() * count(), 0);
}

function gatedCounter({ counts, parameter, gates }: ScalerPlan, columns: Columns): () => number {
  if (counts === 'module') return () => 0;
  const source = parameter === null ? undefined : columns.view(parameter, gates);
  if (source && counts === 'hits') return () => source().count;
  return () => {
    const isOpen = columns.eventTest(gates);
    const ends = source?.().ends;
    let events = 0;
    for (let event = 0; event < columns.decoder.eventCount; event++) {
      if (ends ? ends[event] !== startOf(ends, event) : isOpen(event)) events++;
    }
    return events;
  };
}
