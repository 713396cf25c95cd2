import { describeError } from '../common/errors.js';

export interface Ending {
  reason: string;
  failed: boolean;
}

/**
 * Resolves when a signal or an uncaught error says that the process should end. The handlers stay in place,
 * so a second Ctrl-C cannot cut short the shutting of the valves.
 */
export function untilTold(
  signals: readonly NodeJS.Signals[] = ['SIGTERM', 'SIGINT', 'SIGQUIT', 'SIGHUP'],
): Promise<Ending> {
  return new Promise((resolve) => {
    for (const signal of signals) process.on(signal, () => resolve({ reason: signal, failed: false }));
    process.on('uncaughtException', (error) =>
      resolve({ reason: `internal error: ${describeError(error)}`, failed: true }),
    );
  });
}
