// The gamma rays that one decay gives at the same moment.
import { groupBy, sumOf } from '../../common/collections.js';
import { decaySchemeOf, type Transition } from '../../nuclides/cascades.js';

export interface Coincidence {
  /** From one to three gamma rays. */
  kevs: number[];
  perDecay: number;
  /** An electron was captured or a positron given off just before them. */
  followsCapture: boolean;
}

const MAX_TRANSITIONS = 60;
const MAX_PHOTONS = 3;
const MIN_PART = 2e-4;
/** What comes later than this is counted as another pulse. */
const RESOLVING_S = 2e-6;

const isPrompt = ({ halfLifeS }: Transition): boolean => (halfLifeS ?? 0) < RESOLVING_S;
const rateOf = ({ intensity, alpha }: Transition): number => intensity * (1 + (alpha ?? 0));

export function coincidencesOf(name: string): Coincidence[] {
  const { transitions: all = [], feedings = [] } = decaySchemeOf(name) ?? {};
  const transitions = all
    .filter(({ fromKev, toKev, intensity }) => toKev < fromKev && intensity > 0)
    .sort((a, b) => rateOf(b) - rateOf(a))
    .slice(0, MAX_TRANSITIONS);
  const least = MIN_PART * Math.max(0, ...transitions.map(({ intensity }) => intensity));
  const leaving = groupBy(transitions, ({ daughter, fromKev }) => `${daughter} ${fromKev}`);
  const known = new Map<Transition, Map<Transition, number>>();
  /** The chance of each gamma ray that may follow a transition. */
  const after = (transition: Transition): Map<Transition, number> => {
    const chances = known.get(transition) ?? new Map<Transition, number>();
    if (known.has(transition)) return chances;
    known.set(transition, chances);
    const ways = leaving.get(`${transition.daughter} ${transition.toKev}`) ?? [];
    const total = sumOf(ways.map(rateOf));
    for (const way of ways.filter(isPrompt)) {
      chances.set(way, way.intensity / total);
      for (const [later, chance] of after(way))
        chances.set(later, (chances.get(later) ?? 0) + (chance * rateOf(way)) / total);
    }
    return chances;
  };
  const capturing = new Set(
    feedings.filter(({ capture, positron }) => capture + positron > 0).map(({ daughter }) => daughter),
  );
  const from = (last: Transition, sofar: Coincidence): Coincidence[] => {
    if (sofar.perDecay < least) return [];
    const next = sofar.kevs.length < MAX_PHOTONS ? [...after(last)] : [];
    return [
      sofar,
      ...next.flatMap(([each, chance]) =>
        from(each, { ...sofar, kevs: [...sofar.kevs, each.energyKev], perDecay: sofar.perDecay * chance }),
      ),
    ];
  };
  return transitions.flatMap((first) =>
    from(first, {
      kevs: [first.energyKev],
      perDecay: first.intensity,
      followsCapture: isPrompt(first) && capturing.has(first.daughter),
    }),
  );
}
