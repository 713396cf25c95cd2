/** A source that has started. It runs until its signal is aborted, or it has no more to give. */
export interface Source {
  /** Such as `UDP 127.0.0.1:10205`. */
  description: string;
  port?: number;
  /** Settles once it has let go of everything, and rejects if it failed. */
  ended: Promise<void>;
}

export function untilAborted(signal: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    if (signal.aborted) resolve();
    else signal.addEventListener('abort', () => resolve(), { once: true });
  });
}

export function addressText(host: string, port: number): string {
  return host.includes(':') ? `[${host}]:${port}` : `${host}:${port}`;
}
