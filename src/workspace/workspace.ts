import { EventEmitter } from 'node:events';
import type { FileAccess } from '../access/files.js';
import { Snapshot } from '../common/snapshot.js';
import { realTimers } from '../common/timers.js';
import { JobList } from '../engine/job-list.js';
import { SiteState } from '../engine/site-state.js';
import { Tutor } from '../help/tutorial/tutor.js';
import type { ScriptContext, ScriptLogin } from '../scripting/context.js';
import type { KeyRecorder } from '../scripting/key-recorder.js';
import { MacroRecorder } from '../scripting/macro-recorder.js';
import { Shell } from '../scripting/shell.js';
import type { LoginEvents } from '../syntax/command-run.js';
import type { Menu, RunnableCommand, Tab } from '../syntax/command.js';
import type { Outcome } from '../syntax/outcome.js';
import type { Memory as CalculatorMemory } from '../vectors/language/memory.js';
import { Boxes } from './boxes/boxes.js';
import { DatabaseSettings } from './database/settings.js';
import { Editor } from './figure-editor/state.js';
import { FitState } from './fits/state.js';
import type { Given } from './given.js';
import { LogState } from './log/state.js';
import { Panels } from './panels/panels.js';
import { RedoSteps } from './redo-steps.js';
import { Working } from './working-detector.js';

/** What the functions of this folder need of a command's context. */
export interface LoginContext extends ScriptContext {
  workspace: Workspace;
  /** Set for each command that runs. */
  given?: Given;
  /** The buttons that a macro has kept for the dialogs of this command, in order. Each is taken off as it is used. */
  buttons?: number[];
}

/** A command that a script has defined. `release` lets that script end. */
interface DefinedCommand {
  command: RunnableCommand<LoginContext>;
  release: () => void;
}

/** All that one login has chosen and opened. Commands change it, and the screen draws it. */
export class Workspace extends EventEmitter<LoginEvents> implements ScriptLogin {
  tab: Tab = 'AUTOFILL';
  admin = false;
  loggedOut = false;
  laterFiles: FileAccess | undefined;
  /** Whether new spectra and fits go into boxes. With no screen, USEBOXES asks for that. */
  usesBoxes: boolean;
  /** The last report on each tab. A tab without one shows its home display. */
  readonly shown = new Map<Tab, Outcome>();

  readonly working = new Working();
  readonly boxes = new Boxes();
  readonly database = new DatabaseSettings();
  readonly fits = new FitState();
  readonly figureEditor = new Editor();
  readonly redoSteps = new RedoSteps<LoginContext>();
  readonly panels = new Panels(this);
  readonly log = new LogState();
  /** Each calculation waits for the one before, and starts from the memory that it left. */
  readonly calculator: { memory?: CalculatorMemory; latest: Promise<unknown> } = { latest: Promise.resolve() };

  /** For each tab, the displays from which the help page on it was reached. Undefined is the tab's home display. */
  readonly helpHistory = new Map<Tab, (Outcome | undefined)[]>();
  readonly tutor = new Tutor(this);

  /** The scripts and timers that end with the login. */
  readonly jobs = new JobList();
  readonly shell = new Shell(this);
  readonly macroRecorder = new MacroRecorder(this, this.boxes);
  keyRecorder: KeyRecorder | undefined;
  readonly defined = new Map<string, DefinedCommand>();
  /** The command line for each key that the user has bound. */
  readonly boundKeys = new Map<string, string>();

  /** Stands in for the engine's when no site is open. Use `siteStateOf`. */
  readonly ownSite = new SiteState(realTimers);

  constructor(readonly hasScreen: boolean) {
    super();
    this.usesBoxes = hasScreen;
    this.setMaxListeners(0);
    this.on('interrupt', () => this.jobs.interruptAll());
    this.on('commandRan', (run) => this.tutor.check(run));
    this.on('closed', () => {
      this.jobs.stopAll();
      this.tutor.stop();
    });
  }

  get menu(): Menu {
    return this.tab === 'AUTOFILL' && this.admin ? 'ADMIN' : this.tab;
  }

  /** All that a key can change. What is left out goes on by itself, is shared with others, or follows the files. */
  snapshot(...others: object[]): Snapshot {
    const { jobs, shell, keyRecorder, panels, ownSite, tutor } = this;
    const listeners: unknown = Reflect.get(this, '_events');
    return new Snapshot(
      [this, ...others],
      [jobs, shell, keyRecorder, panels, ownSite, tutor, listeners, this.database.memory.seen],
    );
  }

  /** Goes to a tab's home display: the overview, the data boxes, the log. */
  goHome(tab: Tab): void {
    this.tab = tab;
    this.shown.delete(tab);
  }
}
