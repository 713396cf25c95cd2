// One reading of a spectrum: which peak is which line under a trial scale, and the odds that this is no coincidence.
// Lines are taken strongest first, and each is judged by how well those before it foretold its place and its area.
import { at, sumOf } from '../../common/collections.js';
import type { LineGroup } from './line-groups.js';
import type { PeakList, RankedPeak } from './peak-list.js';
import { Areas, areaScatterAt, Places } from './response.js';
import { weighed } from './running-fit.js';
import { type Family, isGammaRay, type SourceLine } from './source-lines.js';
import type { Trial } from './trials.js';

export interface Sighting {
  group: LineGroup;
  peak: RankedPeak;
  /** The natural logarithm of the odds against a coincidence. */
  evidence: number;
}

export interface Reading {
  trial: Trial;
  places: Places;
  /** Of the families that were seen. */
  areas: Map<Family, Areas>;
  sightings: Sighting[];
  /** Lines of those families that should have shown, and did not. */
  missing: LineGroup[];
  evidence: number;
}

/** In FWHM, the scatter of a peak's place about a smooth scale. */
const PLACE_SCATTER = 0.07;
/** The evidence that a match needs in each sweep. The sure ones go first, so that a coincidence cannot bend the scale. */
const SWEEPS = [2.5, 0];
/** By their weights. The main lines of all families choose before any minor one, and only they can open a family. */
const MAIN_LINE = 0.06;
/** The chance that the search misses a line that is large enough: anywhere, on a neighbour's flank, or inside it. */
const OVERLOOKED = { alone: 0.01, beside: 0.15, inside: 0.7 };
/** A line is missing if it had less than this chance to go unseen. */
const MISSING_CHANCE = 0.06;
const SHIELDED_CHANCE = 0.15;
const THINNEST_ABSORBER = -0.05;
/** A line that is foretold to be under this part of a visible area is not looked for. */
const TOO_FAINT = 0.05;

const canOpen = (line: SourceLine): boolean => line.weight >= MAIN_LINE && isGammaRay(line);

/** `groups` are of all the families, with the strongest first. Null if the trial's own lines cannot stand. */
export function readingOf(
  trial: Trial,
  groups: readonly LineGroup[],
  peaks: PeakList,
  isShielded: boolean,
): Reading | null {
  const matcher = new Matcher(trial, peaks, isShielded);
  if (!matcher.match(groups)) return null;
  const { places, areas, sightings } = matcher;
  const missing: LineGroup[] = [];
  const worth = new Map([...areas.keys()].map((family) => [family, Math.log(family.chance / (1 - family.chance))]));
  const addTo = (family: Family, evidence: number): unknown => worth.set(family, (worth.get(family) ?? 0) + evidence);
  for (const { group, evidence } of sightings) addTo(group.family, evidence);
  for (const group of groups.filter((each) => areas.has(each.family) && !matcher.has(each))) {
    const chance = matcher.chanceUnseen(group);
    addTo(group.family, Math.log(chance));
    if (chance < MISSING_CHANCE) missing.push(group);
  }
  // A family that does better absent than present was matched by chance, and the rest are read again without it.
  const anchored = sightings.slice(0, 2).map(({ group }) => group.family);
  const isThin = (family: Family): boolean => (areas.get(family)?.absorber ?? 0) < THINNEST_ABSORBER;
  if (anchored.some(isThin)) return null;
  const chanced = [...worth].flatMap(([family, evidence]) =>
    (evidence < 0 || isThin(family)) && !anchored.includes(family) ? [family] : [],
  );
  // Each family's evidence is counted from the case that it is absent, which has a cost if it would be in range.
  const absence = (family: Family): number => {
    if (family.isGuess) return 0;
    const lead = groups.find((group) => group.family === family);
    const isLive = lead && peaks.visibleAt(places.at(lead.kev).value) < Infinity;
    return isLive || areas.has(family) ? Math.log(1 - family.chance) : 0;
  };
  if (chanced.length > 0) {
    const rest = groups.filter(({ family }) => !chanced.includes(family));
    const again = readingOf(trial, rest, peaks, isShielded);
    return again && { ...again, evidence: again.evidence + sumOf(chanced.map(absence)) };
  }
  const families = [...new Set(groups.map(({ family }) => family))];
  const priors = places.offsetEvidence() + (isShielded ? Math.log(SHIELDED_CHANCE) : 0) + sumOf(families.map(absence));
  const evidence = priors + sumOf([...worth.values()]) + completenessOf(sightings);
  return { trial, places, areas, sightings, missing, evidence };
}

/**
 * The evidence in how few of the leading peaks are left over. If k of n are matched, chance has to supply only n - k,
 * and Poisson's law then gives this ratio.
 */
function completenessOf(sightings: readonly Sighting[]): number {
  const ranks = sightings.map(({ peak }) => peak.rank).sort((a, b) => a - b);
  const ratios = ranks.map((rank, index) => {
    const left = rank - index - 1;
    return index + 1 + (left && left * Math.log(left / rank));
  });
  return Math.max(...ratios) - 1;
}

class Matcher {
  readonly places: Places;
  readonly areas = new Map<Family, Areas>();
  readonly sightings: Sighting[] = [];
  readonly #taken = new Set<LineGroup | RankedPeak>();
  readonly #trial: Trial;
  readonly #peaks: PeakList;
  readonly #isShielded: boolean;

  constructor(trial: Trial, peaks: PeakList, isShielded: boolean) {
    [this.#trial, this.#peaks, this.#isShielded] = [trial, peaks, isShielded];
    this.places = new Places(trial, peaks.span);
  }

  has(group: LineGroup): boolean {
    return this.#taken.has(group);
  }

  match(groups: readonly LineGroup[]): boolean {
    for (const { line, peak } of this.#trial.anchors) {
      const group = groups.find(({ lines }) => lines.includes(line));
      if (!group || this.has(group) || !this.#take(group, -30, peak)) return false;
    }
    for (const isMain of [true, false]) {
      const round = groups.filter(
        ({ lines, family }) => canOpen(at(lines, 0)) === isMain && (isMain || this.areas.has(family)),
      );
      for (const least of SWEEPS) for (const group of round) if (!this.has(group)) this.#take(group, least);
    }
    return true;
  }

  /** The chance that a line of a family that is there has no peak of its own. */
  chanceUnseen({ family, lines, kev, strength }: LineGroup): number {
    const [place, size] = [this.places.at(kev), this.areas.get(family)?.at(kev)];
    const visible = this.#peaks.visibleAt(place.value);
    if (!size || visible === Infinity) return 1;
    const spread = Math.sqrt(size.variance + areaScatterAt(kev) + 0.1);
    // The logistic curve stands in for the normal integral, and has the longer tails of real areas.
    const under = (area: number): number =>
      1 / (1 + Math.exp((1.7 * (size.value + Math.log(strength / Math.max(area, 1e-9)))) / spread));
    const [fwhm, slack] = [this.#peaks.fwhmAt(place.value), Math.sqrt(place.variance)];
    const covered = (widths: number): number =>
      under(1.5 * this.#peaks.areaNear(place.value, widths * fwhm + Math.min(slack, fwhm)));
    // The search and the table are both less sure of a minor line.
    const alone = Math.min(0.5, OVERLOOKED.alone / at(lines, 0).weight);
    const overlooked = Math.max(alone, OVERLOOKED.beside * covered(2), OVERLOOKED.inside * covered(1));
    return overlooked + (1 - overlooked) * under(visible);
  }

  /** Matches a line with the likeliest free peak, if that gives the evidence asked for. */
  #take(group: LineGroup, least: number, only?: RankedPeak): boolean {
    const { family, kev, kevError, strength } = group;
    const place = this.places.at(kev);
    const [fwhm, lineError] = [this.#peaks.fwhmAt(place.value), kevError / this.#trial.gain];
    const reach = 3 * Math.sqrt(place.variance + lineError ** 2) + 0.5 * fwhm;
    const candidates = only ? [only] : this.#peaks.near(place.value, reach);
    if (candidates.length === 0) return false;
    const areas = this.areas.get(family) ?? new Areas(family, this.#peaks, this.#trial, this.#isShielded);
    const size = areas.at(kev);
    const most = strength * Math.exp(size.value + Math.sqrt(size.variance));
    let best: { peak: RankedPeak; evidence: number; placeVariance: number; areaVariance: number } | undefined;
    for (const peak of candidates) {
      const { centroid, area, crowding } = peak;
      if (!only && (this.#taken.has(peak) || most < TOO_FAINT * area[0])) continue;
      const scatter = PLACE_SCATTER * peak.fwhm[0];
      const where = weighed(place, centroid[0], centroid[1] ** 2 + scatter ** 2 + lineError ** 2);
      const large = weighed(size, Math.log(area[0] / strength), areaScatterAt(kev) + (area[1] / area[0]) ** 2);
      const evidence = Math.log((where.density * large.density) / crowding);
      if (evidence > (best?.evidence ?? least)) {
        best = { peak, evidence, placeVariance: where.variance, areaVariance: large.variance };
      }
    }
    if (!best) return false;
    const { peak, evidence } = best;
    this.places.add(kev, peak.centroid[0], best.placeVariance);
    areas.add(kev, Math.log(peak.area[0] / strength), best.areaVariance);
    this.areas.set(family, areas);
    this.#taken.add(group).add(peak);
    this.sightings.push({ group, peak, evidence });
    return true;
  }
}
