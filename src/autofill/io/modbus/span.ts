import { at, groupBy } from '../../../common/collections.js';
import { SECOND_MS } from '../../../common/units.js';
import type { Table } from '../../config/card-kinds.js';
import { type Point, runsOf } from './layout.js';
import { Trouble } from './transport.js';

/** The protocol's limits for one read. */
const MAX_READ: Readonly<Record<Table, number>> = { registers: 125, coils: 2000, inputs: 2000 };
/** Reading across a few unused addresses is quicker than a second request. */
const MAX_GAP_WIDTH = 16;
/** A little longer than it takes to lose a whole module, so that the cards of a dead one go in one alarm. */
const LOST_AFTER_MS = 2.4 * SECOND_MS;
const UNTRIED = new Trouble('silence', 'no reply yet');

/** The channels of one card that one request reads, with their latest values. */
export class Span {
  readonly table: Table;
  readonly first: number;
  readonly count: number;
  dueMs = 0;
  /** Why its channels do not work. */
  lost: Trouble | undefined = UNTRIED;
  /** When the last read that succeeded was asked for. */
  takenMs = -Infinity;
  private values: readonly number[] | undefined;

  constructor(readonly points: readonly Point[]) {
    ({ table: this.table, address: this.first } = at(points, 0));
    this.count = at(points, points.length - 1).address - this.first + 1;
  }

  get tried(): boolean {
    return this.lost !== UNTRIED;
  }

  value({ address }: Point, freshSinceMs: number): number | null {
    return this.takenMs < freshSinceMs ? null : (this.values?.[address - this.first] ?? null);
  }

  take(values: readonly number[], askedMs: number): void {
    [this.values, this.takenMs, this.lost] = [values, askedMs, undefined];
  }

  drop(): void {
    this.values = undefined;
  }

  miss(trouble: Trouble, nowMs: number): void {
    this.drop();
    if (this.lost || nowMs - this.takenMs >= LOST_AFTER_MS) this.lose(trouble);
  }

  /** The first cause stands while the status does, as each new wording would be a new alarm. */
  lose(trouble: Trouble): void {
    this.drop();
    if (!this.lost || !this.tried || statusOf(this.lost) !== statusOf(trouble)) this.lost = trouble;
  }

  /** For a module that has no addresses between those in use. */
  withoutGaps(): Span[] {
    return runsOf(this.points, this.count).map((run) => {
      const { lost, takenMs } = this;
      return Object.assign(new Span(run), { lost, takenMs });
    });
  }
}

export function statusOf({ kind }: Trouble): 'NOT PRESENT' | 'FAILED' {
  return kind === 'silence' ? 'NOT PRESENT' : 'FAILED';
}

export function spansOf(points: readonly Point[]): Span[] {
  return [...groupBy(points, ({ card, table }) => `${card.address} ${table}`).values()]
    .flatMap((group) => runsOf(group, MAX_READ[at(group, 0).table], MAX_GAP_WIDTH))
    .map((run) => new Span(run));
}
