import { Working } from './autofill/working.js';
import type { Menu, Tab } from './command.js';
import { DatabaseSettings } from './database/settings.js';
import type { Outcome } from './outcome.js';
import { Boxes } from './spectra/boxes.js';

/** What one login has chosen and opened. Commands change it, and the screen draws it. */
export class Workspace {
  tab: Tab = 'AUTOFILL';
  admin = false;
  loggedOut = false;
  readonly working = new Working();
  readonly boxes = new Boxes();
  readonly database = new DatabaseSettings();
  /** The last report on each tab. A tab without one shows its home display. */
  readonly shown = new Map<Tab, Outcome>();

  constructor(readonly hasScreen: boolean) {}

  get menu(): Menu {
    return this.tab === 'AUTOFILL' && this.admin ? 'ADMIN' : this.tab;
  }

  /** Goes to a tab's home display: the overview, the data boxes, the log. */
  goHome(tab: Tab): void {
    this.tab = tab;
    this.shown.delete(tab);
  }
}
