// Who works with the database, and what they may do.
import type { DiskReserve } from '../../common/disk-reserve.js';
import type { Files } from './disk.js';
import type { LiveDirectory } from './live.js';
import { UndoSteps } from './undo-steps.js';

/** What one user's work carries from one operation to the next. */
export class Memory {
  /** The stamp that each file had when it was last read or written. */
  readonly seen = new Map<string, string | null>();
  /** For changes that are in memory alone, such as those of boxes. */
  readonly steps = new UndoSteps();
  /** Where undo steps went because the starting directory cannot be written. */
  readonly spareRoots = new Set<string>();
}

export interface Setting {
  /** Is told of each change to a live item before it is made, and throws to forbid it. */
  beforeLiveChange?: (action: string) => void;
  /** Throws if this user may not change a path. `withAll` is for a delete or a rename, which takes all that is under it. */
  checkRights?: (path: string, name: string, withAll: boolean) => void;
  /** What they write or rename is marked, so that it is never run with more rights. */
  marksFiles?: boolean;
  /** The room on a disk that is not for data. */
  reserve?: () => DiskReserve | undefined;
  /** Is called as a change begins, and gives what to call when it has been made or taken back. */
  whileChanging?: () => () => void;
  /** Is told of each step that has been made, by the number that `undo` takes. */
  afterStep?: (order: number) => void;
  files: Files;
  live: LiveDirectory | undefined;
  user: string;
  memory: Memory;
  /** The current directory. */
  directory: string;
}
