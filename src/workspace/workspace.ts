import { EventEmitter } from 'node:events';
import { Working } from './working-detector.js';
import type { Command, Menu, Tab } from '../commands/core/command.js';
import type { Context } from '../commands/core/context.js';
import { DatabaseSettings } from './database/settings.js';
import type { Deed } from '../syntax/command-run.js';
import type { Outcome } from '../syntax/outcome.js';
import { Boxes } from '../commands/spectra/boxes.js';

interface WorkspaceEvents {
  deed: [Deed, Context];
  /** Something to tell the user that is not the answer to a command, such as the failure of a timer. */
  news: [text: string, tone: 'plain' | 'error'];
  /** The screen is out of date, though no key was pressed. */
  changed: [];
  /** Ctrl-C was pressed. */
  interrupt: [];
  /** The login has ended, and whatever still runs for it must stop. */
  closed: [];
}

/** What one login has chosen and opened. Commands change it, and the screen draws it. */
export class Workspace extends EventEmitter<WorkspaceEvents> {
  tab: Tab = 'AUTOFILL';
  admin = false;
  loggedOut = false;
  readonly working = new Working();
  readonly boxes = new Boxes();
  readonly database = new DatabaseSettings();
  /** The last report on each tab. A tab without one shows its home display. */
  readonly shown = new Map<Tab, Outcome>();

  /** Commands that scripts have defined, by name. */
  readonly defined = new Map<string, Command>();
  /** The command line for each key that the user has bound. */
  readonly boundKeys = new Map<string, string>();
  /** What a script prompt shows in place of the user's name, while there is one. */
  scriptPrompt: string | undefined;
  private readonly parts = new Map<unknown, unknown>();

  constructor(readonly hasScreen: boolean) {
    super();
    this.setMaxListeners(0);
  }

  /** This login's one instance of a class, made when it is first wanted. */
  part<T>(Part: new (workspace: Workspace) => T): T {
    if (!this.parts.has(Part)) this.parts.set(Part, new Part(this));
    return this.parts.get(Part) as T;
  }

  get menu(): Menu {
    return this.tab === 'AUTOFILL' && this.admin ? 'ADMIN' : this.tab;
  }

  /** Goes to a tab's home display: the overview, the data boxes, the log. */
  goHome(tab: Tab): void {
    this.tab = tab;
    this.shown.delete(tab);
  }
}
