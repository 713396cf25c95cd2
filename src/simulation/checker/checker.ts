import { isDeepStrictEqual } from 'node:util';
import type { ArrayConfig } from '../../autofill/config/array.js';
import type { Setup } from '../../autofill/config/settings.js';
import type { Database, FillRecord, FillStatus } from '../../autofill/cycle/state.js';
import { Status } from '../../autofill/cycle/status.js';
import type { FaultKind } from '../../autofill/plant/faults.js';
import type { Plant } from '../../autofill/plant/plant.js';
import { at, groupBy } from '../../common/collections.js';
import { HOUR_MS } from '../../common/units.js';
import { type BlindSpot, ColdWatch } from './cold-watch.js';
import { type Account, copyAccount, type Entry, type ExpectedFills, newAccount } from './expected-fills.js';
import { FillWatch, type Scene } from './fill-watch.js';
import { type Observation, Violation } from './observation.js';
import { Planner } from './planner.js';
import { TruePlant } from './true-plant.js';
import { ValveWatch } from './valve-watch.js';

const LOW_LEVEL = 0.75;

export interface FillCounts {
  fills: Record<FillStatus, number>;
  /** Fills that a lying sensor ended with no liquid: those whose OK was withdrawn, and those whose OK stands. */
  fooled: { withdrawn: number; standing: number };
  /** Those that stand, by the fault that lied, and how many of them left the detector less than three quarters full. */
  standingOks: { byLie: Partial<Record<FaultKind, number>>; leftLow: number };
  /** Fills that did fill the detector, and were recorded SUSPECT. */
  falseDoubts: number;
  /** How often a crystal that no person had avoided was dry and past its danger point. */
  dangers: number;
  /** Those of them that no alarm showed, as nothing could tell the controller. */
  unseen: Record<BlindSpot, number>;
}

/** Holds a controller to the rules, and throws a `Violation` at the first that it breaks. */
export class Checker {
  private account: Account;
  private marked: Account;
  private fillWatches: FillWatch[] = [];
  private valveWatches: ValveWatch[] = [];
  private readonly coldWatches: ColdWatch[];
  private readonly planner: Planner;
  private readonly truePlant: TruePlant;
  private manual = false;
  private clockErrorMs = 0;
  private reviewedTrueMs = 0;
  /** Of the entries that audits have dropped from the expected fills. */
  private readonly audited: FillCounts = {
    fills: { OK: 0, SUSPECT: 0, UNDERFULL: 0, OVERFULL: 0, MANF_ERR: 0, FILL_ABTD: 0, MISSED_FILL: 0, CANCELLED: 0 },
    fooled: { withdrawn: 0, standing: 0 },
    standingOks: { byLie: {}, leftLow: 0 },
    falseDoubts: 0,
    dangers: 0,
    unseen: { vacuum: 0, presets: 0, inserted: 0, clock: 0, falseOk: 0 },
  };

  constructor(
    private readonly setup: Setup,
    plant: Plant,
  ) {
    this.account = newAccount(setup.array);
    this.marked = copyAccount(this.account);
    this.planner = new Planner(setup.settings.timezone, setup.array.refillDelayMin);
    this.truePlant = new TruePlant(setup, plant);
    this.coldWatches = setup.array.detectors.map((_, index) => new ColdWatch(index, this.audited));
  }

  /** Notes that all so far is promised to be on the disk, and that what follows may not reach it. */
  mark(): void {
    this.marked = copyAccount(this.account);
  }

  /** The power has gone, with everything since the mark unwritten. */
  forgetSinceMark(): void {
    this.account = copyAccount(this.marked);
  }

  see(observation: Observation): void {
    const { planner, truePlant, account } = this;
    const { trueMs, wallMs, booted, shown } = observation;
    if (booted) this.beginWatching(trueMs);
    const jumpMs = wallMs - trueMs - this.clockErrorMs;
    this.clockErrorMs += jumpMs;
    if (booted || jumpMs !== 0) {
      for (const [index, expectedFills] of account.expected.entries()) {
        if (booted) planner.followRestart(expectedFills, at(shown.detectors, index), observation);
        else planner.followStep(expectedFills, jumpMs, at(shown.detectors, index), observation);
      }
    }

    const { request, reply } = observation.order ?? {};
    if (request?.to === 'switches') account.switches = { ...account.switches, ...request.switches };
    if (request?.to === 'manifold') {
      account.manifoldReferencesMv = account.manifoldReferencesMv.with(request.index, request.referenceMv);
    }
    const { settings } = this.setup;
    const { enableKey, enableBs } = account.switches;
    this.manual = enableKey && settings.manualKeys.some((key) => truePlant.contact(key) ?? this.manual);
    const reviewAlarms = booted || trueMs - this.reviewedTrueMs >= HOUR_MS;
    if (reviewAlarms) this.reviewedTrueMs = trueMs;
    const vacuumLost = truePlant.plant.state.faults.some(({ kind }) => kind === 'WARM');
    const clockBehind = booted && jumpMs < 0;
    const { manual } = this;
    const scene: Scene = {
      observation,
      settings,
      planner,
      truePlant,
      manual,
      biasEnabled: enableBs,
      reviewAlarms,
      vacuumLost,
      clockBehind,
    };

    this.fillWatches.forEach((watch, index) => {
      const ordered = request?.to === 'detectors' && reply?.done.includes(watch.expectedFills.config.position);
      const coldWatch = at(this.coldWatches, index);
      if (ordered) {
        watch.obey(scene, request.action);
        coldWatch.obey(request.action);
      }
      watch.see(scene, at(shown.detectors, index));
      coldWatch.see(scene, watch.expectedFills);
    });
    for (const watch of this.valveWatches) watch.see(trueMs);
  }

  /** Takes in a DGEN of this source. The next observation is the first of the new controller. */
  seeSource(source: ArrayConfig, now: Pick<Observation, 'wallMs' | 'trueMs'>): void {
    const { account } = this;
    for (const [index, expectedFills] of account.expected.entries()) {
      this.planner.followSource(expectedFills, at(account.source.detectors, index), at(source.detectors, index), now);
    }
    account.source = source;
  }

  /** Holds what a restart has loaded against all that was acknowledged. */
  seeLoaded(loaded: Database): void {
    const { expected, switches, manifoldReferencesMv } = this.account;
    const demand = (what: string, found: unknown, promised: unknown): void => {
      if (isDeepStrictEqual(found, promised)) return;
      throw new Violation('kept', `${what} came back as ${JSON.stringify(found)}, not ${JSON.stringify(promised)}`);
    };
    demand('the switches', loaded.general.switches, switches);
    const referencesMv = loaded.manifolds.map(({ config }) => config.referenceMv);
    demand("the manifolds' thresholds", referencesMv, manifoldReferencesMv);
    demand('the count of positions', loaded.detectors.length, expected.length);
    for (const [index, expectedFills] of expected.entries()) {
      const { config, status, next, retry } = at(loaded.detectors, index);
      const name = `detector ${expectedFills.config.position}`;
      demand(`the settings of ${name}`, config, expectedFills.config);
      demand(`the avoiding of ${name}`, (status & Status.AVOIDED) !== 0 || !config.present, expectedFills.avoided);
      const found = [next, retry].map((fill) => fill && [fill.kind, fill.slotAtMs, fill.delayMin]);
      const owed = [expectedFills.next, expectedFills.retry].map(
        (fill) => fill && [fill.kind, fill.slotMs, fill.delayMin],
      );
      demand(`the next fill and retry of ${name}`, found, owed);
    }
  }

  /** Holds the store's rows, oldest first, against the fills seen. After this it expects only each detector's last. */
  audit(rows: readonly FillRecord[]): void {
    const byPosition = groupBy(rows, ({ position }) => position);
    for (const expectedFills of this.account.expected) {
      const { entries, config } = expectedFills;
      const found = (byPosition.get(config.position) ?? []).map(rowText);
      const promised = entries.map(({ record }) => rowText(record));
      const differs = [...found, ...promised].findIndex((_, index) => found[index] !== promised[index]);
      if (differs >= 0) {
        const [has, wants] = [found[differs] ?? 'nothing', promised[differs] ?? 'nothing'];
        throw new Violation('kept', `the history of detector ${config.position} has ${has} in place of ${wants}`);
      }
      for (const entry of entries.slice(0, -1)) count(this.audited, entry);
      expectedFills.entries = entries.slice(-1);
    }
  }

  counts(): FillCounts {
    const counts = structuredClone(this.audited);
    for (const { entries } of this.account.expected) for (const entry of entries) count(counts, entry);
    return counts;
  }

  private beginWatching(trueMs: number): void {
    const { expected } = this.account;
    const { array, settings } = this.setup;
    const on = (manifold: number): ExpectedFills[] => expected.filter(({ config }) => config.manifold === manifold);
    this.manual = false;
    this.fillWatches = expected.map((expectedFills, index) => {
      const hasPt100 = settings.pt100s.some(({ position }) => position === expectedFills.config.position);
      return new FillWatch(expectedFills, index, trueMs, hasPt100);
    });
    this.valveWatches = array.manifolds.map(
      (manifold, index) =>
        new ValveWatch(this.truePlant.plant, manifold, index, on(index), settings.maxFillsPerManifold || Infinity),
    );
  }
}

function rowText({ serial, kind, startAtMs, durationS, status, reason }: FillRecord): string {
  return `no. ${serial} (${kind} at ${startAtMs}, ${durationS} s, ${[status, reason].join(' ').trim()})`;
}

function count(counts: FillCounts, { record, falseOk, falseDoubt }: Entry): void {
  counts.fills[record.status]++;
  if (falseDoubt && record.status === 'SUSPECT') counts.falseDoubts++;
  if (!falseOk) return;
  counts.fooled[record.status === 'OK' ? 'standing' : 'withdrawn']++;
  if (record.status !== 'OK') return;
  const { standingOks } = counts;
  standingOks.byLie[falseOk.lie] = (standingOks.byLie[falseOk.lie] ?? 0) + 1;
  if (falseOk.level < LOW_LEVEL) standingOks.leftLow++;
}
