import type { Who } from '../../access/rate-limited-log.js';
import type { Timers } from '../../common/timers.js';
import { TokenBucket } from '../../common/token-bucket.js';
import { MINUTE_MS } from '../../common/units.js';
import { printable, shortened } from '../../common/words.js';
import { isSevere, SEVERITIES, type Severity } from './severity.js';

export interface Exception {
  severity: Severity;
  /** As the sender names itself, whereas `by` is how it really came. */
  source: string;
  text: string;
  by: Who;
}

export interface Row extends Exception {
  firstMs: number;
  lastMs: number;
  count: number;
  /** It stands for many different messages, and `text` is the latest. */
  flood: boolean;
  /** It is severe, and nobody has silenced it. */
  ringing: boolean;
}

const MAX_ROWS = 200;
const MAX_LENGTHS = { source: 60, text: 500 };
/** New rows, for each severity by itself, so that chatter cannot use up the room for what is severe. */
const NEW_ROWS = { eachSource: { burst: 20, perHour: 60 }, allSources: { burst: 60, perHour: 120 } };
/** What has been silenced rings again if it comes back after this long. */
const QUIET_MS = 10 * MINUTE_MS;
const MANY_SOURCES = 'many sources';

const keyOf = ({ severity, source, text }: Exception, flood: boolean): string =>
  flood ? `${severity}\n${source}` : `${severity}\n${source}\n${text}`;
const shapeOf = (text: string): string => text.replace(/\d+/g, '0');
const tidied = (text: string, longest: number): string => shortened(printable(text).trim(), longest);

/** The list of exceptions. A repeat is counted in its row, and a flood is folded into one. */
export class Board {
  /** How many rows have been pushed out since the list was cleared. */
  dropped = 0;
  /** In the order in which they were last heard of. */
  private readonly byKey: Map<string, Row>;
  private readonly eachSource: TokenBucket;
  private readonly allSources: TokenBucket;

  constructor(saved: readonly Row[], timers: Timers) {
    this.byKey = new Map(saved.map((row) => [keyOf(row, row.flood), { ...row }]));
    this.eachSource = new TokenBucket(NEW_ROWS.eachSource, timers);
    this.allSources = new TokenBucket(NEW_ROWS.allSources, timers);
  }

  /** Oldest first. */
  get rows(): Row[] {
    return [...this.byKey.values()];
  }

  /** It is `news` if it has a new row, or has come back after a quiet time. */
  add(heard: Exception, nowMs: number): { row: Row; news: boolean } {
    const text = tidied(heard.text, MAX_LENGTHS.text) || '(no text)';
    const { exception, flood } = this.placeFor(
      { ...heard, source: tidied(heard.source, MAX_LENGTHS.source), text },
      nowMs,
    );
    const key = keyOf(exception, flood);
    const known = this.byKey.get(key);
    const news = !known || Math.abs(nowMs - known.lastMs) >= QUIET_MS;
    const row = known ?? { ...exception, firstMs: nowMs, lastMs: nowMs, count: 0, flood, ringing: false };
    const ringing = row.ringing || (news && isSevere(row.severity));
    Object.assign(row, exception, { lastMs: nowMs, count: row.count + 1, ringing });
    this.byKey.delete(key);
    if (this.byKey.size >= MAX_ROWS) this.dropLeastPressing();
    this.byKey.set(key, row);
    return { row, news };
  }

  clear(): void {
    this.byKey.clear();
    this.dropped = 0;
  }

  /** Puts back rows that were cleared, behind any that have come since. */
  restore(rows: readonly Row[], dropped: number): void {
    const since = this.rows;
    this.byKey.clear();
    for (const row of [...rows, ...since].slice(-MAX_ROWS)) this.byKey.set(keyOf(row, row.flood), row);
    this.dropped += dropped;
  }

  private placeFor(exception: Exception, nowMs: number): { exception: Exception; flood: boolean } {
    if (this.byKey.has(keyOf(exception, false))) return { exception, flood: false };
    const { severity, source, text } = exception;
    const sourceKey = keyOf(exception, true);
    const flood = this.byKey.get(sourceKey);
    // More of the same does not count against the rate limit, which leaves room for a message that says something else.
    if (flood && nowMs - flood.lastMs < QUIET_MS && shapeOf(flood.text) === shapeOf(text))
      return { exception, flood: true };
    const spent = this.eachSource.left(sourceKey) < 1;
    if (spent && flood) return { exception, flood: true };
    if (this.allSources.take(severity)) return { exception, flood: !this.eachSource.take(sourceKey) };
    return { exception: { ...exception, source: MANY_SOURCES, text: `${source}: ${text}` }, flood: true };
  }

  /** A flood's row stays, or each of its messages would be news again. */
  private dropLeastPressing(): void {
    const rank = (row: Row): number =>
      row.flood && row.source === MANY_SOURCES ? -1 : SEVERITIES.indexOf(row.severity) + (row.ringing ? 0 : 8);
    const least = this.rows.reduce((worst, row) => (rank(row) > rank(worst) ? row : worst));
    this.byKey.delete(keyOf(least, least.flood));
    this.dropped++;
  }
}
