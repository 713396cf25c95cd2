import { describeError } from '../common/errors.js';
import { outputEnded } from './output.js';

export interface Ending {
  reason: string;
  failed: boolean;
}

/**
 * Resolves when a signal or an uncaught error says that the process should end. The handlers stay in place,
 * so a second Ctrl-C cannot cut short the shutting of the valves. With `onError`, an error ends nothing.
 */
export function untilSignalled(
  signals: readonly NodeJS.Signals[],
  onError?: (error: unknown) => void,
): Promise<Ending> {
  return new Promise((resolve) => {
    for (const signal of signals) process.on(signal, () => resolve({ reason: signal, failed: false }));
    const fail = (error: unknown): void => resolve({ reason: `internal error: ${describeError(error)}`, failed: true });
    process.on('uncaughtException', onError ?? fail);
  });
}

/** For all but the engine, a hang-up and the end of the output are reasons to stop too. */
export function untilStopSignal(): Promise<Ending> {
  const unread = new Promise<Ending>((resolve) => {
    outputEnded.addEventListener('abort', () => resolve({ reason: 'the end of its output', failed: false }));
  });
  return Promise.race([untilSignalled(['SIGTERM', 'SIGINT', 'SIGQUIT', 'SIGHUP']), unread]);
}
