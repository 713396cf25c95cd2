import { type Alarm, alarmAbout } from '../../../autofill/alarms/alarm.js';
import { bytesText, roughSpanText, SECOND_MS } from '../../../common/units.js';
import type { DetectorWatch } from './detector-watch.js';
import type { DiskWatch } from './disk.js';
import { Flow, type UsualFlow } from './flow.js';
import { Incidents } from './incidents.js';
import { addLosses, causesOfLosses, type Losses, lossesText, NO_LOSSES } from './losses.js';
import { type AlarmKeeper, StandingAlarms } from './standing-alarms.js';

/** The alarm about lost blocks ends when none has been lost for this long. */
const LOSSES_OVER_S = 120;
/** Data counts as arriving for this long after a block. */
const ARRIVING_S = 30;
/** A rate that has been low for this long and then stops is a new trouble to those who acknowledged it. */
const LONG_LOW_S = 600;
const SUBJECTS = {
  outage: 'data',
  laterStop: 'no data',
  disk: 'disk',
  losses: 'missing data',
  unrecorded: 'unrecorded data',
};
const NO_DATA = 'no data has come';

/** The usual rate, as it is kept across a restart. It is in events if they were sorted, and otherwise in bytes. */
export interface SavedFlow extends UsualFlow {
  run: number | null;
  inEvents: boolean;
}

/** What has happened in about a second, and how things stand after it. */
export interface Observation {
  seconds: number;
  blocks: number;
  bytes: number;
  /** Undefined while nothing is sorted. */
  events: number | undefined;
  losses: Losses;
  /** The number of the open run, and whether it is meant to be recorded. */
  run: { number: number; record: boolean } | undefined;
  recording: 'on' | 'off' | 'failed';
  /** `down` has an alarm of its own. */
  source: 'listening' | 'ended' | 'down';
  /** What the nitrogen explains: a warm crystal any trouble, and a fill some noise. */
  isExplained: (detector: number, trouble: string) => boolean;
}

export interface WatchSettings extends AlarmKeeper {
  silentAfterS: number | undefined;
  /** The time of day, so many milliseconds ago. */
  timeOfDay: (agoMs: number) => string;
}

const warning = (subject: string, text: string, causes: readonly string[]): Alarm =>
  alarmAbout('SPY', subject, 'WARNING', text, causes);

/** Decides which alarms the data calls for. */
export class DataWatch {
  readonly #standing: StandingAlarms;
  readonly #flow: Flow;
  #incidents = new Incidents();
  /** Outside a run, a sort is watched once data has come. After ENDRUN it rests until the data has stopped and come again. */
  #sort: 'waiting' | 'watched' | 'resting' = 'waiting';
  #wasWatching = false;
  #inEvents = false;
  #run: number | null = null;
  #saved: SavedFlow | undefined;
  #sinceBlockS = Infinity;
  #outage: { since: string; subject: string; wasSilent: boolean } | undefined;
  #losses: { since: string; total: Losses; quietS: number } | undefined;
  #unrecorded: string | undefined;

  constructor(
    private readonly settings: WatchSettings,
    private readonly disk: DiskWatch,
  ) {
    this.#flow = new Flow(settings.silentAfterS);
    this.#standing = new StandingAlarms(settings);
  }

  get alarms(): Alarm[] {
    return this.#standing.all;
  }

  get hasNoData(): boolean {
    return this.#wasWatching && this.#flow.isSilent;
  }

  get isArriving(): boolean {
    return this.#sinceBlockS <= ARRIVING_S;
  }

  get savedFlow(): SavedFlow {
    return this.#saved ?? { ...this.#flow.usual, run: this.#run, inEvents: this.#inEvents };
  }

  /** It is taken up when the watch goes on with the same run. */
  restoreFlow(saved: SavedFlow): void {
    this.#saved = saved;
  }

  /** For a run or a sort that someone has begun, whose rate may well be another. That does not bring a lost beam back. */
  beginAfresh(): void {
    if (this.#flow.low && this.#wasWatching) return;
    this.#sort = 'waiting';
    this.forgetRate();
  }

  forgetRate(): void {
    this.#saved = undefined;
    this.#flow.forgetRate();
  }

  /** For when the crew says that things are as they should be. */
  forgetInherited(): void {
    this.#standing.dropInherited(() => true);
  }

  rest(): void {
    this.#sort = 'resting';
  }

  observe(now: Observation, detectors: DetectorWatch | undefined): void {
    const [flow, isSorting] = [this.#flow, now.events !== undefined];
    const isSameUnit = this.#inEvents === isSorting;
    if (!isSameUnit) flow.forgetRate();
    [this.#inEvents, this.#run] = [isSorting, now.run?.number ?? null];
    this.#addToFlow(now, isSorting ? detectors : undefined);
    if (this.#sort === 'resting' ? flow.isSilent : !isSorting) this.#sort = 'waiting';
    else if (this.#sort === 'waiting' && now.blocks > 0) this.#sort = 'watched';

    const isWatching = now.run !== undefined || now.recording === 'on' || this.#sort === 'watched';
    if (isWatching && !this.#wasWatching) {
      flow.silentS = 0;
      flow.forgetRate();
    }
    if (isWatching && this.#saved?.run === this.#run && this.#saved.inEvents === isSorting) {
      flow.usual = { seconds: this.#saved.seconds, amount: this.#saved.amount };
      this.#saved = undefined;
    }
    if (this.#wasWatching && !isWatching) this.forgetInherited();
    this.#wasWatching = isWatching;
    if (!isWatching) {
      this.#incidents = new Incidents();
      this.#outage = this.#losses = this.#unrecorded = undefined;
      this.#standing.update([], now.seconds, () => false);
      return;
    }
    const troubled = (isSorting ? detectors : undefined)
      ?.states()
      .filter(({ detector, trouble }) => trouble && !now.isExplained(detector, trouble));
    this.#incidents.update(troubled ?? [], now.seconds, this.settings);
    const found = [
      ...this.#outageAlarms(now),
      ...this.#unrecordedAlarms(now),
      ...this.#lossAlarms(now),
      ...this.#diskAlarms(now),
      ...this.#incidents.alarms(),
    ];
    this.#standing.update(found, now.seconds, ({ subject }) => {
      if (subject === SUBJECTS.outage || subject === SUBJECTS.laterStop)
        return isSameUnit && now.source === 'listening';
      if (subject === SUBJECTS.disk) return now.recording === 'on';
      return isSorting || subject === SUBJECTS.losses || subject === SUBJECTS.unrecorded;
    });
  }

  #addToFlow({ seconds, blocks, bytes, events, losses }: Observation, detectors: DetectorWatch | undefined): void {
    this.#sinceBlockS = blocks > 0 ? 0 : this.#sinceBlockS + seconds;
    // The events of these blocks are missing for a cause that has an alarm of its own.
    if (2 * (losses.bad + losses.unsorted) > blocks) {
      this.#flow.excuse();
      return;
    }
    // Noise must not hide a lost beam, and nor must blocks that hold no events.
    const { workingShare = 1, quietShare = 1 } = detectors?.rates ?? {};
    const filled = events === undefined ? blocks : events && Math.max(1, blocks);
    if (filled > 0) this.#standing.dropInherited(({ text }) => text.startsWith(NO_DATA));
    this.#flow.add({ seconds, blocks: filled, amount: quietShare * (events ?? bytes), workingShare });
  }

  /** A rate that falls and then stops is one outage. */
  #outageAlarms({ source, run }: Observation): Alarm[] {
    const { isSilent, silentS, silenceLimitS, low } = this.#flow;
    if (!(isSilent || low) || source === 'down' || (source === 'ended' && !run)) {
      this.#outage = undefined;
      return [];
    }
    const { timeOfDay, isAcknowledged, explainEnd } = this.settings;
    const agoMs = SECOND_MS * Math.max(silentS, low?.seconds ?? 0);
    const outage = (this.#outage ??= { since: timeOfDay(agoMs), subject: SUBJECTS.outage, wasSilent: false });
    const stopsLater = isSilent && !outage.wasSilent && (low?.seconds ?? 0) > LONG_LOW_S;
    if (stopsLater && outage.subject === SUBJECTS.outage && isAcknowledged(outage.subject)) {
      explainEnd(warning(outage.subject, '', []), 'the data has now stopped altogether');
      outage.subject = SUBJECTS.laterStop;
    }
    outage.wasSilent = isSilent;
    if (!isSilent) {
      const text = `the data rate has been low since ${outage.since}, at ${Math.round(100 * (low?.share ?? 0))}% of the usual one`;
      const causes = [
        'the beam',
        'the target',
        'the trigger',
        'if the lower rate is meant, REFERENCE accepts it as usual',
      ];
      return [warning(outage.subject, text, causes)];
    }
    const since = low ? timeOfDay(SECOND_MS * silentS) : outage.since;
    const empty = this.#sinceBlockS < silenceLimitS / 2 ? ': the blocks hold no events' : '';
    const meant = run ? 'give ENDRUN if the run is over' : 'give STOP and TAPE OFF if the experiment is over';
    const causes = ['the beam', 'the acquisition or its crates', empty ? 'the trigger' : 'the network', meant];
    return [warning(outage.subject, `${NO_DATA} since ${since}${empty}`, causes)];
  }

  #unrecordedAlarms({ run, recording, blocks }: Observation): Alarm[] {
    if (!run?.record || recording !== 'off' || !this.isArriving) this.#unrecorded = undefined;
    else if (blocks > 0) this.#unrecorded ??= this.settings.timeOfDay(0);
    if (!run || this.#unrecorded === undefined) return [];
    const text = `data has been arriving since ${this.#unrecorded}, but run ${run.number} is not being recorded`;
    return [
      warning(SUBJECTS.unrecorded, text, [
        'whether that is meant. TAPE ON records it again',
        'give ENDRUN if the run is over',
      ]),
    ];
  }

  #lossAlarms({ losses, seconds }: Observation): Alarm[] {
    const { since, total, quietS } = this.#losses ?? { since: undefined, total: NO_LOSSES, quietS: Infinity };
    if (lossesText(losses) !== '')
      this.#losses = { since: since ?? this.settings.timeOfDay(0), total: addLosses(total, losses), quietS: 0 };
    else if (this.#losses && quietS < LOSSES_OVER_S) this.#losses.quietS += seconds;
    else this.#losses = undefined;
    if (!this.#losses) return [];
    const text = `data is missing: ${lossesText(this.#losses.total)} since ${this.#losses.since}`;
    return [warning(SUBJECTS.losses, text, causesOfLosses(this.#losses.total))];
  }

  #diskAlarms({ recording }: Observation): Alarm[] {
    const { isShort, freeBytes, leftS } = this.disk;
    if (!isShort || recording !== 'on') return [];
    const text = `the disk for the data will be full in ${roughSpanText(leftS ?? 0)}: ${bytesText(freeBytes ?? 0)} are left`;
    return [warning(SUBJECTS.disk, text, ['older runs that can be moved to another disk'])];
  }
}
