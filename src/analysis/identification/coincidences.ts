// The gamma rays that one decay gives at the same moment.
import { type Branch, type Level, levelsOf } from '../../nuclides/decay-paths.js';

export interface Coincidence {
  /** From one to three gamma rays. */
  kevs: number[];
  perDecay: number;
  /** An electron was captured or a positron given off just before them. */
  followsCapture: boolean;
}

const MAX_PHOTONS = 3;
const MIN_PART = 2e-4;

export function coincidencesOf(name: string): Coincidence[] {
  const levels = levelsOf(name);
  /** For each level, the chance of each gamma ray that comes at once after it is reached. */
  const after = new Map<Level, Map<Branch, number>>();
  for (const level of levels) {
    const chances = new Map<Branch, number>();
    for (const way of level.isDelayed ? [] : level.branches) {
      chances.set(way, way.photon);
      for (const [later, chance] of after.get(way.to) ?? [])
        chances.set(later, (chances.get(later) ?? 0) + chance * way.chance);
    }
    after.set(level, chances);
  }
  const firsts = levels.flatMap((level) =>
    level.branches.map((branch) => ({ level, branch, perDecay: level.population * branch.photon })),
  );
  const least = MIN_PART * Math.max(0, ...firsts.map(({ perDecay }) => perDecay));
  const from = (last: Branch, sofar: Coincidence): Coincidence[] => {
    if (sofar.perDecay < least) return [];
    const next = sofar.kevs.length < MAX_PHOTONS ? [...(after.get(last.to) ?? [])] : [];
    return [
      sofar,
      ...next.flatMap(([each, chance]) =>
        from(each, { ...sofar, kevs: [...sofar.kevs, each.kev], perDecay: sofar.perDecay * chance }),
      ),
    ];
  };
  return firsts.flatMap(({ level, branch, perDecay }) =>
    from(branch, { kevs: [branch.kev], perDecay, followsCapture: level.isAfterCapture && !level.isDelayed }),
  );
}
