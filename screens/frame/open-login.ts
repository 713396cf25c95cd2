import type { Caller } from '../../src/access/caller.js';
import type { Keepable } from '../../src/access/kept-logins.js';
import type { Presence } from '../../src/access/logins.js';
import { findCommand, namesCommand } from '../../src/commands/core/lookup.js';
import { beginLogin } from '../../src/commands/scripts/command-line.js';
import type { Cancel } from '../../src/common/timers.js';
import { localTime } from '../../src/engine/status/autofill.js';
import { leaveClosedModes, moveToPort } from '../../src/workspace/moving.js';
import type { Workspace } from '../../src/workspace/workspace.js';
import type { Key } from '../terminal/keys.js';
import { toMinute } from '../text/times.js';
import { ConsoleScene } from './console.js';
import type { PortServices } from './scene.js';

/** The port that has a login just now. */
export interface LoginPort {
  services: PortServices;
  key: (key: Key) => void;
  lock: () => void;
  changePassword: () => void;
  regrouped: () => void;
  /** `why` is empty after QUIT. */
  loggedOut: (why: string) => void;
  dropIfSilent: () => void;
}

const MAX_NEWS = 3;
const MAX_LINE_LENGTH = 60;

/** One user's console from login to QUIT. It outlives a link that drops, and can move from one port to another. */
export class OpenLogin implements Keepable {
  /** Every command and script of the login shares this object, so that all have the rights of the present port. */
  readonly caller: Caller;
  readonly scene: ConsoleScene;
  /** It has outlived a link before, and so is meant to last. */
  wasKept = false;
  private state: 'shown' | 'locked' | 'kept' | 'ended' = 'shown';
  private presence: Presence | undefined;
  /** What has happened while the user could not see it. */
  private news: string[] = [];
  private readonly unfollow: Cancel | undefined;
  private readonly hear: (text: string, from: object | undefined) => void;

  constructor(
    private port: LoginPort,
    caller: Caller,
    workspace: Workspace,
  ) {
    this.caller = { ...caller };
    this.admit('logged in');
    const now = (): PortServices => this.port.services;
    const hasEnded = (): boolean => this.state === 'ended';
    const services: PortServices = {
      ...port.services,
      get terminal() {
        return now().terminal;
      },
      guard: (work) => now().guard(work),
      refresh: () => this.state === 'shown' && now().refresh(),
      print: (draw) => this.state === 'shown' && now().print(draw),
    };
    const terminal = {
      get abilities() {
        return now().terminal.abilities;
      },
      get size() {
        return now().terminal.size;
      },
      get closed() {
        return hasEnded();
      },
    };
    this.scene = new ConsoleScene(
      services,
      { caller: this.caller, workspace, terminal },
      {
        ended: (line, words) => this.commandEnded(line, words),
        loggedOut: () => (this.state === 'kept' ? this.endWhileKept('a script gave QUIT') : this.port.loggedOut('')),
        passKey: (key) => (this.state === 'locked' ? this.port.key(key) : this.scene.key(key)),
      },
    );
    workspace.on('lock', () => this.state === 'shown' && this.port.lock());
    workspace.on('password', () => this.state === 'shown' && this.port.changePassword());
    workspace.on('news', (text) => this.state !== 'shown' && this.addNews(text));
    this.hear = (text, from) => from !== workspace && now().guard(() => workspace.emit('news', text, 'plain'));
    port.services.engine?.siteState.news.on('said', this.hear);
    this.unfollow = port.services.engine?.accountWatch.follow({
      caller: this.caller,
      regrouped: () => this.regrouped(),
      end: (why) => this.accountEnded(why),
    });
  }

  get isLocked(): boolean {
    return this.state === 'locked';
  }

  /** Runs what the user's logins start with. */
  begin(): void {
    const first = beginLogin(this.scene.runner.context);
    if (first !== undefined) this.scene.runner.submit(first);
  }

  lock(): void {
    this.leaveFor('locked');
    if (this.presence) this.presence.locked = true;
  }

  unlock(): void {
    if (this.presence) this.presence.locked = false;
    this.scene.runner.context.workspace.keyRecorder?.add('unlock');
    this.comeBack([]);
  }

  /** As under a lock, no key reaches the console or a recording until the function that this returns is called. */
  standAside(): (news: string) => void {
    this.leaveFor('locked');
    return (news) => this.comeBack([news]);
  }

  /** The login has lost its terminal. It ends unless the site keeps it. */
  keep(how: string): void {
    const { engine } = this.port.services;
    const { notice, runner } = this.scene;
    if (runner.context.workspace.loggedOut || !engine?.keptLogins.keep(this)) {
      this.end();
      return;
    }
    // A link is dead for a while before anyone knows, so the last message may never have been seen.
    if (this.state === 'shown' && notice?.text && notice.tone !== 'progress' && !notice.applies && !notice.renew)
      this.addNews(notice.text);
    this.dismiss(`${how}; the login is kept for ${engine.site.logins.keep_min} min`);
    this.leaveFor('kept');
    this.wasKept = true;
  }

  takeUp(port: LoginPort, caller: Caller): void {
    const { context } = this.scene.runner;
    const from = this.caller.port;
    this.port = port;
    Object.assign(this.caller, caller);
    const isInReach = moveToPort(context, port.services.files);
    context.files = context.workspace.laterFiles ?? context.files;
    this.admit(`logged in, and took up the login from ${from}`);
    const directory = isInReach ? '' : ' This port reaches only the data directory, so you are there now.';
    this.comeBack([`This is the login that you had on ${from}. QUIT ends it.${directory}`]);
  }

  end(): void {
    if (this.state === 'ended') return;
    this.state = 'ended';
    this.unfollow?.();
    this.dismiss('logged out');
    this.port.services.engine?.siteState.news.off('said', this.hear);
    this.scene.dispose();
  }

  private admit(how: string): void {
    this.presence = this.port.services.engine?.logins.admit(this.caller, how);
    if (this.presence) this.presence.dropIfSilent = this.port.dropIfSilent;
  }

  private dismiss(how: string): void {
    if (this.presence) this.port.services.engine?.logins.dismiss(this.presence, how);
    this.presence = undefined;
  }

  private leaveFor(state: 'locked' | 'kept'): void {
    this.state = state;
    this.scene.leave();
  }

  private comeBack(greeting: readonly string[]): void {
    this.state = 'shown';
    this.scene.runner.setAway(false);
    this.scene.resume([...greeting, ...this.news.splice(0)]);
  }

  private addNews(text: string): void {
    this.news = [...this.news.filter((each) => each !== text), text].slice(-MAX_NEWS);
  }

  private endWhileKept(why: string): void {
    this.port.services.engine?.keptLogins.forget(this, why);
  }

  private regrouped(): void {
    const { caller, presence } = this;
    const { context } = this.scene.runner;
    if (presence) presence.group = caller.group;
    leaveClosedModes(context);
    context.engine?.logins.log('login', `is now in group ${caller.group}`, caller);
    context.workspace.emit(
      'news',
      `Your account has been moved to group ${caller.group}, and you now have its rights.`,
      'plain',
    );
    if (this.state !== 'kept') this.port.regrouped();
  }

  private accountEnded(why: string): void {
    this.dismiss(`logged out, as ${why}`);
    if (this.state === 'kept') this.endWhileKept(why);
    else this.port.loggedOut(`You have been logged out, as ${why}.`);
  }

  private commandEnded(line: string, words: string): void {
    const { context } = this.scene.runner;
    const { engine } = context;
    if (!engine || this.state === 'shown' || this.state === 'ended' || ['LOCK', 'PASSWORD'].includes(line)) return;
    const [name = ''] = line.split(' ', 1);
    const shortLine = line.length > MAX_LINE_LENGTH ? `${line.slice(0, MAX_LINE_LENGTH)}...` : line;
    this.addNews(`${shortLine} ended at ${toMinute(localTime(engine))}. ${words}`.trim());
    if (this.state !== 'kept') return;
    const isPrivate = namesCommand(name, context) && findCommand(name, context).privateText;
    const text = isPrivate
      ? `${name} ended while the link was down.`
      : `${shortLine} ended while the link was down. ${words}`;
    engine.logins.log('login', text.trim(), this.caller);
  }
}
