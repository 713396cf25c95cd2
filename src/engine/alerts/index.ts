import type { Alarm } from '../../autofill/alarms/alarm.js';
import type { Engine } from '../engine.js';

/** All that the engine tells the world outside: mail, webhooks, the heartbeat and metrics. */
export class Alerts {
  constructor(readonly engine: Engine) {}

  start(): Promise<void> {
    return Promise.resolve();
  }

  alarms(): Alarm[] {
    return [];
  }

  stop(reason: string): Promise<void> {
    void reason;
    return Promise.resolve();
  }
}
