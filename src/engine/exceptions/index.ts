import { EventEmitter } from 'node:events';
import type { Tentative } from '../../common/tentative.js';
import type { Cancel } from '../../common/timers.js';
import { MINUTE_MS, SECOND_MS } from '../../common/units.js';
import { counted } from '../../common/words.js';
import type { Parts } from '../parts.js';
import type { LogEntry } from '../store/batch.js';
import { Board, type Exception, type Row } from './board.js';
import { SEVERITIES } from './severity.js';
import type { SyslogListener } from './syslog-listener.js';

const RECORD = 'exceptions';
/** However fast exceptions come, this is how often the screens, a printing terminal and the logbook hear of them. */
const PAUSE_MS = { change: 500, severe: 10 * SECOND_MS, repeats: 5 * MINUTE_MS };
const MAX_REPEATS_NAMED = 3;

const lineOf = ({ severity, source, text, flood }: Row): string =>
  `${severity} from ${source}: ${flood ? `a flood, the latest being: ${text}` : text}`;
const worstFirst = (a: Row, b: Row): number => SEVERITIES.indexOf(a.severity) - SEVERITIES.indexOf(b.severity);

/** What other systems report. It is kept apart from the alarms, and has no say in the state of the autofill. */
export class Exceptions extends EventEmitter<{ change: []; severe: [] }> {
  private readonly board: Board;
  private listener: SyslogListener | undefined;
  private stopped = false;
  private unwritten: LogEntry[] = [];
  private readonly repeats = new Map<Row, number>();
  private readonly pauses = new Map<keyof typeof PAUSE_MS, { cancel: Cancel; again: boolean }>();

  constructor(private readonly engine: Parts<'site' | 'timers' | 'store' | 'logbook' | 'autofill' | 'reportPort'>) {
    super();
    this.setMaxListeners(0);
    this.board = new Board((engine.store.records.get(RECORD) as Row[] | undefined) ?? [], engine.timers);
  }

  /** Newest first. */
  get rows(): Row[] {
    return this.board.rows.reverse();
  }

  /** The worst first, and of those the newest. */
  get ringing(): Row[] {
    return this.rows.filter(({ ringing }) => ringing).sort(worstFirst);
  }

  get dropped(): number {
    return this.board.dropped;
  }

  /** Never rejects for want of a port, which is only a warning. */
  async start(): Promise<void> {
    const { engine } = this;
    if (!engine.site.syslog) return;
    const { SyslogListener } = await import('./syslog-listener.js');
    this.listener = new SyslogListener(engine.site.syslog, {
      timers: engine.timers,
      hear: (exception) => this.raise(exception),
      report: (trouble) => engine.reportPort('syslog', trouble),
    });
    await this.listener.start();
  }

  raise(exception: Exception): Row {
    const { row, news } = this.board.add(exception, this.engine.autofill.nowMs());
    if (this.stopped) return row;
    if (news) this.enter(lineOf(row), row);
    else this.repeats.set(row, (this.repeats.get(row) ?? 0) + 1);
    this.paced('change', () => this.publish());
    if (news && row.ringing) this.paced('severe', () => this.emit('severe'));
    if (!news) this.paced('repeats', () => this.writeRepeats());
    return row;
  }

  /** Ends the bleep and the pop-up, and returns how many were ringing. */
  silence(): number {
    const { ringing } = this;
    for (const row of ringing) row.ringing = false;
    this.publish(ringing.length > 0);
    return ringing.length;
  }

  /** Empties the list, and returns how many rows it had. */
  clear(tentative?: Tentative): number {
    const { rows, dropped } = this.board;
    const { length } = rows;
    tentative?.ifTakenBack(() => {
      this.board.restore(rows, dropped);
      this.publish(length > 0);
    });
    this.board.clear();
    this.writeRepeats();
    this.publish(length > 0);
    return length;
  }

  /** Stores what is new, in one write, and tells the screens. */
  publish(changed = false): void {
    const { store, logbook } = this.engine;
    if ((changed || this.unwritten.length > 0) && !logbook.closed) {
      store.write({ records: new Map([[RECORD, this.board.rows]]), log: this.unwritten });
    }
    this.unwritten = [];
    this.emit('change');
  }

  stop(): void {
    this.stopped = true;
    this.listener?.stop();
    for (const { cancel } of this.pauses.values()) cancel();
    this.writeRepeats();
  }

  private enter(text: string, row?: Row): void {
    const atMs = this.engine.autofill.nowMs();
    this.unwritten.push({ atMs, kind: 'exception', user: row?.by.user ?? '', port: row?.by.port ?? '', text });
  }

  private writeRepeats(): void {
    const repeats = [...this.repeats].sort(([a], [b]) => worstFirst(a, b));
    this.repeats.clear();
    for (const [row, count] of repeats.splice(0, MAX_REPEATS_NAMED)) this.enter(`${lineOf(row)} (${count} more)`, row);
    const others = repeats.reduce((sum, [, count]) => sum + count, 0);
    if (others > 0) this.enter(`${counted(others, 'repeat')} of ${counted(repeats.length, 'other exception')}`);
    this.publish();
  }

  /** Acts at once, and then at most once at the end of each pause. */
  private paced(name: keyof typeof PAUSE_MS, action: () => void): void {
    const current = this.pauses.get(name);
    if (current) {
      current.again = true;
      return;
    }
    const cancel = this.engine.timers.after(PAUSE_MS[name], () => {
      this.pauses.delete(name);
      if (pause.again) this.paced(name, action);
    });
    const pause = { cancel, again: false };
    this.pauses.set(name, pause);
    action();
  }
}
