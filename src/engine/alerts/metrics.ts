import { once } from 'node:events';
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import type { Registry } from 'prom-client';
import type { Alarm } from '../../autofill/alarms/alarm.js';
import { causeOf } from '../../common/errors.js';
import type { Cancel, Timers } from '../../common/timers.js';
import { MINUTE_MS, SECOND_MS } from '../../common/units.js';
import type { MetricsSettings } from '../site/alerts.js';
import { ownWarning } from './channel.js';

const MAX_CONNECTIONS = 16;
const TIMEOUT_MS = 10 * SECOND_MS;

/** Serves /metrics to Prometheus. A port that cannot be had is tried again each minute. */
export class MetricsServer {
  readonly server: Server;
  private trouble: string | undefined;
  private cancelRetry: Cancel | undefined;
  private stopped = false;

  constructor(
    private readonly settings: MetricsSettings,
    private readonly timers: Timers,
    private readonly gauges: () => Registry,
  ) {
    const limits = { requestTimeout: TIMEOUT_MS, connectionsCheckingInterval: TIMEOUT_MS };
    this.server = createServer(limits, (request, reply) => {
      this.answer(request, reply).catch(() => reply.destroy());
    });
    this.server.maxConnections = MAX_CONNECTIONS;
    // A connection that cannot be accepted must not end the engine.
    this.server.setTimeout(TIMEOUT_MS).on('error', () => undefined);
  }

  alarms(): Alarm[] {
    if (this.trouble === undefined) return [];
    const text = `metrics are not served on ${this.settings.host} port ${this.settings.port}: ${this.trouble}`;
    return [ownWarning('metrics', text, ['another program on that port', 'the metrics table in site.toml'])];
  }

  async start(): Promise<void> {
    const listening = once(this.server.listen(this.settings.port, this.settings.host), 'listening');
    this.trouble = await listening.then(() => undefined, causeOf);
    if (this.stopped) this.stop();
    else if (this.trouble !== undefined) this.cancelRetry = this.timers.after(MINUTE_MS, () => void this.start());
  }

  stop(): void {
    this.stopped = true;
    this.cancelRetry?.();
    if (this.server.listening) this.server.close().closeAllConnections();
  }

  private async answer({ method, url = '' }: IncomingMessage, reply: ServerResponse): Promise<void> {
    if (url.split('?')[0] !== '/metrics') reply.writeHead(404).end('The metrics are at /metrics\n');
    else if (method !== 'GET' && method !== 'HEAD') reply.writeHead(405, { allow: 'GET, HEAD' }).end();
    else {
      const registry = this.gauges();
      const text = await registry.metrics();
      reply.writeHead(200, { 'content-type': registry.contentType }).end(text);
    }
  }
}
