import type { Caller } from '../access/caller.js';
import { printable } from '../common/words.js';
import type { LogEntry, LogKind } from './store/batch.js';
import type { Keeper } from './store/keeper.js';

export class Logbook {
  /** The switch enableLog. What people do is recorded even when it is off. */
  messagesEnabled = true;

  constructor(
    private readonly keeper: Keeper,
    private readonly nowMs: () => number,
  ) {}

  add(kind: LogKind, text: string, by?: Pick<Caller, 'user' | 'port'>): void {
    if (!by && !this.messagesEnabled) return;
    const entry = {
      atMs: this.nowMs(),
      kind,
      user: printable(by?.user ?? ''),
      port: by?.port ?? '',
      text: printable(text),
    };
    this.keeper.write({ log: [entry] });
  }

  /** Newest first. */
  latest(count: number): LogEntry[] {
    return this.keeper.log(count);
  }
}
