import type { Timers } from '../../common/timers.js';
import type { Intake } from '../intake.js';
import type { FileSettings } from '../settings.js';

/** How a source of files stands just now. */
export interface SourceState {
  description: string;
  /** Why a file cannot be read. It waits, and is tried again. */
  trouble?: string | undefined;
  /** A sentence about all the damage so far. */
  damage?: string | undefined;
  /** It goes up while old data is read as fast as it can be sorted, which says nothing of the experiment's rate. */
  backlog?: number | undefined;
}

export interface FileOutlet {
  signal: AbortSignal;
  /** Whether a stream's readers are ready for another block, if that can be known. */
  hasRoom?: ((stream: number) => boolean) | undefined;
}

export interface ListSource {
  /** Whether it has found a list-mode file. */
  readonly hasBegun: boolean;
  readonly ended: Promise<void>;
  state(): SourceState;
}

/** The readers of list-mode files belong to the sort, so whoever starts a spy hands them in. */
export interface ListReading {
  timers: Timers;
  follow: (settings: FileSettings, intake: Intake, outlet: FileOutlet) => ListSource;
}

/** A source that has started. It runs until its signal is aborted, or it has no more to give. */
export interface Source {
  /** Such as `UDP 127.0.0.1:10205`. */
  description: string;
  port?: number;
  state?: () => SourceState;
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
