// How far the Compton edges of a scheme's lines may move the areas of its peaks.
import { at, sumOf } from '../../common/collections.js';
import { totalOf } from '../../spectra/spectrum.js';
import type { Projection } from '../gates/projection.js';
import type { Stretch } from './block.js';
import type { Areas } from './problem.js';
import { isNearEdge, type Place, type SchemeLine } from './scheme-lines.js';

/**
 * Gives the doubt of a pair's area from the edges at its first line. An edge disturbs every line that shares a ridge with
 * it. It does so by its own coincidences, and by those that Radford's background takes it to have.
 */
export function edgeDoubts(
  lines: readonly SchemeLine[],
  places: readonly Place[],
  stretches: readonly Stretch[],
  areas: Areas,
  { total, continuum }: Projection,
): (line: number, other: number) => number {
  const inPeaks = Math.max(1 - totalOf(continuum) / total, 0.01);
  const projected = lines.map((_, line) => sumOf(lines.map((__, other) => areas.of(line, other))) / inPeaks);
  const parents = places.map(({ channel }) => {
    const { low = 0, high = 0 } =
      stretches.find((each) => channel >= each.low - 0.5 && channel < each.high - 0.5) ?? {};
    return [...lines.keys()].filter((index) => {
      const parent = at(lines, index);
      return isNearEdge(parent, channel) || (parent.edge.channel >= low && parent.edge.channel < high);
    });
  });
  const ofEdge = (parent: number, other: number): number =>
    at(lines, parent).edge.part *
    Math.max(areas.of(parent, other), (at(projected, parent) * (projected[other] ?? 0)) / total);
  return (line, other) => sumOf(at(parents, line).map((parent) => ofEdge(parent, other)));
}
