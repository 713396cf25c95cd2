// Stands arrows side by side, so that none runs through another.
import { heightKev, type Scheme, type Transition } from './model.js';

/** Short steps go first, so a cascade keeps to lane 0 and those that cross over it stand beside it. */
export function lanesOf(
  transitions: readonly Transition[],
  scheme: Scheme,
): { count: number; of: Map<Transition, number> } {
  const spans = transitions.map((transition) => {
    const heights = [transition.from, transition.to].map((level) => heightKev(level, scheme));
    return { transition, low: Math.min(...heights), high: Math.max(...heights) };
  });
  const lanes: (typeof spans)[] = [];
  const of = new Map<Transition, number>();
  for (const span of spans.sort((a, b) => a.high - a.low - (b.high - b.low))) {
    const free = lanes.findIndex((lane) => lane.every(({ low, high }) => high <= span.low || low >= span.high));
    const lane = free < 0 ? lanes.push([]) - 1 : free;
    lanes[lane]?.push(span);
    of.set(span.transition, lane);
  }
  return { count: lanes.length, of };
}

export const withinBand = ({ transitions }: Scheme, band: number): Transition[] =>
  transitions.filter(({ from, to }) => from.band === band && to.band === band);
