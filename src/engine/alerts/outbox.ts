import type { Alarm } from '../../autofill/alarms/alarm.js';
import type { Cancel } from '../../common/timers.js';
import { MINUTE_MS, SECOND_MS } from '../../common/units.js';
import { type Channel, type Courier, type Delivery, FAILURES_BEFORE_WARNING, ownWarning } from './channel.js';
import type { Bulletin, Memory, OutboxRecord } from './history.js';

const MOST_WAITING = 20;
const RETRY = { firstMs: 15 * SECOND_MS, longestMs: 10 * MINUTE_MS };

/** The messages that wait for one channel, which are tried until they go. */
export class Outbox {
  /** What was wrong with the last delivery. */
  trouble: string | undefined;
  private readonly record: OutboxRecord;
  private sending: Promise<void> | undefined;
  private cancelRetry: Cancel | undefined;
  private partly = false;

  constructor(
    private readonly channel: Channel,
    private readonly courier: Courier,
    private readonly memory: Memory,
    private readonly log: (text: string) => void,
  ) {
    this.record = memory.record.outboxes[channel.name] ??= { waiting: [], dropped: 0, failures: 0, retryMs: 0 };
  }

  get name(): string {
    return this.channel.name;
  }

  get waiting(): number {
    return this.record.waiting.length;
  }

  alarms(): Alarm[] {
    const { name, record } = this;
    const causes = ['ALERT, in ADMIN mode, gives the cause', 'network or server', 'the alerts table in site.toml'];
    if (this.partly) return [ownWarning(name, `alerts by ${name} do not reach everyone`, causes)];
    const failing = this.trouble !== undefined && record.failures >= FAILURES_BEFORE_WARNING;
    return failing ? [ownWarning(name, `alerts by ${name} cannot be delivered`, causes)] : [];
  }

  add(bulletin: Bulletin): void {
    const { record } = this;
    record.waiting.push(bulletin);
    record.dropped += record.waiting.splice(0, record.waiting.length - MOST_WAITING).length;
    record.retryMs = 0;
  }

  /** Sends what waits, now or when its retry is due. Resolves once nothing is on its way. */
  async resume(): Promise<void> {
    while (this.sending) await this.sending;
    this.cancelRetry?.();
    const latest = this.record.waiting.at(-1);
    if (!latest || this.courier.closed) return;
    const delayMs = this.record.retryMs - this.memory.nowMs();
    if (delayMs > 0) {
      this.cancelRetry = this.courier.timers.after(delayMs, () => this.retry());
      return;
    }
    this.sending = this.attempt(latest).finally(() => (this.sending = undefined));
    await this.resume();
  }

  /** A test is never queued, but if it goes, so can all that waits. */
  async test(latest: Bulletin): Promise<Delivery> {
    const letter = { latest, earlier: [], dropped: 0 };
    const delivery = await this.courier.deliver((signal) => this.channel.send(letter, signal));
    if (delivery.delivered && !this.courier.closed) {
      this.account(delivery);
      this.retry();
    }
    return delivery;
  }

  stop(): void {
    this.cancelRetry?.();
  }

  private retry(): void {
    this.record.retryMs = 0;
    void this.resume();
  }

  private async attempt(latest: Bulletin): Promise<void> {
    const { record, memory } = this;
    const letter = { latest, earlier: record.waiting.slice(0, -1), dropped: record.dropped };
    // It counts as failed until it succeeds, so that an engine which dies here each time still backs off.
    record.retryMs = memory.nowMs() + Math.min(RETRY.longestMs, RETRY.firstMs * 2 ** record.failures++);
    memory.save();
    const delivery = await this.courier.deliver((signal) => this.channel.send(letter, signal));
    if (this.courier.closed) return;
    if (delivery.delivered) {
      record.waiting.splice(0, record.waiting.indexOf(latest) + 1);
      record.dropped -= letter.dropped;
      record.failures = 0;
      memory.save();
    }
    this.account(delivery);
  }

  private account({ delivered, trouble }: Delivery): void {
    if (trouble !== this.trouble) this.log(`Alerts by ${this.name}: ${trouble ?? 'delivered again'}`);
    this.trouble = trouble;
    this.partly = delivered && trouble !== undefined;
  }
}
