/** A source that has started. It runs until its signal is aborted, or it has no more to give. */
export interface Source {
  /** Such as `UDP 127.0.0.1:10205`. */
  description: string;
  port?: number;
  /** Settles once it has let go of everything, and rejects if it failed. */
  ended: Promise<void>;
}

/**
 * For a source that is driven by events. `stopped` resolves when the signal is aborted, or rejects with the first
 * error of the work given to `guard`, which does no work after either.
 */
export function untilStopped(signal: AbortSignal): { stopped: Promise<void>; guard: (work: () => void) => void } {
  let failed = false;
  let fail: (error: unknown) => void = () => undefined;
  const stopped = new Promise<void>((resolve, reject) => {
    fail = reject;
    if (signal.aborted) resolve();
    else signal.addEventListener('abort', () => resolve(), { once: true });
  });
  function guard(work: () => void): void {
    try {
      if (!failed && !signal.aborted) work();
    } catch (error) {
      failed = true;
      fail(error);
    }
  }
  return { stopped, guard };
}

export function addressText(host: string, port: number): string {
  return host.includes(':') ? `[${host}]:${port}` : `${host}:${port}`;
}
