import type { Alarm } from '../../autofill/alarms/alarm.js';
import { causeOf } from '../../common/errors.js';
import { realTimers } from '../../common/timers.js';
import { SECOND_MS } from '../../common/units.js';
import type { Parts } from '../parts.js';
import { type Channel, Courier, type Delivery, ownWarning } from './channel.js';
import { Heartbeat } from './heartbeat.js';
import { mailChannel } from './mail.js';
import { makeBulletin } from './message.js';
import type { MetricsServer } from './metrics.js';
import { Outbox } from './outbox.js';
import { Memory } from './history.js';
import { Desk } from './scheduler.js';
import { webhookChannel } from './web.js';

const LAST_WORDS_MS = 3 * SECOND_MS;

export interface AlertStatus {
  channels: { name: string; waiting: number; trouble: string | null }[];
  /** There is news that waits for the next message. */
  gathering: boolean;
  metrics: { host: string; port: number; serving: boolean } | null;
}

/** All that the engine tells the world outside: mail, webhooks, the heartbeat and metrics. */
export class Alerts {
  private readonly outboxes: Outbox[] = [];
  private readonly courier: Courier | undefined;
  private readonly desk: Desk | undefined;
  private readonly heartbeat: Heartbeat | undefined;
  private metrics: MetricsServer | undefined;
  private metricsFailure: Alarm[] = [];
  private readonly unreadable: boolean = false;
  private stopping: Promise<void> | undefined;

  constructor(private readonly engine: Parts<'site' | 'timers' | 'keeper' | 'logbook' | 'autofill'>) {
    const { alerts: settings, directory } = engine.site;
    if (!settings) return;
    const courier = (this.courier = new Courier(engine.timers, settings.timeout_s));
    this.heartbeat = settings.heartbeat && new Heartbeat(engine, settings.heartbeat, courier);
    const channels: Channel[] = [
      ...(settings.mail ? [mailChannel(settings.mail, directory)] : []),
      ...settings.webhooks.map(({ name, url }, index) => webhookChannel(`webhook ${name ?? index + 1}`, url)),
    ];
    if (channels.length === 0) return;
    const memory = new Memory(engine);
    this.unreadable = memory.unreadable;
    const log = (text: string): void => engine.logbook.add('engine', text);
    this.outboxes = channels.map((channel) => new Outbox(channel, courier, memory, log));
    this.desk = new Desk(engine, settings, memory, (bulletin) => {
      for (const outbox of this.outboxes) outbox.add(bulletin);
      memory.save();
      for (const outbox of this.outboxes) void outbox.resume();
    });
    // 'change' follows every change of the alarms. It also follows ACK and the first report, as 'alarms' does not.
    engine.autofill.on('change', () => {
      if (!this.stopping) this.desk?.observe();
    });
  }

  /** Never rejects: fills come first. */
  async start(): Promise<void> {
    if (this.stopping) return;
    if (this.unreadable)
      this.engine.logbook.add('engine', 'The record of unsent alerts could not be read, and was begun anew');
    this.desk?.start();
    for (const outbox of this.outboxes) void outbox.resume();
    this.heartbeat?.start();
    await this.startMetrics().catch((error: unknown) => {
      this.metricsFailure = [
        ownWarning('metrics', `metrics are not served: ${causeOf(error)}`, ['a damaged installation']),
      ];
    });
  }

  /** Warnings about the alerts themselves. */
  alarms(): Alarm[] {
    const parts = [...this.outboxes, this.heartbeat, this.metrics];
    return [...parts.flatMap((part) => part?.alarms() ?? []), ...this.metricsFailure];
  }

  status(): AlertStatus {
    const { outboxes, heartbeat, desk } = this;
    const { metrics } = this.engine.site;
    const channels = [
      ...outboxes,
      ...(heartbeat ? [{ name: heartbeat.name, waiting: 0, trouble: heartbeat.trouble }] : []),
    ];
    return {
      channels: channels.map(({ name, waiting, trouble }) => ({ name, waiting, trouble: trouble ?? null })),
      gathering: desk?.gathering ?? false,
      metrics: metrics ? { ...metrics, serving: this.metrics?.server.listening ?? false } : null,
    };
  }

  /** Sends a test through every channel at once, whatever the limits. */
  async test(user: string): Promise<({ name: string } & Delivery)[]> {
    const { engine, outboxes, heartbeat } = this;
    if (!engine.site.alerts) return [];
    const bulletin = makeBulletin(engine, engine.site.alerts, 'test', [`This is a test, sent by ${user}.`]);
    const channels = [...outboxes, ...(heartbeat ? [heartbeat] : [])];
    return Promise.all(channels.map(async (channel) => ({ name: channel.name, ...(await channel.test(bulletin)) })));
  }

  /** Call it after the valves are shut and before the store closes. What cannot be sent in time waits for the next run. */
  stop(reason: string): Promise<void> {
    return (this.stopping ??= this.sayLastWords(reason));
  }

  private async sayLastWords(reason: string): Promise<void> {
    this.metrics?.stop();
    this.desk?.stop(reason);
    await new Promise<void>((resolve) => {
      // Nothing moves a virtual clock during a stop.
      const cancel = realTimers.after(LAST_WORDS_MS, resolve);
      void Promise.allSettled(this.outboxes.map((outbox) => outbox.resume()))
        .then(cancel)
        .then(resolve);
    });
    this.courier?.close();
    for (const part of [...this.outboxes, this.heartbeat]) part?.stop();
  }

  private async startMetrics(): Promise<void> {
    const { engine } = this;
    if (!engine.site.metrics) return;
    const [{ MetricsServer }, { gaugesOf }] = await Promise.all([import('./metrics.js'), import('./gauges.js')]);
    if (this.stopping) return;
    const waiting = (): number => this.outboxes.reduce((sum, outbox) => sum + outbox.waiting, 0);
    this.metrics = new MetricsServer(engine.site.metrics, engine.timers, () => gaugesOf(engine, waiting()));
    await this.metrics.start();
  }
}
