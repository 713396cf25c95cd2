import type { Timers } from '../../../common/timers.js';

export interface ServiceEnvironment {
  timers: Timers;
  /** The longest wait between two looks at a ring. */
  pollMs: number;
  /** For a failure that belongs to no call. It ends the service. */
  fail: (error: unknown) => void;
}

export interface Service<Status = unknown> {
  /** Undefined until it has been opened. */
  status: () => Status | undefined;
  /** May be called twice. */
  close: () => void | Promise<void>;
}
