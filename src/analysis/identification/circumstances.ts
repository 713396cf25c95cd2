// What the confirmed lines say of the measurement: shields, chains that are out of equilibrium, and a wrong energy scale.
import { at, sumOf } from '../../common/collections.js';
import { chainOf } from '../../nuclides/chains.js';
import type { LineTable } from '../../nuclides/lines.js';
import type { Shield } from './curves.js';
import { shownAt } from './drift.js';
import type { Emitter } from './emitters.js';
import { logOfSum } from './estimate.js';
import { roomAt, type Trace } from './evidence.js';
import type { Explanation } from './explanation.js';
import { expectedOf } from './line-claims.js';
import type { Finding } from './weigh.js';

export interface Shielding extends Shield {
  nuclide: string;
}

export interface Disequilibrium {
  nuclide: string;
  /** The member of its chain that it is compared with. */
  relative: string;
  /** Its activity as a part of that in equilibrium. If it is not seen, this is the most that it could be. */
  ratio: number;
  isSeen: boolean;
}

export interface Circumstances {
  shielded: Shielding[];
  disequilibria: Disequilibrium[];
  /** The line that lies furthest from its peak, if that is more than half a peak's width. */
  misplaced: { kev: number; byKev: number } | null;
}

/** The logarithm of the odds for a shield. A rock or a wall absorbs its own lines about as this much steel does. */
const SHIELD = { proof: 5, naturalSteelCm: 8 };
/** In each pair, the second is the better seen. */
const NATURAL_PAIRS = [
  ['Ra-226', 'Pb-214'],
  ['Pb-214', 'Bi-214'],
  ['Pa-234m', 'Bi-214'],
  ['Ac-228', 'Tl-208'],
  ['Pb-212', 'Tl-208'],
] as const;
const MAX_ABSORPTION = 1.5;
const CLEAR = { factor: 2.5, sigmas: 3 };

function shieldOf(explanation: Explanation, { emitter, seen }: Finding): Shielding[] {
  const [hardest] = seen.slice(0, 3).sort((a, b) => b.peak.kev - a.peak.kev);
  if (!hardest || seen.length < 2) return [];
  const { weigher, knowledge } = explanation;
  const traces = weigher.tracesFrom(
    explanation.viewWithout([emitter]),
    emitter,
    knowledge.drift,
    hardest.row.group,
    hardest.peak,
  );
  const oddsOf = ({ evidence, curve }: Trace): number => evidence + Math.log(curve.weight);
  const [best] = traces.sort((a, b) => oddsOf(b) - oddsOf(a));
  const bare = logOfSum(traces.filter(({ curve }) => !curve.shield).map(oddsOf));
  if (!best?.curve.shield || oddsOf(best) - bare < SHIELD.proof) return [];
  const { material, cm: nominal } = best.curve.shield;
  const cm = nominal * Math.max(0.3, 1 + at(best.response.means, 3));
  const isOwnBulk = emitter.isNatural && material === 'steel' && cm < SHIELD.naturalSteelCm;
  return isOwnBulk ? [] : [{ nuclide: emitter.name, material, cm }];
}

/** Each of its leading lines is compared with what the relative's own curve predicts for it. */
function compared(explanation: Explanation, emitter: Emitter, relative: Finding, isSeen: boolean): Disequilibrium[] {
  const { weigher, knowledge, scene } = explanation;
  const kinship =
    emitter.nuclide && relative.emitter.nuclide && weigher.kinship(emitter.nuclide, relative.emitter.nuclide);
  if (!kinship) return [];
  const view = explanation.viewWithout([emitter]);
  const areas = isSeen
    ? (explanation.accepted.get(emitter)?.seen ?? []).map(({ row: { group }, area, variance }) => ({
        group,
        area,
        variance,
      }))
    : weigher
        .rowsOf(emitter, relative.curve)
        .slice(0, 1)
        .map(({ group }) => ({
          group,
          area: roomAt(view, shownAt(knowledge.drift, group.kev), scene.fwhmAt(group.kev) / 4),
          variance: group.scatter ** 2,
        }));
  // A shield's curve is too steep to say what a softer line should be.
  const unabsorbed = areas.filter(({ group }) => relative.curve.at(group.kev).absorption < MAX_ABSORPTION);
  const points = unabsorbed.map(({ group, area, variance }) => {
    const [expected, ofCurve] = expectedOf(relative, group.kev, kinship.ratio * group.intensity);
    return { log: Math.log(area / expected), weight: 1 / (variance + ofCurve) };
  });
  if (points.length === 0) return [];
  const log = sumOf(points.map((each) => each.log * each.weight)) / sumOf(points.map(({ weight }) => weight));
  // The curve's error is common to all the lines, so the best one sets the uncertainty.
  const least = Math.max(
    Math.log(CLEAR.factor),
    CLEAR.sigmas / Math.sqrt(Math.max(...points.map(({ weight }) => weight))),
  );
  const isClear = Number.isFinite(log) && (isSeen ? Math.abs(log) : -log) > least;
  return isClear ? [{ nuclide: emitter.name, relative: relative.emitter.name, ratio: Math.exp(log), isSeen }] : [];
}

function disequilibriaOf(explanation: Explanation, confirmed: readonly Finding[], table: LineTable): Disequilibrium[] {
  const made = confirmed.flatMap(({ emitter: { nuclide, isNatural } }) =>
    nuclide && !isNatural
      ? chainOf(nuclide, table)
          .slice(1)
          .map((member) => [member.nuclide.name, nuclide.name] as const)
      : [],
  );
  const findingOf = (name: string): Finding | undefined => confirmed.find(({ emitter }) => emitter.name === name);
  return [...NATURAL_PAIRS, ...made].flatMap(([one, other]) => {
    const [name, relative] = findingOf(other) ? [one, findingOf(other)] : [other, findingOf(one)];
    const emitter = explanation.emitters.find((each) => each.name === name);
    const isSeen = findingOf(name) !== undefined;
    if (!emitter || !relative || (!isSeen && explanation.accepted.get(emitter)?.seen.length)) return [];
    return compared(explanation, emitter, relative, isSeen);
  });
}

export function circumstancesOf(
  explanation: Explanation,
  confirmed: readonly Finding[],
  table: LineTable,
): Circumstances {
  const { scene, knowledge } = explanation;
  const [furthest] = confirmed
    .flatMap(({ seen }) => seen.map(({ place: { kev } }) => ({ kev, byKev: shownAt(knowledge.drift, kev) - kev })))
    .filter(({ kev, byKev }) => Math.abs(byKev) > scene.fwhmAt(kev) / 2)
    .sort((a, b) => Math.abs(b.byKev) - Math.abs(a.byKev));
  return {
    shielded: confirmed.flatMap((finding) => shieldOf(explanation, finding)),
    disequilibria: disequilibriaOf(explanation, confirmed, table),
    misplaced: furthest ?? null,
  };
}
