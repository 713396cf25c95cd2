import { isFault } from '../../autofill/alarms/alarm.js';
import type { FillSettings } from '../../autofill/config/settings.js';
import type { Action } from '../../autofill/cycle/requests.js';
import type { Detector, FillKind, FillRecord } from '../../autofill/cycle/state.js';
import { Status } from '../../autofill/cycle/status.js';
import { MINUTE_MS, SECOND_MS } from '../../common/units.js';
import { avoid, type Docket, dueMs } from './expected-fills.js';
import type { Planner } from './planner.js';
import { type Rule, type Sight, Violation } from './observation.js';
import type { Truth, Warmth } from './true-plant.js';
import { WarmthWatch } from './warmth-watch.js';

const HELD_BY_KEY_MS = 30 * MINUTE_MS;
const PURGE_RETRIES = 3;

/** What is the same for every detector in one step. */
export interface Scene {
  sight: Sight;
  settings: FillSettings;
  planner: Planner;
  truth: Truth;
  /** A manual key has the valves. */
  manual: boolean;
  biasEnabled: boolean;
  /** Whether to look again at alarms that have been standing. */
  reviewAlarms: boolean;
  /** Some detector has lost its vacuum. */
  vacuumLost: boolean;
  /** The power has just come on, with a clock that hides some of the time that it was off. */
  clockBehind: boolean;
}

/** Follows one detector's fills from the reason for each to its record. A new one is made whenever the power returns. */
export class FillWatch {
  /** Absent without a PT100. */
  private readonly pt100: WarmthWatch | undefined;
  private sawLiquid = false;
  private showedShutdown = false;
  private cancelAsked = false;
  /** The last moment at which it was in a fill or under the key. A closure delay may follow. */
  private engagedTrueMs: number;
  /** When a lying sensor earned it an OK, which must be withdrawn if the lie goes on. */
  private fooledTrueMs: number | undefined;

  constructor(
    readonly docket: Docket,
    private readonly index: number,
    private readonly bootTrueMs: number,
    hasPt100: boolean,
  ) {
    this.pt100 = hasPt100 ? new WarmthWatch() : undefined;
    this.engagedTrueMs = bootTrueMs;
  }

  private get warmth(): Warmth {
    return this.pt100?.settled ?? 'cold';
  }

  obey({ planner, sight }: Scene, action: Action): void {
    const { docket } = this;
    if (action.kind === 'unavoid' && docket.avoided) docket.warmAccepted = this.showedShutdown;
    docket.warmFillAllowed ||= action.kind === 'fill' ? action.evenIfWarm === true : docket.warmAccepted;
    const answers = ['clear', 'avoid', 'remove'].includes(action.kind);
    if (answers || (action.kind === 'fill' && action.minuteOfDay === undefined)) docket.stuckOpen = false;
    this.pt100?.restart();
    this.cancelAsked = action.kind === 'cancel';
    planner.obey(docket, action, sight);
  }

  see(scene: Scene, shown: Detector): void {
    const { docket } = this;
    const { sight, manual } = scene;
    this.pt100?.see(scene.truth.warmth(this.index), sight.trueMs);
    if (this.warmth === 'cold') docket.warmFillAllowed = false;
    if (docket.inHand) this.sawLiquid ||= scene.truth.overflows(this.index);
    if (docket.inHand || manual) this.engagedTrueMs = sight.trueMs;
    const { entries } = docket;
    for (const record of sight.records) if (record.position === docket.config.position) this.take(scene, record, shown);
    if (!docket.avoided) this.watchBias(scene, shown);
    if (this.cancelAsked) this.fail('unasked', 'still has the fill for which CANCEL was acknowledged');

    const claimsFill = (shown.status & (Status.PURGING | Status.FILLING)) !== 0;
    if (claimsFill && !docket.inHand) this.begin(scene);
    if (docket.inHand && docket.avoided) this.fail('avoided', 'is still in a fill, though avoided');
    if (docket.inHand && manual) this.fail('unasked', 'is still in a fill under the manual key');
    if (docket.inHand && !claimsFill) this.fail('due', 'ended a fill with no record');
    if (!docket.inHand && !docket.avoided) this.watchWaiting(scene, shown);
    if (scene.truth.overflows(this.index) && (shown.status & Status.OVERFULL) !== 0) this.noteStuckValve(scene);

    const lookAtAlarms = scene.reviewAlarms || docket.entries !== entries;
    if (docket.alarmOwed && lookAtAlarms && !this.alarmed(sight)) this.fail('due', 'failed a fill, and shows no alarm');
    if (this.fooledTrueMs !== undefined) this.watchFalseOk(scene, shown, this.fooledTrueMs);
    this.showedShutdown = (shown.status & Status.SHUTDOWN) !== 0;
  }

  /** Whether the bias shutdown avoids it in this step. An input that cannot be read leaves that to the controller. */
  private trips({ truth, biasEnabled }: Scene, shown: Detector): boolean {
    const warm = biasEnabled && truth.contact(this.docket.config.bias);
    if (!(warm ?? (shown.status & Status.SHUTDOWN) !== 0)) this.docket.warmAccepted = false;
    return warm === null ? (shown.status & Status.AVOIDED) !== 0 : warm && !this.docket.warmAccepted;
  }

  private watchBias(scene: Scene, shown: Detector): void {
    if (!this.trips(scene, shown)) return;
    avoid(this.docket, false);
    if (!this.alarmed(scene.sight)) this.fail('due', 'has a bias shutdown, and shows no alarm');
  }

  private noteStuckValve({ sight, truth }: Scene): void {
    const seen = truth.suffers(this.index, ['STUCKOPEN']) && !truth.sensorLie(this.index);
    if (seen && !sight.booted && !sight.order) this.docket.stuckOpen = true;
  }

  /** Whether the controller has reason to hold its fills back as half warm. */
  private mayBeHalfWarm(): boolean {
    return this.warmth === 'half warm' || this.warmth === 'either';
  }

  private begin(scene: Scene): FillKind {
    const { docket } = this;
    const { sight, planner } = scene;
    if (docket.avoided) this.fail('avoided', 'began a fill, though avoided');
    if (this.warmth === 'half warm' && !docket.warmFillAllowed) this.fail('unasked', 'began a fill, though half warm');
    let kind: FillKind = 'warm';
    if (docket.next && dueMs(docket.next) <= sight.wallMs) {
      kind = docket.next.kind;
      planner.spend(docket, sight);
    } else if (dueMs(docket.retry) <= sight.wallMs) {
      kind = 'retry';
    } else if (this.warmth === 'cold' || !this.restedSince(scene, docket.beganTrueMs)) {
      this.fail('unasked', 'began a fill that was neither due nor asked for');
    }
    docket.inHand = kind;
    if (kind !== 'retry') docket.purgeRetries = 0;
    docket.retry = null;
    docket.beganTrueMs = this.engagedTrueMs = sight.trueMs;
    docket.beganClockErrorMs = sight.wallMs - sight.trueMs;
    docket.alarmOwed = this.sawLiquid = false;
    return kind;
  }

  private take(scene: Scene, record: FillRecord, shown: Detector): void {
    const { docket } = this;
    const last = docket.entries.at(-1);
    const failed = record.status !== 'OK' && record.status !== 'CANCELLED';
    if (last?.record.serial === record.serial) {
      if (!failed) this.fail('liquid', `had its record changed to ${record.status}`);
      docket.entries = [...docket.entries.slice(0, -1), { ...last, record }];
      this.fooledTrueMs = undefined;
    } else {
      if (record.status === 'CANCELLED') this.takeCancelled(scene, shown);
      else if (record.status === 'MISSED_FILL') this.takeMissed(scene);
      else this.takeEnd(scene, record);
      const lie = record.status === 'OK' && !this.sawLiquid ? scene.truth.sensorLie(this.index) : undefined;
      const falseOk = lie && { lie, level: scene.truth.level(this.index) };
      const falseDoubt = record.status === 'SUSPECT' && this.sawLiquid;
      docket.entries = [...docket.entries, { record, falseOk, falseDoubt }];
    }
    docket.alarmOwed ||= failed;
  }

  private takeCancelled(scene: Scene, shown: Detector): void {
    const { docket } = this;
    const stopped = docket.inHand && (docket.avoided || this.trips(scene, shown));
    if (!this.cancelAsked && !stopped) this.fail('due', 'had a fill cancelled that nobody stopped');
    if (!docket.inHand) scene.planner.cancel(docket, scene.sight);
    docket.inHand = null;
    this.cancelAsked = false;
  }

  private takeMissed({ sight, planner, truth }: Scene): void {
    if (dueMs(this.docket.next) > sight.wallMs) this.fail('due', 'has a record of a missed fill that was not due');
    const hindered = sight.booted || truth.lacksCard(this.index) || this.mayBeHalfWarm();
    if (!hindered) this.fail('due', 'missed a fill with nothing in its way');
    planner.spend(this.docket, sight);
    planner.oweRetry(this.docket, sight);
  }

  private takeEnd(scene: Scene, { status, reason }: FillRecord): void {
    const { docket } = this;
    const { sight, truth, planner, manual } = scene;
    const halfWarm = reason.includes('half warm') && this.mayBeHalfWarm();
    const interrupted = docket.inHand && (sight.booted || (!manual && (truth.lacksCard(this.index) || halfWarm)));
    // A fill can begin and be aborted within one step.
    const kind = docket.inHand ?? this.begin(scene);
    docket.inHand = null;
    if (interrupted && kind !== 'retry') planner.oweRetry(docket, sight);
    if (status === 'MANF_ERR' && docket.purgeRetries++ < PURGE_RETRIES) planner.oweRetry(docket, sight);
    if (status !== 'OK' || this.sawLiquid) return;
    if (!truth.sensorLie(this.index)) this.fail('liquid', 'was recorded OK, but no liquid came out of it');
    this.fooledTrueMs = sight.trueMs;
  }

  private watchWaiting(scene: Scene, shown: Detector): void {
    const { docket } = this;
    const { sight, truth, manual } = scene;
    const lateMs = sight.wallMs - Math.min(dueMs(docket.next), dueMs(docket.retry));
    if (manual) {
      if (lateMs >= HELD_BY_KEY_MS && !this.alarmed(sight)) this.fail('due', 'waits for the key, and shows no alarm');
      return;
    }
    const needsCooling =
      this.warmth === 'warm' && this.restedSince(scene, Math.max(docket.beganTrueMs, this.bootTrueMs));
    if (lateMs < 0 && !needsCooling) return;
    if (sight.trueMs - this.engagedTrueMs <= docket.config.closureDelayS * SECOND_MS) return;
    // A preset or a FILL is recorded as missed when its card is lost. The other kinds wait, under the card's alarm.
    const mayWait = dueMs(docket.next) > sight.wallMs;
    if (mayWait && truth.lacksCard(this.index) && sight.alarms().some(({ kind }) => kind === 'CARD')) return;
    const readsHalfWarm = (shown.kelvin ?? 0) > scene.settings.pt100HalfWarmAboveK;
    if (this.mayBeHalfWarm() && (readsHalfWarm || (mayWait && this.alarmed(sight)))) return;
    if (lateMs >= 0) this.fail('due', `has a fill that fell due ${lateMs / SECOND_MS} s ago and has not begun`);
    if (!this.alarmed(sight)) this.fail('due', 'is warm, with no extra fill and no alarm');
  }

  private watchFalseOk({ sight, truth, manual }: Scene, shown: Detector, sinceTrueMs: number): void {
    const { avoided, config } = this.docket;
    if (avoided || manual || !truth.sensorProtests(config, shown.mv)) {
      this.fooledTrueMs = undefined;
    } else if (sight.trueMs - sinceTrueMs > config.closureDelayS * SECOND_MS) {
      this.fail('liquid', 'kept the OK of a dry fill, though its sensor lied all through the closure delay');
    }
  }

  private restedSince({ sight, settings }: Scene, sinceTrueMs: number): boolean {
    return sight.trueMs - sinceTrueMs >= settings.pt100LeastIntervalMin * MINUTE_MS;
  }

  private alarmed(sight: Sight): boolean {
    return sight.alarms().some((alarm) => isFault(alarm) && alarm.positions.includes(this.docket.config.position));
  }

  private fail(rule: Rule, seen: string): never {
    throw new Violation(rule, `detector ${this.docket.config.position} ${seen}`);
  }
}
