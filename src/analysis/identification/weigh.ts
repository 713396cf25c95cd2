// The odds that an emitter is in a spectrum, over every curve and activity that it could have.
import { at } from '../../common/collections.js';
import type { LineTable } from '../../nuclides/lines.js';
import { logOddsBeside } from '../../nuclides/occurrence.js';
import { ANY_LEVEL, type Curve, curvesFor } from './curves.js';
import { type Drift, driftsFrom, driftTerms, shownAt } from './drift.js';
import type { Emitter, LineGroup } from './emitters.js';
import { type Estimate, logOfSum } from './estimate.js';
import { MIN_REST_SIGMAS, reachOf, type Row, type Start, trace, type Trace, type View } from './evidence.js';
import { kinshipsIn } from './kin.js';
import { MIN_KEV, type Scene, type ScenePeak } from './scene.js';

export interface Finding extends Trace {
  emitter: Emitter;
  /** The logarithm of the odds that it is there, with how common it is. */
  odds: number;
  /** The emitters whose lines gave it its curve. It cannot give theirs in turn, or their lines would count twice. */
  basis: Emitter[];
}

/** What the emitters that are accepted say of the next one. */
export interface Knowledge {
  findings: readonly Finding[];
  drift: Estimate;
  /** The same, and then any that is less likely. */
  drifts: Drift[];
  /** Of the emitters that have a peak of their own. */
  seenNames: string[];
}

const MAX_ROWS = 24;
const ANCHORS = { rows: 6, tried: 3 };
/** A line that is absorbed by more than this many powers of e is too uncertain to set an activity. */
const MAX_ABSORPTION = 6;
/** A curve is learnt from an emitter with this many lines. Most of the others then follow one of the best few. */
const LEARNT = { lines: 4, curves: 2, weight: 0.7, sigmas: [ANY_LEVEL, 0.08, 0.03, 0.1] };
/** The logarithms of the odds that a relative is there in equilibrium, and how closely it then is. */
const KIN = {
  close: 2,
  distant: 0.3,
  rare: -4,
  unprovenShield: -2.5,
  unequal: 3,
  mostGained: 4,
  sigmas: [0.2, 0.03, 0.01, 0.05],
};

/** Against such odds, it takes this many peaks to be worth weighing. */
const RARE = { logOdds: -9, peaks: { fine: 2, coarse: 3 } };

export function knowledgeFrom(scene: Scene, findings: readonly Finding[], mayBeBadlyOut: boolean): Knowledge {
  const points = findings.flatMap(({ seen, emitter }) => (emitter.nuclide ? seen.map(({ place }) => place) : []));
  const drifts = driftsFrom(scene, points, mayBeBadlyOut);
  const seenNames = findings.flatMap(({ emitter, seen }) => (seen.length > 0 ? emitter.name : []));
  return { findings, drift: at(drifts, 0).drift, drifts, seenNames };
}

export class Weigher {
  readonly curves: Curve[];
  readonly kinship: ReturnType<typeof kinshipsIn>;
  readonly #rows = new Map<Emitter, Map<Curve, Row[]>>();

  constructor(
    readonly scene: Scene,
    table: LineTable,
  ) {
    this.curves = curvesFor(scene);
    this.kinship = kinshipsIn(table);
  }

  /** Its strongest lines, with those that would stand furthest above the noise first. Every curve is judged on the same ones. */
  rowsOf(emitter: Emitter, curve: Curve): Row[] {
    const known = this.#rows.get(emitter) ?? new Map<Curve, Row[]>();
    this.#rows.set(emitter, known);
    const rows =
      known.get(curve) ??
      emitter
        .groups()
        .filter(({ kev }) => this.scene.leastArea(kev) < Infinity)
        .slice(0, MAX_ROWS)
        .map((group) => {
          const { log, terms, absorption } = curve.at(group.kev);
          const logYield = log + Math.log(group.intensity);
          const leastArea = this.scene.leastArea(group.kev);
          return { log, terms, absorption, group, logYield, leastArea, visibility: logYield - Math.log(leastArea) };
        })

        .sort((a, b) => b.visibility - a.visibility);
    known.set(curve, rows);
    return rows;
  }

  /** The peaks at a line in which the others leave something. */
  openPeaksAt(view: View, drift: Estimate, kev: number): ScenePeak[] {
    const reach = reachOf(this.scene, kev, drift.varianceAt(driftTerms(kev)));
    return this.scene.peaksNear(shownAt(drift, kev), reach).filter((peak) => {
      const { area, error, claimed } = view.rest(peak);
      return !peak.doubtful && peak.kev > MIN_KEV && (claimed === 0 || area > MIN_REST_SIGMAS * error);
    });
  }

  /** Undefined if neither a peak nor a relative suggests it. */
  weigh(view: View, emitter: Emitter, knowledge: Knowledge): Finding | undefined {
    const tried: { trace: Trace; odds: number; from: Finding | undefined }[] = [];
    const guides = knowledge.findings.filter(({ basis }) => !basis.includes(emitter));
    const attempt = (prior: number, starts: readonly Start[], from: Finding | undefined): void => {
      const [best] = starts
        .map((start) => trace(view, this.rowsOf(emitter, start.curve), start))
        .sort((a, b) => b.evidence - a.evidence);
      if (best && best.evidence > -Infinity) tried.push({ trace: best, odds: prior + best.evidence, from });
    };
    const kin = this.#kinStart(emitter, guides, knowledge.drift);
    if (kin) attempt(kin.odds, [kin.start], kin.from);
    // A relative also speaks for it out of equilibrium, though never for a line that is always faint beside the relative's.
    const ofKin = kin ? Math.min(kin.odds - KIN.unequal, emitter.priorLogOdds + KIN.mostGained) : -Infinity;
    const prior = Math.max(emitter.priorLogOdds, logOddsBeside(emitter.name, knowledge.seenNames), ofKin);
    for (const { drift, logOdds: ofDrift } of this.#driftsFor(emitter, knowledge)) {
      const open = new Set(emitter.leadingKev().flatMap((kev) => this.openPeaksAt(view, drift, kev).slice(0, 1)));
      if (open.size < (prior < RARE.logOdds ? RARE.peaks[this.scene.resolution] : 1)) continue;
      for (const { curve, response, weight, from } of this.#curvesGiven(guides)) {
        const anchors = this.#anchors(view, drift, this.rowsOf(emitter, curve));
        attempt(
          prior + ofDrift + Math.log(weight),
          anchors.map((anchor) => ({ curve, response, drift, anchor })),
          from,
        );
      }
    }
    const [best] = tried.sort((a, b) => b.odds - a.odds);
    const basis = best?.from ? [...best.from.basis, best.from.emitter] : [];
    return best && { ...best.trace, emitter, basis, odds: logOfSum(tried.map(({ odds }) => odds)) };
  }

  /** Its lines under each kind of curve, taking one peak for one of them and nothing from any other emitter. */
  tracesFrom(
    view: View,
    emitter: Emitter,
    drift: Estimate,
    group: LineGroup,
    peak: ScenePeak,
    curves = this.curves,
  ): Trace[] {
    return curves.flatMap((curve) => {
      const rows = this.rowsOf(emitter, curve);
      const row = rows.find((each) => each.group === group);
      const found = row && trace(view, rows, { curve, response: curve.response, drift, anchor: { row, peak } });
      return found && found.evidence > -Infinity ? [found] : [];
    });
  }

  /** A second scale is tried only where it would put the lines somewhere else. */
  #driftsFor({ isRare, leadingKev }: Emitter, { drift, drifts }: Knowledge): Drift[] {
    const differs = (other: Estimate, kev: number): boolean =>
      Math.abs(other.varianceAt(driftTerms(kev)) - drift.varianceAt(driftTerms(kev))) >
      (this.scene.fwhmAt(kev) / 4) ** 2;
    return drifts.filter(
      (each) => each.drift === drift || (!isRare && leadingKev().some((kev) => differs(each.drift, kev))),
    );
  }

  #anchors(view: View, drift: Estimate, rows: readonly Row[]): { row: Row; peak: ScenePeak }[] {
    const anchors = [];
    for (const row of rows.slice(0, ANCHORS.rows)) {
      if (row.group.isAnnihilation || row.absorption > MAX_ABSORPTION || anchors.length >= ANCHORS.tried) continue;
      const greatest = this.openPeaksAt(view, drift, row.group.kev).sort((a, b) => b.area - a.area);
      anchors.push(...greatest.slice(0, 2).map((peak) => ({ row, peak })));
    }
    return anchors;
  }

  #curvesGiven(findings: readonly Finding[]): { curve: Curve; response: Estimate; weight: number; from?: Finding }[] {
    const guides = findings
      .filter(({ seen, emitter }) => emitter.nuclide && seen.length >= LEARNT.lines)
      .sort((a, b) => b.seen.length - a.seen.length)
      .filter(({ curve }, index, all) => all.findIndex((each) => each.curve.shield === curve.shield) === index)
      .slice(0, LEARNT.curves);
    const left = guides.length > 0 ? 1 - LEARNT.weight : 1;
    return [
      ...guides.map((from) => ({
        from,
        curve: from.curve,
        response: from.response.loosened(-at(from.response.means, 0), LEARNT.sigmas),
        weight: LEARNT.weight / guides.length,
      })),
      ...this.curves.map((curve) => ({ curve, response: curve.response, weight: left * curve.weight })),
    ];
  }

  /** In equilibrium with the relative that is best established. */
  #kinStart(
    { nuclide, isRare, leadingKev }: Emitter,
    findings: readonly Finding[],
    drift: Estimate,
  ): { start: Start; odds: number; from: Finding } | undefined {
    if (!nuclide || leadingKev().length === 0) return undefined;
    const [best] = findings
      .filter(({ seen }) => seen.length > 0)
      .flatMap((finding) => {
        const other = finding.emitter.nuclide;
        const kinship = other && this.kinship(nuclide, other);
        if (!kinship) return [];
        const given = kinship.isClose ? KIN.close : isRare ? KIN.rare : KIN.distant;
        // A relative that is itself in doubt vouches for little, or two chance matches would prove each other.
        const ofShield = finding.curve.shield && finding.seen.length < LEARNT.lines ? KIN.unprovenShield : 0;
        const odds = Math.min(given + ofShield, finding.evidence + finding.emitter.priorLogOdds - 3);
        return [{ finding, odds, ratio: kinship.ratio }];
      })
      .sort((a, b) => b.odds - a.odds || b.finding.seen.length - a.finding.seen.length);
    if (!best) return undefined;
    const { curve, response } = best.finding;
    return {
      start: { curve, drift, response: response.loosened(Math.log(best.ratio), KIN.sigmas) },
      odds: best.odds,
      from: best.finding,
    };
  }
}
