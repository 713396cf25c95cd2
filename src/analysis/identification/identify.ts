// Names the peaks of a spectrum by explaining it as a whole.
// docs/maintainers/methods.md gives the method.
import { at, groupBy, sumOf } from '../../common/collections.js';
import { ELECTRON_MASS_KEV, type LineTable } from '../../nuclides/lines.js';
import type { Spectrum } from '../../spectra/items.js';
import { type Candidate, candidatesFor } from './candidates.js';
import { type Circumstances, circumstancesOf } from './circumstances.js';
import type { Cause, Claim } from './claims.js';
import { energyScaleOf } from './energy-peaks.js';
import { type EnergyPeak, type Escape, findEscapes } from './escapes.js';
import { explanationOf } from './explanation.js';
import { Scene, type ScenePeak } from './scene.js';
import { confirmedIn } from './verdicts.js';

export type { Candidate, Cause };

export interface Identity {
  /** The best first. */
  candidates: Candidate[];
  escape: Escape | null;
  annihilation: boolean;
  /** What gives most of the peak. It is null for a peak that is not explained. */
  cause: Cause | null;
}

export interface Identification extends Circumstances {
  /** One for each peak, in the order of the peaks. */
  identities: Identity[];
}

/** The sizes of these are only guesses, so any line that gives a fair part of the peak is named before them. */
const GUESSED: readonly Cause['kind'][] = ['backscatter', 'Compton edge', 'tail', 'neutrons'];
const GUESS_WEIGHT = 0.3;

/** The greatest claim of the cause that has the most counts in the peak. */
function leadingClaim(peak: ScenePeak, claims: readonly Claim[]): Claim | undefined {
  const takesRest = ({ sigma, line }: Claim): boolean => sigma === Infinity && !line;
  const rest = peak.area - sumOf(claims.filter((claim) => !takesRest(claim)).map(({ area }) => area));
  const nearness = ({ kev }: Claim): number => 2 ** (-4 * ((kev - peak.kev) / peak.fwhmKev) ** 2);
  const weightOf = (claim: Claim): number =>
    takesRest(claim)
      ? Math.max(rest, peak.area / 3)
      : claim.area * nearness(claim) * (GUESSED.includes(claim.cause.kind) ? GUESS_WEIGHT : 1);
  const byCause = groupBy(
    claims.toSorted((a, b) => weightOf(b) - weightOf(a)),
    ({ cause }) => `${cause.kind} ${cause.source}`,
  );
  return [...byCause.values()].sort((a, b) => sumOf(b.map(weightOf)) - sumOf(a.map(weightOf)))[0]?.[0];
}

/** As `identify`, with what can be said of the measurement as a whole. */
export function explainSpectrum(
  spectrum: Spectrum,
  peaks: readonly EnergyPeak[],
  table: LineTable,
  toleranceKev?: number,
): Identification {
  energyScaleOf(spectrum);
  if (peaks.length === 0) return { identities: [], shielded: [], disequilibria: [], misplaced: null };
  const explanation = explanationOf(new Scene(spectrum, peaks, toleranceKev), table);
  const confirmed = confirmedIn(explanation);
  const findings = [...explanation.accepted.values()];
  const emitters = new Set(confirmed.map(({ emitter }) => emitter));
  const matched = new Set(findings.flatMap(({ seen }) => seen.map(({ peak }) => peak)));
  const escapes = findEscapes(peaks);
  const identities = new Array<Identity>(peaks.length);
  for (const peak of explanation.scene.peaks) {
    const claims = explanation.claims.on(peak);
    const leading =
      matched.has(peak) || explanation.claims.rest(peak).isExplained ? leadingClaim(peak, claims) : undefined;
    const candidates = candidatesFor(explanation, emitters, peak, leading !== undefined);
    for (const index of peak.indexes) {
      const [parent] = leading?.parent?.indexes ?? [];
      const escape: Escape | null =
        parent === undefined
          ? (escapes.find((each) => each.peak === index) ?? null)
          : { peak: index, parent, kind: leading?.cause.kind === 'single escape' ? 'single' : 'double' };
      // A small crystal loses far more to escape than the usual one that the claims suppose.
      const cause =
        leading?.cause ??
        (escape && {
          kind: `${escape.kind} escape` as const,
          source: null,
          fromKev: [at(peaks, escape.parent).energyKev[0]],
        });
      const annihilation = claims.some(
        (claim) => claim.cause.kind === 'annihilation' && claim.cause.fromKev[0] === ELECTRON_MASS_KEV,
      );
      identities[index] = { candidates, escape, annihilation, cause };
    }
  }
  return { identities, ...circumstancesOf(explanation, confirmed, table) };
}

/** For each peak, its cause and the lines that it could be. */
export function identify(
  spectrum: Spectrum,
  peaks: readonly EnergyPeak[],
  table: LineTable,
  toleranceKev?: number,
): Identity[] {
  return explainSpectrum(spectrum, peaks, table, toleranceKev).identities;
}

/** As the table spells them, with the one that has the greatest peak first. */
export function confirmedNuclides(identities: readonly Identity[]): string[] {
  const confirmed = identities.flatMap(({ candidates }) => candidates.filter(({ verdict }) => verdict === 'confirmed'));
  return [...new Set(confirmed.sort((a, b) => b.counts - a.counts).map(({ nuclide }) => nuclide))];
}
