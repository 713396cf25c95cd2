import { at } from '../../../common/collections.js';
import { SECOND_MS } from '../../../common/units.js';
import { counted } from '../../../common/words.js';
import type { Table } from '../../config/card-kinds.js';
import { INHIBIT_USE } from '../../config/wiring.js';
import { Coil } from './coil.js';
import type { Point } from './layout.js';
import { ILLEGAL, type Master, outcomeOf } from './master.js';
import { OutputWriter, runsToWrite } from './output-writer.js';
import { type ModbusPlan, type ModuleAddress, moduleName } from './plan.js';
import { type Span, spansOf } from './span.js';
import { isUnanswered, Trouble } from './transport.js';
import { valueIn } from './values.js';
import { WatchdogProof } from './watchdog-proof.js';
import { WatchdogFeeder } from './watchdog.js';

const LOST_AFTER_MS = 2 * SECOND_MS;
/** A card that is lost on a live module is tried less often, as each try may hold up the others. */
const RETRY_READ_MS = { usually: 250, lostCard: SECOND_MS };
/** Contacts and read-back can wait a little, which leaves a slow line to the sensors. */
const MIN_PERIOD_MS: Readonly<Record<Table, number>> = { registers: 0, inputs: 100, coils: 250 };
/** Outputs that were asked for longer ago than this are not held on, and the watchdog goes unfed. */
const STEPPING_WITHIN_MS = SECOND_MS;
/** Due times that come before every real one. */
const AT_ONCE = { off: -2, on: -1 };

/** One request. Of all that a link's modules have, the earliest due goes first. */
export interface Job {
  dueMs: number;
  /** It may well cost a time-out, and no valve that is open depends on it. */
  canWait: boolean;
  /** A read that no open valve depends on. */
  isRoutine?: boolean;
  run: (master: Master) => Promise<void>;
}

/** One unit on a link: its process image, and what it needs sent next. */
export class Module {
  readonly name: string;
  readonly coils: Coil[];
  readonly watchdog: WatchdogFeeder | undefined;
  spans: Span[];
  /** Set while it answers no read at all. */
  lost = false;
  /** Whether its latest request, of any kind, went unanswered. */
  unanswered = false;
  proof: WatchdogProof | undefined;
  /** Set while another unit may be holding up its gateway, so that its silence is not its own fault. */
  heldUpSinceMs: number | undefined;
  private readonly unit: number;
  private readonly writer: OutputWriter;
  /** The points that the open valves depend on. */
  private needed: (point: Point) => boolean = () => false;
  private readonly spanByPoint = new Map<Point, Span>();
  private answeredMs = -Infinity;
  private excusedUntilMs = -Infinity;
  private steppedMs = -Infinity;
  private writeTimedOut = false;
  private hasReset = false;
  private stopping = false;

  constructor(
    address: ModuleAddress,
    points: readonly Point[],
    private readonly plan: ModbusPlan,
    private readonly nowMs: () => number,
  ) {
    [this.name, this.unit] = [moduleName(address), address.unit];
    this.coils = points.filter(({ table }) => table === 'coils').map((point) => new Coil(point));
    this.spans = this.indexed(spansOf(points));
    const watchdog = plan.watchdogs.find((each) => moduleName(each) === this.name);
    this.writer = new OutputWriter(this.unit, this.coils);
    this.watchdog = watchdog && new WatchdogFeeder(watchdog, nowMs, (master) => this.repeatOutput(master));
  }

  spanOf(point: Point): Span {
    return this.spanByPoint.get(point) as Span;
  }

  /** Whether the self-test has a verdict on all of it. */
  get judged(): boolean {
    const coilsJudged = this.coils.every((coil) => coil.judged || this.spanOf(coil.point).lost);
    return (
      this.lost || (this.spans.every((span) => span.tried) && coilsJudged && (this.watchdog?.setup.judged ?? true))
    );
  }

  /** Whether an output has yet to be told on its own to go off, though the module is there to hear it. */
  get stillShutting(): boolean {
    return !this.lost && this.coils.some((coil) => coil.seen !== false && coil.failures < 2);
  }

  /** Whether an open valve depends on it. */
  get isNeeded(): boolean {
    return this.spans.some((span) => span.points.some(this.needed));
  }

  get hasValveOpen(): boolean {
    return this.coils.some(({ told, point }) => told && point.wire.use !== INHIBIT_USE);
  }

  /** Whether it has an output that may be on although it should not. */
  get owesShutting(): boolean {
    return this.coils.some((coil) => coil.mayBeOn && !this.target(coil));
  }

  want(isOn: (point: Point) => boolean, isNeeded: (point: Point) => boolean): void {
    if (this.stopping) return;
    [this.steppedMs, this.needed] = [this.nowMs(), isNeeded];
    for (const coil of this.coils)
      coil.wanted = isOn(coil.point) || (coil === this.proof?.coil && this.proof.wantsOutput);
  }

  prove(coil: Coil, timeoutMs: number): void {
    this.proof = new WatchdogProof(coil, timeoutMs, this.nowMs);
  }

  stopProof(): void {
    if (this.proof?.outcome !== 'running') return;
    this.proof.outcome = 'stopped';
    this.excuse(this.proof.beganMs);
  }

  /** The time from then to now does not count towards its loss. What came before still does, or it could never be lost. */
  excuse(sinceMs: number): void {
    const nowMs = this.nowMs();
    const forMs = nowMs - Math.max(sinceMs, this.excusedUntilMs);
    [this.answeredMs, this.excusedUntilMs] = [Math.min(nowMs, this.answeredMs + forMs), nowMs];
    for (const span of this.spans) span.excuse(forMs, nowMs);
  }

  connected(): void {
    this.restart();
  }

  dropReadings(): void {
    for (const span of this.spans) span.drop();
  }

  /** From now on it only shuts its outputs and reads them back. */
  stop(): void {
    [this.stopping, this.proof] = [true, undefined];
    this.restart();
  }

  /** A line for each output that was on and has not been seen to go off, and one for all that are merely unknown. */
  notShut(): string[] {
    const open = this.coils.filter((coil) => coil.seen !== false);
    const cause = `it cannot be read back from ${this.name}`;
    const lines = open.flatMap(({ name, seen, mayBeOn }) => {
      if (seen) return [`${name} is still on`];
      return mayBeOn ? [`${name} may still be on, as ${cause}`] : [];
    });
    const unknown = open.length - lines.length;
    return unknown > 0 ? [...lines, `${counted(unknown, 'output')} of ${this.name} could not be checked`] : lines;
  }

  /** Takes note that no read could even be sent. */
  unreachable(trouble: Trouble): void {
    this.checkLoss(trouble);
    for (const span of this.spans) span.miss(trouble, this.nowMs());
  }

  jobs(): Job[] {
    const [{ proof }, lookAtMs] = [this, this.proof?.lookAtMs()];
    if (proof && lookAtMs !== undefined)
      return [{ dueMs: lookAtMs, canWait: false, run: (master) => this.endProof(master, proof) }];
    const spans = this.spans.filter((span) => !this.stopping || span.table === 'coils');
    const isSilent = this.unanswered && !this.isNeeded;
    const polls = spans.map((span): Job => {
      const isRoutine = !span.points.some(this.needed);
      const canWait = isSilent || (span.unanswered && isRoutine);
      return { dueMs: span.dueMs, canWait, isRoutine, run: (master) => this.poll(master, span) };
    });
    // Writes that time out take turns with reads, or they would starve the sensors and pass for a dead module.
    if (this.writeTimedOut && polls.length > 0) return polls;
    return [...this.writes(false), ...this.writes(true), ...this.watchdogJobs(), ...polls];
  }

  /** They wait until the module is answering, so that they add no time-outs to those of a silent one. */
  private watchdogJobs(): Job[] {
    if (!this.watchdog || (this.stopping && !this.watchdog.isResetting) || this.lost || this.unanswered) return [];
    const cannotShut = this.coils.some(({ told, mayBeOn, refused }) => !told && mayBeOn && refused);
    return this.watchdog
      .requests({ cycleIsStepping: this.stepping && !this.stopping, valveIsOpen: this.hasValveOpen, cannotShut })
      .map(({ dueMs, send }) => ({
        dueMs,
        canWait: false,
        run: async (master) => void (this.unanswered = isUnanswered(await send(master))),
      }));
  }

  private get stepping(): boolean {
    return this.nowMs() - this.steppedMs < STEPPING_WITHIN_MS;
  }

  private target(coil: Coil): boolean {
    return coil.wanted && coil.told !== undefined && this.stepping && !this.spanOf(coil.point).lost;
  }

  /** Changes go in runs of neighbours. What has failed goes coil by coil, so that one refusal holds up no other. */
  private writes(on: boolean): Job[] {
    const coils = this.coils.filter((coil) => this.target(coil) === on);
    const atOnce = on ? AT_ONCE.on : AT_ONCE.off;
    const changed = coils.filter((coil) => coil.told !== on);
    const wrong = coils.filter((coil) => coil.told === on && coil.rewriteAtMs < Infinity);
    const alone = (coil: Coil): boolean => coil.refused && !this.lost;
    const writes = [
      ...runsToWrite(changed.filter((coil) => !alone(coil))).map((run) => ({ run, dueMs: atOnce })),
      ...changed.filter(alone).map((coil) => ({ run: [coil], dueMs: atOnce })),
      ...wrong.map((coil) => ({ run: [coil], dueMs: coil.failures > 1 ? coil.rewriteAtMs : atOnce })),
    ];
    // If time runs short, those that were open matter most, and then those that have waited longest.
    const anyOn = (run: Coil[]): number => Number(run.some((coil) => coil.mayBeOn));
    return writes
      .sort((a, b) => anyOn(b.run) - anyOn(a.run) || at(a.run, 0).triedMs - at(b.run, 0).triedMs || 0)
      .map(({ run, dueMs }) => ({
        dueMs,
        canWait:
          (this.unanswered || this.spanOf(at(run, 0).point).unanswered) && !run.some(({ point }) => this.needed(point)),
        run: (master) => this.write(master, run, on),
      }));
  }

  private async write(master: Master, run: readonly Coil[], on: boolean): Promise<void> {
    const { stopping } = this;
    const outcome = await outcomeOf(this.writer.write(master, run, on));
    this.watchdog?.hear(outcome);
    const failed = outcome instanceof Trouble;
    this.unanswered = this.writeTimedOut = isUnanswered(outcome);
    // An open valve is what the watchdog is for, so it is not left to the next routine check.
    const isFirstTry = run.some((coil) => coil.failures === 0);
    if (failed && isFirstTry) this.watchdog?.setup.recheck();
    else if (on && isFirstTry) this.watchdog?.valveOpened();
    for (const coil of run) {
      coil.wrote(on, !failed, this.nowMs());
      if (stopping !== this.stopping) coil.forget();
      const span = this.spanOf(coil.point);
      span.dueMs = Math.min(span.dueMs, this.nowMs());
    }
  }

  /** One that is off, if there is any, so that a feed which arrives late cannot open a valve. */
  private async repeatOutput(master: Master): Promise<void> {
    const coil = this.coils.find(({ told }) => !told) ?? this.coils[0];
    if (coil) await this.writer.write(master, [coil], coil.told === true);
  }

  private async endProof(master: Master, proof: WatchdogProof): Promise<void> {
    const { point } = proof.coil;
    const span = this.spanOf(point);
    const read = (): Promise<number[] | Trouble> =>
      outcomeOf(master.read(this.unit, span.source, span.first, span.count));
    const commands = this.watchdog?.plan.commands;
    let outcome = await read();
    // That it has expired does not show what became of its outputs. They can be read after a reset, and before any write.
    if (commands && outcome instanceof Trouble && outcome.exception === commands.expiredException) {
      for (const { register, value } of commands.reset)
        await outcomeOf(master.writeRegister(this.unit, register, value));
      outcome = await read();
    }
    proof.judge(
      outcome instanceof Trouble ? outcome : valueIn(outcome.slice(point.read.first - span.first), point) === 1,
    );
    this.excuse(proof.beganMs);
    this.restart();
    this.watchdog?.hear(outcome);
  }

  private async poll(master: Master, span: Span): Promise<void> {
    const askedMs = this.nowMs();
    const outcome = await outcomeOf(master.read(this.unit, span.source, span.first, span.count));
    this.writeTimedOut = false;
    this.unanswered = span.unanswered = isUnanswered(outcome);
    // A gap may hide a restart. A card that is lost is one long gap, which counts again when it ends.
    const gapChanged = outcome instanceof Trouble ? !span.lost : span.lost && span.tried;
    if (gapChanged) this.watchdog?.setup.recheck();
    if (!(outcome instanceof Trouble)) {
      this.answered();
      span.take(outcome, askedMs);
      span.dueMs = askedMs + Math.max(this.plan.pollMs, MIN_PERIOD_MS[span.table]);
      for (const coil of this.coils) {
        if (this.spanOf(coil.point) !== span) continue;
        if (coil.readBack(span.value(coil.point) === 1, this.nowMs())) this.watchdog?.setup.recheck();
      }
      return;
    }
    const refusesAddresses =
      outcome.exception === ILLEGAL.address || (outcome.exception === ILLEGAL.value && span.table !== 'registers');
    if (outcome.exception === ILLEGAL.address && span.hasGaps) {
      this.spans = [...this.spans.filter((other) => other !== span), ...this.indexed(span.withoutGaps())];
    } else if (refusesAddresses && span.tryNextBank()) {
      span.dueMs = this.nowMs();
    } else {
      this.missed(span, withCure(outcome, span));
    }
  }

  private missed(span: Span, trouble: Trouble): void {
    if (trouble.kind === 'refusal') this.answered();
    else if (this.heldUpSinceMs !== undefined && !this.lost) this.excuse(this.heldUpSinceMs);
    else this.checkLoss(trouble);
    this.watchdog?.hear(trouble);
    // A module whose watchdog has expired is about to be well again, and the self-test must not fail it first.
    if (this.watchdog?.isResetting && !span.tried && this.watchdog.fault === undefined && !this.hasReset)
      this.hasReset = true;
    else span.miss(trouble, this.nowMs());
    span.dueMs =
      this.nowMs() + (span.lost && span.tried && !this.lost ? RETRY_READ_MS.lostCard : RETRY_READ_MS.usually);
  }

  /** Begins again by shutting everything, as nothing is known of what happened meanwhile. */
  private restart(): void {
    for (const coil of this.coils) coil.forget();
    this.watchdog?.restart();
  }

  private answered(): void {
    this.answeredMs = this.nowMs();
    if (!this.lost) return;
    this.lost = false;
    this.restart();
    for (const coil of this.coils) coil.refused = false;
    for (const span of this.spans) span.dueMs = 0;
  }

  private checkLoss(trouble: Trouble): void {
    if (this.nowMs() - this.answeredMs < LOST_AFTER_MS) return;
    if (!this.lost) this.restart();
    this.lost = true;
    for (const span of this.spans) span.lose(trouble);
  }

  private indexed(spans: Span[]): Span[] {
    for (const span of spans) for (const point of span.points) this.spanByPoint.set(point, span);
    return spans;
  }
}

function withCure(trouble: Trouble, { table, source }: Span): Trouble {
  if (trouble.exception !== ILLEGAL.function || table !== 'registers') return trouble;
  const other = source === 'input' ? 'holding' : 'input';
  const cure = `if the module has its readings in ${other} registers, give the card table = "${other}"`;
  return new Trouble(trouble.kind, `${trouble.message}; ${cure}`, trouble.exception);
}
