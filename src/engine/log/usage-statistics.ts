import type { Cancel } from '../../common/timers.js';
import { MINUTE_MS } from '../../common/units.js';
import type { Parts } from '../parts.js';

export type Mode = 'novice' | 'expert';

export interface CommandUse {
  name: string;
  runs: number;
  /** Of the runs, those that scripts, macros and timers gave. */
  scripted: number;
  failures: number;
  options: [option: string, count: number][];
  errors: [message: string, count: number][];
}

interface Usage {
  sinceMs: number;
  commands: CommandUse[];
}

const [USAGE, NOVICES] = ['usage', 'novices'];
const SAVE_AFTER_MS = 5 * MINUTE_MS;
/** Scripts can define commands, and make errors, without end. */
const MAX = { commands: 500, options: 30, errors: 8 };
const OTHERS = '(others)';

function tally(counts: [string, number][], key: string, most: number): void {
  const find = (wanted: string): [string, number] | undefined => counts.find(([each]) => each === wanted);
  const name = counts.length < most || find(key) ? key : OTHERS;
  const entry = find(name);
  if (entry) entry[1]++;
  else counts.push([name, 1]);
}

/** What the store remembers of how egam is used: each user's mode, and counts that name no user. */
export class UsageStatistics {
  private readonly commands: Map<string, CommandUse>;
  private firstMs: number | undefined;
  private cancelSave: Cancel | undefined;

  constructor(private readonly engine: Parts<'timers' | 'store' | 'logbook' | 'autofill'>) {
    const saved = engine.store.records.get(USAGE) as Usage | undefined;
    this.commands = new Map(saved?.commands.map((use) => [use.name, use]));
    this.firstMs = saved?.sinceMs;
  }

  get usage(): Usage {
    return {
      sinceMs: this.firstMs ?? this.engine.autofill.nowMs(),
      commands: structuredClone([...this.commands.values()]),
    };
  }

  modeOf(user: string): Mode {
    return this.novices.includes(user) ? 'novice' : 'expert';
  }

  setMode(user: string, mode: Mode): void {
    if (mode === this.modeOf(user) || this.engine.logbook.closed) return;
    const novices = mode === 'novice' ? [...this.novices, user] : this.novices.filter((each) => each !== user);
    this.engine.store.write({ records: new Map([[NOVICES, novices]]) });
  }

  /** Counts in memory, as a held key runs many commands a second. */
  count(command: string, { options, error, scripted }: { options: string[]; error?: string; scripted: boolean }): void {
    const { commands, engine } = this;
    if (engine.autofill.stopping) return;
    const name = commands.size < MAX.commands || commands.has(command) ? command : OTHERS;
    const use = commands.get(name) ?? { name, runs: 0, scripted: 0, failures: 0, options: [], errors: [] };
    commands.set(name, use);
    use.runs++;
    if (scripted) use.scripted++;
    for (const option of options) tally(use.options, option, MAX.options);
    if (error !== undefined) {
      use.failures++;
      tally(use.errors, error, MAX.errors);
    }
    this.firstMs ??= engine.autofill.nowMs();
    this.cancelSave ??= engine.timers.after(SAVE_AFTER_MS, () => this.save());
  }

  save(): void {
    if (!this.cancelSave) return;
    this.cancelSave();
    this.cancelSave = undefined;
    this.engine.store.write({ records: new Map([[USAGE, this.usage]]) });
  }

  private get novices(): string[] {
    return (this.engine.store.records.get(NOVICES) as string[] | undefined) ?? [];
  }
}
