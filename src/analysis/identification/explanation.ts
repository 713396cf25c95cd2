// Accepts emitters one at a time, the likeliest first. Each claims its share of the peaks, and the rest are judged on what is left.
import type { LineTable } from '../../nuclides/lines.js';
import { artefactClaims, pileUpFamily, xRayEscapeFamily } from './artefacts.js';
import { type Claim, Claims } from './claims.js';
import { claimsWithoutParents, sumFamilies, xRayFamilies } from './companions.js';
import { type Emitter, emittersFor } from './emitters.js';
import type { View } from './evidence.js';
import { familyClaims, type Member } from './families.js';
import { lineClaims } from './line-claims.js';
import { MIN_KEV, type Scene } from './scene.js';
import { type Finding, type Knowledge, knowledgeFrom, Weigher } from './weigh.js';

const MAX_PASSES = 5;
/** Odds rise as other peaks are explained, so an emitter that is this near to even is tried again in the same pass. */
const HOPEFUL = -3;
const GREATEST = 30;
const WELL_EXPLAINED = 0.05;

export class Explanation {
  readonly claims: Claims;
  /** In the order in which they were accepted. */
  readonly accepted = new Map<Emitter, Finding>();
  #knowledge: Knowledge | undefined;

  constructor(
    readonly scene: Scene,
    readonly emitters: readonly Emitter[],
    readonly weigher: Weigher,
    private readonly mayBeBadlyOut: boolean,
  ) {
    this.claims = new Claims(scene);
    this.#claimArtefacts();
    this.#acceptFrom(this.emitters.filter(({ isRare }) => !isRare));
    this.#acceptFrom(this.emitters);
  }

  get knowledge(): Knowledge {
    return (this.#knowledge ??= knowledgeFrom(this.scene, [...this.accepted.values()], this.mayBeBadlyOut));
  }

  /** Of the greatest peaks, the part that has no cause. */
  get partUnexplained(): number {
    const clear = this.scene.peaks.filter(({ doubtful, kev }) => !doubtful && kev > MIN_KEV);
    const greatest = clear.sort((a, b) => b.area / b.areaError - a.area / a.areaError).slice(0, GREATEST);
    return greatest.filter((peak) => !this.claims.rest(peak).isExplained).length / Math.max(1, greatest.length);
  }

  viewWithout(emitters: readonly Emitter[]): View {
    return { scene: this.scene, claims: this.claims, rest: this.claims.restsWithout(emitters) };
  }

  /** As if neither it nor the others that are named had been accepted. */
  weigh(emitter: Emitter, ...without: Emitter[]): Finding | undefined {
    const absent = [emitter, ...without].filter((each) => this.accepted.has(each));
    const knowledge =
      absent.length === 0
        ? this.knowledge
        : knowledgeFrom(
            this.scene,
            [...this.accepted.values()].filter((each) => !absent.includes(each.emitter)),
            this.mayBeBadlyOut,
          );
    return this.weigher.weigh(this.viewWithout(absent), emitter, knowledge);
  }

  /** Puts one emitter in the place of others whose peaks it explains better. */
  replace(old: readonly Emitter[], finding: Finding): void {
    for (const emitter of old) this.#drop(emitter);
    this.#accept(finding);
    this.#review();
  }

  #acceptFrom(emitters: readonly Emitter[]): void {
    for (let pass = 0; pass < MAX_PASSES; pass++) {
      const before = new Set(this.accepted.keys());
      const queue = emitters
        .flatMap((emitter) => (before.has(emitter) ? [] : (this.weigh(emitter) ?? [])))
        .filter(({ odds }) => odds > HOPEFUL)
        .sort((a, b) => a.odds - b.odds);
      for (let next = queue.pop(); next; next = queue.pop()) {
        const now = this.weigh(next.emitter);
        if (!now || now.odds <= 0) continue;
        const place = queue.findIndex(({ odds }) => odds > now.odds);
        if (place >= 0 && now.odds < next.odds) queue.splice(place, 0, now);
        else this.#accept(now);
      }
      if (this.accepted.size === before.size) return;
      this.#review();
      if ([...this.accepted.keys()].every((emitter) => before.has(emitter))) return;
    }
  }

  /** Weighs each again beside those that came after it, the weakest first. */
  #review(): void {
    this.#claimArtefacts();
    for (const { emitter } of [...this.accepted.values()].sort((a, b) => a.odds - b.odds)) {
      const now = this.weigh(emitter);
      if (now && now.odds > 0) this.#accept(now);
      else this.#drop(emitter);
    }
  }

  #accept(finding: Finding): void {
    const { emitter } = finding;
    const isFirst = this.accepted.size === 0;
    this.accepted.set(emitter, finding);
    this.#knowledge = undefined;
    this.claims.set(emitter, lineClaims(this.scene, this.knowledge.drift, finding));
    if (isFirst) this.#claimArtefacts();
    const [{ nuclide }, { scene }] = [emitter, this];
    if (!nuclide) return;
    const sums = finding.seen.length > 0 ? sumFamilies(scene, finding, nuclide) : [];
    this.#claimFamilies(
      nuclide,
      [...xRayFamilies(finding, nuclide), ...sums],
      claimsWithoutParents(scene, this.knowledge.drift, finding),
    );
  }

  #drop(emitter: Emitter): void {
    this.accepted.delete(emitter);
    this.#knowledge = undefined;
    for (const owner of [emitter, emitter.nuclide]) this.claims.set(owner, []);
  }

  #claimArtefacts(): void {
    const [{ scene }, { drift }] = [this, this.knowledge];
    this.#claimFamilies(
      scene,
      [pileUpFamily(scene, drift), xRayEscapeFamily(scene, drift)],
      artefactClaims(this.claims, drift),
    );
  }

  /** Each family is scaled to what the ones before it leave. */
  #claimFamilies(owner: unknown, families: readonly Member[][], first: Claim[]): void {
    let all = first;
    this.claims.set(owner, all);
    for (const family of families) {
      all = [...all, ...familyClaims(this.claims, this.knowledge.drift, family)];
      this.claims.set(owner, all);
    }
  }
}

/** The calibration is trusted first. It is taken to be badly out only if that explains more of the peaks. */
export function explanationOf(scene: Scene, table: LineTable): Explanation {
  const [emitters, weigher] = [emittersFor(scene, table), new Weigher(scene, table)];
  const trusting = new Explanation(scene, emitters, weigher, false);
  if (scene.toleranceKev !== undefined || trusting.partUnexplained <= WELL_EXPLAINED) return trusting;
  const doubting = new Explanation(scene, emitters, weigher, true);
  return doubting.partUnexplained < trusting.partUnexplained ? doubting : trusting;
}
