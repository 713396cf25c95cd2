import { every, type Timers } from '../common/timers.js';
import type { FillSettings } from './config/settings.js';
import type { ControllerReport } from './controller.js';
import type { Reply, Request } from './cycle/requests.js';
import type { Database } from './cycle/state.js';
import { type IoPlan, openDrive, type SimRequest, type Simulation } from './drive.js';

export interface ServiceOptions {
  settings: FillSettings;
  saved: Database;
  io: IoPlan;
  tickMs: number;
}

export type ToService = { id: number; request: Request | SimRequest | { to: 'stop'; reason?: string } };

export interface Answer {
  id: number;
  reply: Reply;
  /** After a stop: a line for each output that may still be on. */
  stuck?: string[];
}

export interface FromService extends ControllerReport {
  simulation: Simulation | undefined;
  /** Travels with the state that the request produced, so the engine can store that before it acknowledges. */
  answer: Answer | undefined;
}

/** Reports go out at least this often. The engine takes their absence as a hang. */
const REPORT_PERIOD_MS = 250;
const NO_REPLY: Reply = { done: [], refused: [] };

/** Runs the controller, and returns the function that takes its messages. */
export async function startService(
  { settings, saved, io, tickMs }: ServiceOptions,
  timers: Timers,
  post: (message: FromService) => void,
): Promise<(message: ToService) => void> {
  const drive = await openDrive(settings, saved, io, timers);
  const { controller } = drive;
  let reportedMs = 0;

  function report(answer?: Answer): void {
    reportedMs = timers.nowMs();
    post({ ...controller.report(), simulation: drive.simulation?.current(), answer });
  }

  const stopTicking = every(timers, tickMs, () => {
    drive.tick();
    if (controller.hasBacklog || timers.nowMs() - reportedMs >= REPORT_PERIOD_MS) report();
  });
  report();

  return ({ id, request }) => {
    if (request.to === 'stop') {
      stopTicking();
      void controller.stop(drive.now(), request.reason).then((stuck) => report({ id, reply: NO_REPLY, stuck }));
      return;
    }
    if (request.to === 'plant') drive.simulation?.obey(request);
    const [reply = NO_REPLY] = controller.tick(drive.now(), request.to === 'plant' ? [] : [request]);
    report({ id, reply });
  };
}
