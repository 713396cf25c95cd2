// The lines that a peak could be, each with the verdict on its nuclide.
import { groupBy, sumOf } from '../../common/collections.js';
import type { GammaLine } from '../../nuclides/lines.js';
import { restOf } from './claims.js';
import { trueKevOf } from './drift.js';
import type { Emitter } from './emitters.js';
import type { Trace } from './evidence.js';
import type { Explanation } from './explanation.js';
import type { ScenePeak } from './scene.js';
import { lacksLines } from './verdicts.js';

export interface Candidate {
  nuclide: string;
  line: GammaLine;
  /** `possible` has too little for it or has a rival, and `unlikely` lacks lines that should show. */
  verdict: 'confirmed' | 'possible' | 'unlikely';
  /** Energies of the nuclide's other lines: those that are there in proportion, and those that should be and are not. */
  seenKev: number[];
  missingKev: number[];
  /** It orders the candidates of one verdict. */
  score: number;
  /** The counts in the peak that are put down to it. A nuclide that was not accepted has none. */
  counts: number;
}

/** A nuclide that gives less than this part of a peak is not named for it. */
const MIN_SHARE = 0.1;
const NEAR_FWHM = 0.6;
/** The rare nuclides that are suggested for an unexplained peak: how many, and from how many of each one's lines. */
const RARE = { shown: 3, lines: 2 };
/** The curves without a shield come first, and no more are tried for a nuclide that was not accepted. */
const CURVES_TRIED = 2;
const RANKS = { confirmed: 2, possible: 1, unlikely: 0 };

function otherLines({ seen, missing, annihilates }: Trace, line: GammaLine): Pick<Candidate, 'seenKev' | 'missingKev'> {
  const others = (rows: Trace['missing']): number[] =>
    rows.flatMap(({ group: { lines } }) => (lines.includes(line) ? [] : (lines[0]?.energyKev[0] ?? [])));
  const rising = (kevs: number[]): number[] => kevs.sort((a, b) => a - b);
  return {
    seenKev: rising([
      ...others(seen.map(({ row }) => row)),
      ...(annihilates && line.energyKev[0] !== 511 ? [511] : []),
    ]),
    missingKev: others(missing),
  };
}

function accepted(explanation: Explanation, confirmed: ReadonlySet<Emitter>, peak: ScenePeak): Candidate[] {
  const claims = explanation.claims.on(peak).filter(({ line, cause }) => line && cause.kind !== 'fluorescence');
  const byNuclide = groupBy(
    claims.sort((a, b) => b.area - a.area),
    ({ cause }) => cause.source,
  );
  return [...explanation.accepted.values()].flatMap((finding): Candidate[] => {
    const own = (finding.emitter.nuclide && byNuclide.get(finding.emitter.name)) ?? [];
    const [line, counts] = [own[0]?.line, Math.min(peak.area, sumOf(own.map(({ area }) => area)))];
    if (!line || (counts < MIN_SHARE * peak.area && !finding.seen.some((match) => match.peak === peak))) return [];
    const verdict = confirmed.has(finding.emitter) ? 'confirmed' : lacksLines(finding) ? 'unlikely' : 'possible';
    return [
      {
        nuclide: finding.emitter.name,
        line,
        verdict,
        ...otherLines(finding, line),
        score: 1 + counts / peak.area,
        counts,
      },
    ];
  });
}

/** Supposes that the whole peak is a leading line of this nuclide, and looks for what it would then give elsewhere. */
function supposed(
  explanation: Explanation,
  emitter: Emitter,
  peak: ScenePeak,
  isNear: (kev: number) => boolean,
): Candidate[] {
  const { weigher, knowledge } = explanation;
  const group = emitter.groups().find(({ lines }) => lines.some(({ energyKev }) => isNear(energyKev[0])));
  const line = group?.lines.find(({ energyKev }) => isNear(energyKev[0]));
  if (!group || !line) return [];
  const [whole, alone] = [explanation.viewWithout([]), restOf(peak, [])];
  const view = { ...whole, rest: (each: ScenePeak) => (each === peak ? alone : whole.rest(each)) };
  const [best] = weigher
    .tracesFrom(view, emitter, knowledge.drift, group, peak, weigher.curves.slice(0, CURVES_TRIED))
    .sort((a, b) => b.evidence - a.evidence);
  if (!best) return [];
  const score = 1 / (1 + Math.exp(-best.evidence - emitter.priorLogOdds));
  return [
    {
      nuclide: emitter.name,
      line,
      verdict: lacksLines(best) ? 'unlikely' : 'possible',
      ...otherLines(best, line),
      score,
      counts: 0,
    },
  ];
}

const bestFirst = (a: Candidate, b: Candidate): number =>
  Number(b.counts > 0) - Number(a.counts > 0) ||
  (a.counts > 0 ? 0 : RANKS[b.verdict] - RANKS[a.verdict]) ||
  b.score - a.score;

/** Those that were accepted come first, with the greatest share leading. */
export function candidatesFor(
  explanation: Explanation,
  confirmed: ReadonlySet<Emitter>,
  peak: ScenePeak,
  isExplained: boolean,
): Candidate[] {
  const { toleranceKev } = explanation.scene;
  const trueKev = trueKevOf(explanation.knowledge.drift, peak);
  const isNear = (kev: number): boolean =>
    toleranceKev === undefined
      ? Math.abs(kev - trueKev) <= NEAR_FWHM * peak.fwhmKev
      : Math.abs(kev - peak.kev) <= toleranceKev;
  const others = (isRare: boolean, lines = Infinity): Candidate[] =>
    explanation.emitters
      .filter((each) => each.isRare === isRare && each.leadingKev().some((kev, rank) => rank < lines && isNear(kev)))
      .filter((each) => each.nuclide && !explanation.accepted.has(each))
      .flatMap((each) => supposed(explanation, each, peak, isNear));
  const rare =
    isExplained || peak.doubtful ? [] : others(true, RARE.lines).filter(({ verdict }) => verdict === 'possible');
  return [
    ...accepted(explanation, confirmed, peak),
    ...others(false),
    ...rare.sort(bestFirst).slice(0, RARE.shown),
  ].sort(bestFirst);
}
