import { type Caller, Group } from '../../src/access/caller.js';
import { beginLogin } from '../../src/commands/scripts/command-line.js';
import { describeError } from '../../src/common/errors.js';
import { type Cancel, every } from '../../src/common/timers.js';
import { printable } from '../../src/common/words.js';
import { Workspace } from '../../src/workspace/workspace.js';
import { type Key, KeyDecoder } from '../terminal/keys.js';
import { ConsoleScene } from './console.js';
import { LineMode } from './line-mode.js';
import { LoginScene } from './login.js';
import { fullScreen, type Presenter } from './presenter.js';
import { RemoteScene } from './remote.js';
import type { PortServices, Scene } from './scene.js';
import { watchEngine } from './watch.js';

export interface PortOptions extends Pick<PortServices, 'terminal' | 'engine' | 'files' | 'timers'> {
  /** Someone who needs no login window. QUIT then closes the terminal. */
  caller?: Caller;
  /** What that caller has open already. */
  workspace?: Workspace;
  /** Lines for the login window. */
  welcome?: readonly string[];
}

const LEAVING = { checkMs: 20, checks: 100 };

/** Everything on one terminal, from the first byte to the last: the login window and each login's console in turn. */
export class PortScreen {
  scene: Scene | undefined;
  private readonly portServices: PortServices;
  /** Absent while a remote shell has the terminal, and after the end. */
  private presenter: Presenter | undefined;
  private logOut: (() => void) | undefined;
  private stopLeaving: Cancel | undefined;

  constructor(private readonly options: PortOptions) {
    const { terminal, engine, files, timers, caller } = options;
    this.portServices = {
      guard: this.guard,
      terminal,
      engine,
      files,
      timers,
      refresh: () => this.presenter?.refresh(),
      print: (draw) => this.presenter?.print(draw),
    };
    const decoder = new KeyDecoder(timers, (key) => this.guard(() => this.key(key)));
    const unwatch = engine && watchEngine(engine, terminal, timers, () => this.presenter);
    terminal.occupied = () => this.keepsKeysForLater;
    terminal.on('data', (bytes) => this.presenter && decoder.feed(bytes));
    terminal.on('resize', () => this.presenter?.repaint());
    terminal.on('end', () => this.leave());
    terminal.on('closing', () => this.withdraw());
    terminal.on('close', () => {
      this.withdraw();
      decoder.dispose();
      this.scene?.dispose();
      for (const undo of [unwatch, this.logOut, this.stopLeaving]) undo?.();
    });
    this.guard(() => {
      this.present();
      if (caller) this.logIn(caller);
      else this.showLoginWindow('');
    });
  }

  private get keepsKeysForLater(): boolean {
    const { scene } = this;
    return scene instanceof ConsoleScene ? scene.runner.holdsPrompt : scene instanceof LoginScene && scene.busy;
  }

  /** A fault in one screen costs that terminal, and never the engine. */
  private readonly guard = <T>(work: () => T): T | undefined => {
    try {
      return work();
    } catch (error) {
      this.options.engine?.logbook.add(
        'engine',
        `The screen on ${this.options.terminal.port.name} failed: ${describeError(error)}`,
      );
      this.closeSaying(`The screen failed: ${describeError(error)}`);
      return undefined;
    }
  };

  private key(key: Key): void {
    const { presenter, scene } = this;
    if (!presenter || presenter.intercepts(key)) return;
    if (this.options.terminal.abilities.xonXoff && (key.name === 'C-s' || key.name === 'C-q'))
      presenter.hold(key.name === 'C-s');
    else if (key.name === 'C-l') presenter.repaint();
    else scene?.key(key);
  }

  private present(): void {
    const { terminal, timers } = this.options;
    const options = { terminal, timers, guard: this.guard, scene: () => this.scene };
    this.presenter ??= terminal.abilities.kind === 'dumb' ? new LineMode(options) : fullScreen(options);
  }

  private withdraw(): void {
    const { presenter } = this;
    this.presenter = undefined;
    presenter?.leave();
  }

  /** Closes the terminal once the commands that were typed have run, and its last answer has come or is overdue. */
  private leave(): void {
    let checks = LEAVING.checks;
    const check = (): void => {
      if (!this.scene?.busy && (!this.presenter?.unsettled || checks-- <= 0)) this.options.terminal.close();
    };
    this.stopLeaving ??= every(this.options.timers, LEAVING.checkMs, check);
    check();
  }

  private closeSaying(text: string): void {
    this.withdraw();
    if (text !== '') this.options.terminal.write(`${printable(text)}\r\n`);
    this.options.terminal.close();
  }

  private showLoginWindow(refusal: string): void {
    const { engine, welcome = [] } = this.options;
    if (!engine) throw new Error('A login window needs an engine');
    const onLogin = (caller: Caller, typedAhead: Key[]): void =>
      this.guard(() => {
        if (this.options.terminal.closed) return;
        this.logIn(caller);
        for (const key of typedAhead) this.scene?.key(key);
      });
    this.show(new LoginScene(this.portServices, engine, { welcome, refusal, onLogin, onLeave: () => this.leave() }));
  }

  private logIn(caller: Caller): void {
    const { engine, workspace = new Workspace(true) } = this.options;
    const remote = engine?.site.remote_login;
    this.logOut = engine?.logins.admit(caller);
    const onEnd = (trouble: string): void => this.endLogin(trouble);
    if (caller.group !== Group.remote)
      this.showConsole(new ConsoleScene(this.portServices, { caller, workspace }, () => onEnd('')));
    else if (!remote) onEnd('This site has no host for remote login.');
    else if (!caller.console) onEnd('Remote login is allowed only from a console.');
    else this.show(new RemoteScene(this.portServices, { caller, remote, onTakeOver: () => this.withdraw(), onEnd }));
  }

  private showConsole(scene: ConsoleScene): void {
    this.show(scene);
    const first = beginLogin(scene.runner.context);
    if (first !== undefined) scene.runner.submit(first);
  }

  private endLogin(trouble: string): void {
    const { terminal, caller } = this.options;
    this.logOut?.();
    if (terminal.closed) return;
    if (!caller) {
      this.present();
      this.showLoginWindow(trouble);
    } else if (this.scene instanceof ConsoleScene) {
      this.show(undefined);
      this.leave();
    } else {
      this.closeSaying(trouble);
    }
  }

  private show(scene: Scene | undefined): void {
    this.scene?.dispose();
    this.scene = scene;
    this.presenter?.refresh();
  }
}
