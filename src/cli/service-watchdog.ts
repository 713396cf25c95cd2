// Tells systemd that the engine has started, and that the fill controller is still stepping.
import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { alarmAbout } from '../autofill/alarms/alarm.js';
import { causeOf, errorCode } from '../common/errors.js';
import { type Cancel, every } from '../common/timers.js';
import { SECOND_MS } from '../common/units.js';
import type { Engine } from '../engine/engine.js';
import { printError } from './output.js';
import { startedBySystemd } from './service.js';

/** Enough for a few to be missed while a failed controller is being replaced. */
const FEEDS_IN_A_TIMEOUT = 8;
const LONGEST_PERIOD_MS = 15 * SECOND_MS;
/** systemd-notify itself waits up to 5 s for its message to be taken. */
const NOTIFY_WITHIN_MS = 10 * SECOND_MS;

export const WATCHDOG_SIGNAL = 'SIGABRT';

/** Undefined when there is no watchdog. */
export function watchdogTimeoutMs(): number | undefined {
  const timeoutMs = Number(process.env.WATCHDOG_USEC) / 1000;
  return timeoutMs > 0 ? timeoutMs : undefined;
}

/** The warning is stored, so that the engine that comes next shows it and sends it. */
export function noteWatchdogRestart({ notices }: Engine): void {
  const text = "systemd's watchdog was not fed, so systemd restarted the engine";
  const causes = ['the log, for a controller that failed', 'NotifyAccess=all in the unit', 'journalctl. Then give ACK'];
  notices.add(alarmAbout('INTERNAL', 'watchdog', 'WARNING', text, causes));
}

/** Node cannot send to a Unix datagram socket. Resolves to what went wrong, if anything did. */
async function notify(...assignments: string[]): Promise<string | undefined> {
  if (!startedBySystemd())
    return 'its watchdog is meant for another process, so let ExecStart run egam itself; fills go on';
  try {
    await promisify(execFile)('systemd-notify', assignments, { timeout: NOTIFY_WITHIN_MS, killSignal: 'SIGKILL' });
    return undefined;
  } catch (error) {
    const { killed, stderr } = error as { killed?: boolean; stderr?: string };
    const cause = killed ? 'timed out' : errorCode(error) || !stderr ? causeOf(error) : causeOf(stderr.trim());
    return `systemd-notify failed (${cause.trim()}), so the service is not watched; fills go on`;
  }
}

/** Call it once the engine has started. A failure is a warning for as long as it lasts, and never stops anything. */
export function feedServiceWatchdog(engine: Engine): Cancel {
  const timeoutMs = watchdogTimeoutMs();
  if (process.env.NOTIFY_SOCKET === undefined || (timeoutMs === undefined && !startedBySystemd()))
    return () => undefined;
  const { autofill, timers } = engine;
  let lastState: object | undefined;
  let controllerFailed = false;
  let sending = false;
  let trouble: string | undefined;

  // DOWN alone would not do: it is also the state with a silent module, which no restart mends.
  const watchController = (): void => {
    controllerFailed ||= autofill.board.alarms.some(({ kind }) => kind === 'CONTROLLER');
  };

  async function feed(): Promise<void> {
    if (sending || autofill.stopping) return;
    watchController();
    // Each report of the controller follows a step, and brings a new state.
    const stepping = autofill.state !== lastState && !controllerFailed;
    [lastState, controllerFailed, sending] = [autofill.state, false, true];
    // READY starts the watchdog. It is repeated, as nothing says for certain that an earlier one was heard.
    const failure = await notify('READY=1', ...(stepping && timeoutMs !== undefined ? ['WATCHDOG=1'] : []));
    sending = false;
    report(failure);
  }

  function report(failure: string | undefined): void {
    if (failure === trouble || autofill.stopping) return;
    trouble = failure;
    if (failure !== undefined) printError(`systemd: ${failure}`);
    engine.reportPort('systemd', failure);
    autofill.review();
  }

  autofill.on('alarms', watchController);
  void feed();
  const periodMs = Math.min((timeoutMs ?? Infinity) / FEEDS_IN_A_TIMEOUT, LONGEST_PERIOD_MS);
  return every(timers, periodMs, () => void feed());
}
