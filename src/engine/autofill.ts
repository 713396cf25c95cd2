import { EventEmitter } from 'node:events';
import { isDeepStrictEqual } from 'node:util';
import { type Alarm, alarmAbout, mostPressing, type SystemState } from '../autofill/alarms/alarm.js';
import { CAUSES } from '../autofill/alarms/causes.js';
import { detectorAlarms } from '../autofill/alarms/detectors.js';
import { cardAlarms, interlockAlarms, pauseAlarms, plantWarnings } from '../autofill/alarms/plant.js';
import type { FillSettings } from '../autofill/config/settings.js';
import { avoidAtRest } from '../autofill/cycle/avoid-at-rest.js';
import { isInhibited } from '../autofill/cycle/dewars.js';
import type { Reply, Request } from '../autofill/cycle/requests.js';
import {
  arrayOf,
  beforeFirstStep,
  type CycleState,
  type Database,
  type Detector,
  isAnyFillRunning,
} from '../autofill/cycle/state.js';
import { BUSY, has, Status } from '../autofill/cycle/status.js';
import type { IoPlan, SimRequest, Simulation } from '../autofill/drive.js';
import type { CardReport, Proof, Reading } from '../autofill/io/field-io.js';
import { rebuiltPlantState } from '../autofill/plant/plant.js';
import type { FromService, ProofRequest } from '../autofill/service.js';
import { UserError } from '../common/errors.js';
import { type Cancel, every, type Timers } from '../common/timers.js';
import { SECOND_MS } from '../common/units.js';
import { cachedIsoIn } from '../common/zone.js';
import { AlarmBoard, type AlarmChange } from './alarm-board.js';
import { AWAITS_TAKEOVER } from './backup/messages.js';
import { installConfiguration, type Revision } from './configuration.js';
import type { Launch } from './controller-link.js';
import { fillEntry, type Logbook } from './log/logbook.js';
import { Notices } from './notices.js';
import { databaseRecords } from './store/batch.js';
import type { BufferedStore } from './store/buffered-store.js';
import { Supervisor } from './supervisor.js';

export interface AutofillOptions {
  settings: FillSettings;
  saved: Database;
  io: IoPlan;
  store: BufferedStore;
  logbook: Logbook;
  launch: Launch;
  timers: Timers;
  /** Alarms about the engine itself, to stand on the same board. */
  otherAlarms: () => Alarm[];
  onCommanded: () => void;
  /** Called at each report of the controller, with the detectors that have changed. */
  onReport: (changed: readonly Detector[]) => void;
  /** Called once, when every relay card has answered. */
  onRelaysWork: () => void;
  onError: (error: unknown) => void;
}

/** The engine's side of the autofill: it stores what the controller reports, and says how things stand. */
export class Autofill extends EventEmitter<{ change: []; reading: []; alarms: [AlarmChange] }> {
  readonly settings: FillSettings;
  readonly board: AlarmBoard;
  /** A time in the site's zone. */
  readonly isoTime: (atMs: number) => string;
  /** As the controller last reported it. */
  state: CycleState;
  cards: readonly CardReport[] = [];
  /** One for each channel, in the order of `wiringOf`. */
  readings: readonly Reading[] = [];
  proof: Proof | undefined;
  private io: IoPlan;
  private testing = true;
  /** Set as soon as a stop is asked for, which may be before `stop` has its turn. */
  stopping = false;
  private down: Alarm[] = [];
  private readonly cardsThatWorked = new Set<number>();
  private readonly supervisor: Supervisor;
  private changing: Promise<unknown> = Promise.resolve();
  private relaysWorked = false;
  private summary = '';
  private reviewedInputs = '';
  private endWait: Cancel | undefined;
  private newSettings: FillSettings | undefined;
  private offering: Promise<void> | undefined;

  constructor(private readonly options: AutofillOptions) {
    super();
    this.setMaxListeners(0);
    const { settings, saved, io, store, launch, timers } = options;
    this.settings = settings;
    this.isoTime = cachedIsoIn(settings.timezone);
    this.io = io;
    this.state = this.unstarted(saved);
    this.board = new AlarmBoard(store);
    this.supervisor = new Supervisor({
      settings,
      launch,
      timers,
      plan: () => ({ saved: this.state, io: this.io }),
      onReport: (report) => this.absorb(report),
      onDown: (cause, stuck) => {
        this.down = downAlarms(cause, stuck);
        this.review();
      },
    });
  }

  get simulation(): Simulation | undefined {
    return this.io.driver === 'simulator' ? this.io.simulation : undefined;
  }

  /** The engine's wall clock, which in a simulation is not the machine's. */
  nowMs(): number {
    return this.simulation?.wallMs ?? Date.now();
  }

  get systemState(): SystemState {
    // Only the most urgent counts, so that a warning about the data cannot cover S_ALONE.
    const states: SystemState[] = this.board.alarms.slice(0, 1).map((alarm) => alarm.state);
    if (this.testing) states.push('TESTING');
    if (this.state.manual) states.push('MAN FILL');
    if (this.state.detectors.some((detector) => has(detector, BUSY))) states.push('FILLING');
    return mostPressing(states);
  }

  get awaitsTakeover(): boolean {
    return this.endWait !== undefined;
  }

  /** Whether the limits of a RELOAD wait for the running fills to end. */
  get limitsWait(): boolean {
    return this.newSettings !== undefined;
  }

  start(): Promise<void> {
    this.endWait?.();
    this.endWait = undefined;
    return this.stopping ? Promise.resolve() : this.supervisor.start();
  }

  /** Runs no controller, and so no driver, until `start`. The clock goes on, for the screens and systemd's watchdog. */
  awaitTakeover(): void {
    this.testing = false;
    this.endWait = every(this.options.timers, SECOND_MS, () => {
      const { simulation } = this;
      if (simulation)
        this.io = { driver: 'simulator', simulation: { ...simulation, wallMs: simulation.wallMs + SECOND_MS } };
      this.state = { ...this.state, time: { ...this.state.time, wallMs: this.nowMs() } };
      this.review();
    });
    this.review(true);
  }

  /** Puts new limits in force now or, if a fill is running, as soon as none is. The wiring must be the same. */
  async changeLimits(settings: FillSettings): Promise<void> {
    await this.offering;
    this.newSettings = isDeepStrictEqual(settings, this.settings) ? undefined : settings;
    await this.offerLimits();
  }

  /** Resolves once the controller has obeyed and the result is stored. */
  async request(request: Request | SimRequest | ProofRequest): Promise<Reply> {
    const { reply } = this.awaitsTakeover ? this.obeyBeforeTakeover(request) : await this.supervisor.ask(request);
    this.options.onCommanded();
    return reply;
  }

  /** Shuts the valves of the old configuration, and starts again with the new one. Resolves as `stop` does. */
  reconfigure(revision: Revision): Promise<string[]> {
    const change = this.changing.then(async () => {
      if (this.stopping) throw new UserError('The engine is stopping, so nothing was changed');
      const stuck = await this.shutValves('stopped by DGEN');
      try {
        const { settings, simulation, state: old } = this;
        this.state = this.unstarted(installConfiguration(this.options.store, settings, old, revision, this.nowMs()));
        if (simulation?.plant) {
          const plant = rebuiltPlantState(simulation.plant, arrayOf(old), { array: arrayOf(this.state), settings });
          this.io = { driver: 'simulator', simulation: { ...simulation, plant } };
        }
        this.testing = !this.awaitsTakeover;
      } finally {
        // Also when a stop waits for this change, as it is this controller that shuts the new configuration's valves.
        if (!this.awaitsTakeover) await this.supervisor.start();
      }
      this.options.onCommanded();
      return stuck;
    });
    this.changing = change.catch(() => undefined);
    return change;
  }

  /** Resolves to a line for each output that may still be on. */
  async stop(): Promise<string[]> {
    this.endWait?.();
    await this.changing;
    return this.shutValves();
  }

  /** Brings the alarms up to date, and tells the screens if anything but a reading has changed. */
  review(changed = false): void {
    const { logbook, otherAlarms } = this.options;
    const { settings, state } = this;
    const change = this.board.update([
      ...this.down,
      ...cardAlarms(this.cards, this.cardsThatWorked),
      ...interlockAlarms(settings, state),
      ...pauseAlarms(settings, state),
      ...detectorAlarms(settings, state),
      ...plantWarnings(settings, state),
      ...otherAlarms(),
    ]);
    logbook.addAlarms(change);
    const alarmsChanged = change.raised.length + change.cleared.length > 0;
    if (alarmsChanged) this.tell('alarms', change);
    const summary = `${this.systemState} ${String(this.board.bleeping)}`;
    const news = changed || alarmsChanged || summary !== this.summary;
    this.summary = summary;
    this.tell(news ? 'change' : 'reading');
  }

  /** Like `emit`, but one screen or alert channel that fails does not keep the news from the others. */
  private tell(event: 'change' | 'reading' | 'alarms', change?: AlarmChange): void {
    for (const listener of this.rawListeners(event) as ((change?: AlarmChange) => void)[]) {
      try {
        listener(change);
      } catch (error) {
        this.options.onError(error);
      }
    }
  }

  /** A detector may have been taken away since the backup, and its fill could begin with the first step. */
  private obeyBeforeTakeover(request: Request | SimRequest | ProofRequest): { reply: Reply } {
    if (request.to !== 'detectors' || request.action.kind !== 'avoid') throw new UserError(AWAITS_TAKEOVER);
    const { state, reply } = avoidAtRest(this.settings, this.state, request);
    this.state = state;
    this.options.store.write({ records: databaseRecords(state) });
    this.review(true);
    return { reply };
  }

  private async offerLimits(): Promise<void> {
    const settings = this.newSettings;
    if (!settings || this.offering || isAnyFillRunning(this.state)) return;
    const offer = async (): Promise<void> => {
      // With no controller to answer, the next one is started with them.
      const answer = await this.supervisor.ask({ to: 'limits', settings }).catch(() => undefined);
      this.offering = undefined;
      if (answer?.reply.refused.length) return;
      Object.assign(this.settings, settings);
      this.newSettings = undefined;
      if (this.stopping) return;
      this.options.logbook.add('engine', 'The new limits of the fill cycle are in force');
      this.review(true);
    };
    await (this.offering = offer());
  }

  private async shutValves(reason?: string): Promise<string[]> {
    const stuck = await this.supervisor.stop(reason);
    for (const line of stuck) this.options.logbook.add('alarm', line);
    return stuck;
  }

  private absorb({ state, cards, backlog, simulation, readings, proof }: FromService): void {
    const { store, logbook } = this.options;
    [this.state, this.cards, this.testing, this.down] = [state, cards, false, []];
    [this.readings, this.proof] = [readings, proof];
    if (simulation) this.io = { driver: 'simulator', simulation };
    for (const card of cards) if (card.status === 'OK') this.cardsThatWorked.add(card.address);
    logbook.messagesEnabled = state.general.switches.enableLog;
    if (backlog) {
      store.write({
        records: databaseRecords(backlog),
        fills: backlog.fills,
        log: backlog.fills.map((fill) => fillEntry(fill, this.nowMs(), simulation !== undefined)),
      });
      for (const { text } of backlog.notes) logbook.add('engine', text);
      for (const text of backlog.strayOutputs)
        new Notices(store).add(alarmAbout('OUTPUT', text, 'FILL_ERR', text, CAUSES.strayOutput));
    }
    this.options.onReport(backlog?.detectors ?? []);
    if (
      !this.relaysWorked &&
      cards.every(({ kind, address }) => kind !== 'relay' || this.cardsThatWorked.has(address))
    ) {
      this.relaysWorked = true;
      this.options.onRelaysWork();
    }
    // Most reports bring nothing but noise on the sensors.
    const inputs = JSON.stringify([
      statusWords(state),
      state.dewars,
      isInhibited(state),
      state.interlocks.map(({ trouble }) => trouble),
      cards,
      this.options.otherAlarms(),
    ]);
    if (backlog || inputs !== this.reviewedInputs) this.review(backlog !== null);
    else this.tell('reading');
    this.reviewedInputs = inputs;
    void this.offerLimits();
  }

  private unstarted(saved: Database): CycleState {
    return beforeFirstStep(saved, { wallMs: this.nowMs(), monoMs: 0 });
  }
}

/** Valves that stayed on are found later than the failure, and need an alarm of their own to be logged and sent. */
function downAlarms(cause: string, stuck: readonly string[]): Alarm[] {
  const alarm = (subject: string, text: string, ...causes: string[]): Alarm =>
    alarmAbout('CONTROLLER', subject, 'DOWN', text, causes);
  return [
    alarm(
      'controller',
      `the controller failed (${cause})`,
      'a fault in egam. egam shuts the valves and starts the controller again by itself',
    ),
    ...(stuck.length > 0
      ? [alarm('valves', stuck.join('; '), 'the I/O modules or their link: shut the supply by hand')]
      : []),
  ];
}

function statusWords({ detectors, manifolds }: CycleState): number[] {
  return [...detectors, ...manifolds].map(({ status }) => status & ~(Status.GAS | Status.LIQUID));
}
