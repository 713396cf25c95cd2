import { UserError } from '../../common/errors.js';
import type { Cancel, Timers } from '../../common/timers.js';
import { SECOND_MS } from '../../common/units.js';
import { counted } from '../../common/words.js';
import type { Intake } from '../../spy/intake.js';
import { type FileSettings, LIST_MB_PER_S, MEGABYTE, USUAL_CHANNEL_WAIT_S } from '../../spy/settings.js';
import type { FileOutlet, ListSource, SourceState } from '../../spy/sources/source.js';
import type { Calibration } from '../../spectra/items.js';
import type { Skipped } from '../hits/hit-reader.js';
import { findsCoincidences } from '../hits/live-builder.js';
import { type Timing, USUAL_TIMING } from '../program/program.js';
import { BlockSender } from './block-sender.js';
import { type FollowContext, SETTLE_MS, type Supply } from './context.js';
import { namesOneFile } from './find-files.js';
import type { FollowedRun } from './followed-run.js';
import { RunFinder } from './run-finder.js';

const EVERY_MS = { turn: 1, room: 4, look: 100, search: 500 };
/** A search of a large folder takes no more than this share of the time. */
const SEARCH_SHARE = 0.1;
/** Each step fills a block or reads one buffer, so calls are answered between turns. */
const STEPS_IN_TURN = 64;
const MAX_DAMAGE_NOTES = 20;

export interface ListOptions {
  timers: Timers;
  timing?: Timing | undefined;
  stream?: number | undefined;
}

interface CurrentRun {
  run: FollowedRun;
  number: number;
  sinceMs: number;
  isOver: boolean;
}

/** Follows the list-mode files of a path, one run at a time, and puts their hits in a ring as hit blocks. */
export class ListFollower implements ListSource {
  /** Whether the last turn ended with hits still to give. */
  isBehind = false;
  readonly #context: FollowContext;
  readonly #finder: RunFinder;
  readonly #sender: BlockSender;
  readonly #timers: Timers;
  readonly #damage = { places: 0, bytes: 0, latest: '' };
  #current: CurrentRun | undefined;
  #backlog = 0;
  #lookedMs = -Infinity;
  #searching = Promise.resolve();
  #hasSearched = false;
  #hasEnded = false;
  readonly #cancel: { turn?: Cancel; search?: Cancel } = {};
  #settle: (error?: unknown) => void = () => undefined;
  readonly ended = new Promise<void>((resolve, reject) => {
    this.#settle = (error) => (error instanceof Error ? reject(error) : resolve());
  });

  constructor(
    private readonly settings: FileSettings,
    private readonly intake: Intake,
    { hasRoom, signal }: FileOutlet,
    { timers, timing = USUAL_TIMING, stream = 1 }: ListOptions,
  ) {
    const { path, follow, channelWaitS = USUAL_CHANNEL_WAIT_S } = settings;
    const { bytesPerSecond = hasRoom ? Infinity : LIST_MB_PER_S * MEGABYTE } = settings;
    const { nowMs } = (this.#timers = timers);
    this.#context = {
      ...{ timing, follow, nowMs, waitMs: channelWaitS * SECOND_MS },
      onSkipped: (name, skipped) => this.#countDamage(name, skipped, stream),
      note: (text) => intake.note(text),
      warn: (text) => intake.warn(text),
    };
    this.#finder = new RunFinder(path, this.#context);
    this.#sender = new BlockSender(intake, { stream, bytesPerSecond, nowMs, hasRoom: hasRoom ?? (() => true) });
    signal.addEventListener('abort', () => this.#end(), { once: true });
    this.#searchOn();
    this.#turnAfter(EVERY_MS.turn);
  }

  get hasBegun(): boolean {
    return this.#finder.runs.length > 0;
  }

  /** What the files of the present run say of their energies. */
  get calibration(): Calibration | undefined {
    return this.#current?.run.files[0]?.facts.calibration;
  }

  state(): SourceState {
    const [run, { places, bytes, latest }] = [this.#current?.run, this.#damage];
    const files = run?.files ?? [];
    const format = files.find(({ clock }) => clock)?.clock?.format ?? 'list-mode';
    const delayS = Math.round((run?.delayMs ?? 0) / SECOND_MS);
    const delay = run?.isWaiting && delayS > 0 ? `, ${delayS} s behind` : '';
    const sum = `${counted(bytes, 'byte')} in ${counted(places, 'place')} could not be read`;
    return {
      description: run
        ? `${run.name} (${format}, ${counted(files.length, 'file')})${delay}`
        : `waiting for data in ${this.settings.path}`,
      trouble: files.find(({ trouble }) => trouble)?.trouble?.cause ?? this.#finder.trouble,
      backlog: this.#backlog,
      damage: places > 0 ? `${sum}, most recently ${latest}` : undefined,
    };
  }

  /** Every block from now on is as this program needs it. */
  readFor(timing: Timing): void {
    const isSame = JSON.stringify(timing.list) === JSON.stringify(this.#context.timing.list);
    const run = this.#current?.run;
    if (!isSame || run?.files.some(({ trouble }) => trouble)) {
      this.#send();
      run?.rest();
    }
    this.#context.timing = timing;
    this.#finder.tryAgain();
  }

  /** Gives what is on the disk now, as far as the ring has room, and waits for no quiet channel. */
  async hurry(): Promise<void> {
    if (!this.isBehind) await this.#search();
    this.#lookedMs = -Infinity;
    if (!this.#hasEnded) this.isBehind = this.#turn(true) === 'more';
  }

  #search(): Promise<void> {
    return (this.#searching = this.#searching
      .then(() => (this.#hasEnded ? undefined : this.#finder.look()))
      .catch((error: unknown) => this.#end(error)));
  }

  #searchOn(): void {
    void this.#search().then(() => {
      this.#hasSearched = true;
      if (this.#hasEnded || !this.settings.follow) return;
      const restMs = Math.max(EVERY_MS.search, this.#finder.listingMs / SEARCH_SHARE);
      this.#cancel.search = this.#timers.after(restMs, () => this.#searchOn());
    });
  }

  #turnAfter(delayMs: number): void {
    this.#cancel.turn = this.#timers.after(delayMs, () => {
      try {
        const supply = this.#turn(false);
        if (supply === 'ended') this.#end();
        else this.#turnAfter(supply === 'dry' ? EVERY_MS.look : this.#sender.isReady ? EVERY_MS.turn : EVERY_MS.room);
      } catch (error) {
        this.#end(error);
      }
    });
  }

  #turn(isHurried: boolean): Supply {
    const [context, sender, finder] = [this.#context, this.#sender, this.#finder];
    const current = this.#current ?? this.#beginNextRun();
    if (!current && this.#hasSearched && !context.follow)
      throw new UserError(`There are no list-mode hits in ${this.settings.path}`);
    if (!current) return 'dry';
    const [{ run }, nowMs] = [current, context.nowMs()];
    if (nowMs - this.#lookedMs >= EVERY_MS.look) {
      this.#lookedMs = nowMs;
      run.look(current.isOver);
      current.isOver = !context.follow || (run.quietMs >= SETTLE_MS && this.#nextRun() !== undefined);
    }
    const waitMs = isHurried || !findsCoincidences(context.timing) ? 0 : context.waitMs;
    const isAlone = run.lanes.length === 1 && run.mayHaveChannels && !namesOneFile(this.settings.path);
    const lacksFile = finder.mayAddTo(run) || (isAlone && nowMs - current.sinceMs < waitMs);
    let supply: Supply = 'more';
    for (let step = 0; supply === 'more' && step < STEPS_IN_TURN && sender.isReady; step++) {
      supply = run.take(sender.hits, { isOver: current.isOver, lacksFile, waitMs });
      const isAtRest = supply === 'ended' || (supply === 'dry' && !run.isWaiting && run.quietMs >= waitMs);
      if (sender.isDue || supply === 'ended' || (isHurried && isAtRest)) this.#send(waitMs > 0 && !isAtRest);
    }
    if (supply !== 'ended') return supply;
    return this.#beginNextRun() ? 'more' : context.follow ? 'dry' : 'ended';
  }

  #nextRun(): FollowedRun | undefined {
    // A run must not begin before all the files that have been found are placed.
    if (this.#finder.isPlacing) return undefined;
    return this.#finder.runs.find((run) => run !== this.#current?.run && run.hasUnread);
  }

  #beginNextRun(): CurrentRun | undefined {
    const [last, run] = [this.#current, this.#nextRun()];
    if (!run) return undefined;
    last?.run.rest();
    this.#lookedMs = -Infinity;
    this.intake.note(`Reading the run ${run.name}, from ${run.files[0]?.watched.name ?? ''}`);
    return (this.#current = { run, number: (last?.number ?? 0) + 1, sinceMs: this.#context.nowMs(), isOver: false });
  }

  #send(moreIsDue = false): void {
    const current = this.#current;
    const clock = current?.run.lanes.find(({ file }) => file?.clock)?.file?.clock;
    if (!current || !clock) return;
    const oldUpToMs = Math.max(current.sinceMs, this.#context.nowMs() - this.#context.waitMs - SETTLE_MS);
    const isOld = current.run.givenSeenMs <= oldUpToMs && this.#sender.hits.count > 0;
    if (isOld && this.settings.bytesPerSecond === undefined) this.#backlog++;
    this.#sender.send({ ...clock, run: current.number, moreIsDue });
  }

  #countDamage(name: string, { offset, bytes, cause }: Skipped, stream: number): void {
    const damage = this.#damage;
    damage.bytes += bytes;
    damage.latest = `at byte ${offset} of ${name}: ${cause}`;
    this.intake.fault('lost', stream, cause);
    if (++damage.places <= MAX_DAMAGE_NOTES)
      this.intake.note(`${counted(bytes, 'byte')} could not be read ${damage.latest}`);
  }

  #end(error?: unknown): void {
    if (this.#hasEnded) return;
    this.#hasEnded = true;
    for (const cancel of Object.values(this.#cancel)) cancel();
    try {
      this.#send();
    } finally {
      this.#current?.run.rest();
      this.#settle(error);
    }
  }
}
