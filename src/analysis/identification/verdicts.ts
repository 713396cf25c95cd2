// Which of the accepted nuclides are beyond reasonable doubt.
import { sumOf } from '../../common/collections.js';
import { shownAt } from './drift.js';
import type { Emitter } from './emitters.js';
import { logOfSum } from './estimate.js';
import { type Match, type Row, SOFT_KEV, type Trace } from './evidence.js';
import type { Explanation } from './explanation.js';
import type { Finding } from './weigh.js';

/** Logarithms of odds: against chance and every rival together, for a rare nuclide, and from its own lines alone. */
const PROOF = { usual: 2.5, rare: 6, own: 3.5, ownWithKin: 2.5 };
/** No rival comes near a nuclide with this many lines. */
const MANY_LINES = 6;
const MAX_WIDTH = 2;
const FEW_LINES = 2;
const POORLY_EXPLAINED = { part: 0.3, coarsePart: 0.1, doubt: 3 };
/** The part of what should be seen that may be missing. */
const MAX_MISSING = 0.2;
/** A line is strong if it gives this part of the greatest that is seen. */
const STRONG = 0.1;
/** A line of at least this part of the strongest must be among those seen. */
const MIN_LEADING = 0.15;

/** Gives the area that each line is expected to have. */
const yieldsIn =
  ({ response }: Trace) =>
  ({ logYield, terms }: Row): number =>
    Math.exp(logYield + response.valueAt(terms));

export function lacksLines(trace: Trace): boolean {
  const [{ seen, missing }, yieldOf] = [trace, yieldsIn(trace)];
  const there = seen.map(({ row }) => yieldOf(row));
  const lacking = missing.filter(({ group }) => group.kev >= SOFT_KEV && !group.isOptional).map(yieldOf);
  const strong = lacking.filter((each) => each > STRONG * Math.max(0, ...there));
  // One line can be lost among greater peaks, and so many others are not there by chance.
  if (strong.length === 1 && seen.length > MANY_LINES) return false;
  return sumOf(strong) > MAX_MISSING * sumOf([...there, ...strong]) || strong.length > seen.length;
}

interface Rival {
  finding: Finding;
  /** Its odds in the place of the emitter that it rivals, less those of any others that it would displace. */
  gain: number;
  displaced: Emitter[];
}

/** The other emitters that could give its peaks. */
function rivalsOf(explanation: Explanation, { emitter, seen, odds }: Finding): Rival[] {
  if (seen.length >= MANY_LINES) return [];
  const { accepted, knowledge, scene } = explanation;
  const isAt = (other: Emitter, { peak }: Match): boolean =>
    other.leadingKev().some((kev) => Math.abs(shownAt(knowledge.drift, kev) - peak.kev) < 0.7 * peak.fwhmKev);
  // A close relative is no rival, as this one would be there with it.
  const brings = ({ nuclide }: Emitter): boolean =>
    Boolean(nuclide && emitter.nuclide && explanation.weigher.kinship(emitter.nuclide, nuclide)?.isClose);
  const slight = [...accepted.values()].filter(
    (each) => each.emitter !== emitter && each.seen.length > 0 && each.seen.length <= FEW_LINES,
  );
  return (
    explanation.emitters
      // In a scintillator hundreds of rare nuclides have a line in any peak, and none of them rivals a natural one.
      .filter((other) => other !== emitter && (!other.isRare || !emitter.isNatural || !scene.isCoarse))
      .filter(
        (other) => seen.some((match) => isAt(other, match)) && (accepted.get(other)?.seen.length ?? 0) < MANY_LINES,
      )
      .filter((other) => !brings(other))
      .flatMap((other): Rival[] => {
        const inPlaceOf = (others: readonly Finding[]): Rival[] => {
          const displaced = [emitter, ...others.map((each) => each.emitter)];
          const finding = explanation.weigh(other, ...displaced);
          const takes = finding?.seen.some(({ peak }) => seen.some((own) => own.peak === peak));
          return finding && takes
            ? [{ finding, displaced, gain: finding.odds - sumOf(others.map((each) => each.odds)) }]
            : [];
        };
        const beside = accepted.get(other);
        if (beside) {
          // Both are accepted, so this one is first weighed without the other, and the other then beside it.
          const together = (explanation.weigh(emitter, other)?.odds ?? -Infinity) + beside.odds;
          return inPlaceOf([]).map((rival) => ({ ...rival, gain: rival.gain - together + odds }));
        }
        // One nuclide of several lines may have been taken for several of one line each.
        const others = slight.filter((each) => each.seen.every((match) => isAt(other, match)));
        return [...inPlaceOf([]), ...(others.length > 0 ? inPlaceOf(others) : [])]
          .sort((a, b) => b.gain - a.gain)
          .slice(0, 1);
      })
  );
}

/** A rival that came too late to get the peaks takes them if it explains them better. */
function settleRivals(explanation: Explanation): Map<Finding, Rival[]> {
  const rivals = new Map<Finding, Rival[]>();
  for (const emitter of [...explanation.accepted.keys()]) {
    const finding = explanation.accepted.get(emitter);
    if (!finding) continue;
    const own = rivalsOf(explanation, finding);
    rivals.set(finding, own);
    const [best] = own
      .filter((rival) => !explanation.accepted.has(rival.finding.emitter))
      .sort((a, b) => b.gain - a.gain);
    if (best && best.gain > finding.odds) explanation.replace(best.displaced, best.finding);
  }
  return rivals;
}

function isConfirmed(explanation: Explanation, finding: Finding, rivals: readonly Rival[] | undefined): boolean {
  const { emitter, seen, curve, evidence, odds } = finding;
  if (
    !emitter.nuclide ||
    seen.length === 0 ||
    evidence < (odds > evidence ? PROOF.ownWithKin : PROOF.own) ||
    lacksLines(finding)
  )
    return false;
  const yieldOf = yieldsIn(finding);
  const rows = explanation.weigher.rowsOf(emitter, curve).filter(({ group }) => !group.isAnnihilation);
  const leading = rows.slice(0, 2).map(yieldOf);
  if (Math.max(...seen.map(({ row }) => yieldOf(row))) < MIN_LEADING * Math.min(...leading) && seen.length < MANY_LINES)
    return false;
  // With one of two like lines lost in the noise, the other cannot be far above it.
  const isMarginal =
    seen.length === 1 &&
    finding.faint.some(
      (row) => row.group.kev >= SOFT_KEV && seen.every((match) => yieldOf(row) > yieldOf(match.row) / 2),
    );
  if (isMarginal && odds <= evidence) return false;
  // A peak of twice the usual width is a blend or a hump, whose middle could be anywhere.
  if (seen.every(({ peak }) => peak.fwhmKev > MAX_WIDTH * explanation.scene.fwhmAt(peak.kev)) && !emitter.isNatural)
    return false;
  const isUnexpected = emitter.isRare && odds < evidence - 5;
  if (isUnexpected && seen.length < (explanation.scene.isCoarse ? 3 : 2)) return false;
  const against = logOfSum([0, ...(rivals ?? rivalsOf(explanation, finding)).map(({ gain }) => gain)]);
  // Where much has no cause, the scale or the search may have failed, and a few matches prove less.
  const allowed = POORLY_EXPLAINED[explanation.scene.isCoarse && !emitter.isNatural ? 'coarsePart' : 'part'];
  const doubt = explanation.partUnexplained > allowed ? POORLY_EXPLAINED.doubt : 0;
  return odds - against - doubt >= (isUnexpected ? PROOF.rare : PROOF.usual);
}

/** It may first change which emitters are accepted. */
export function confirmedIn(explanation: Explanation): Finding[] {
  const rivals = settleRivals(explanation);
  return [...explanation.accepted.values()].filter((finding) => isConfirmed(explanation, finding, rivals.get(finding)));
}
