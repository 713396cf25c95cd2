import type { Caller } from '../../src/access/caller.js';
import { describeError } from '../../src/common/errors.js';
import type { Site } from '../../src/engine/site/site.js';
import type { Key } from '../terminal/keys.js';
import type { Picture } from '../terminal/surface.js';
import type { Viewport } from '../text/line.js';
import { LineEditor } from '../widgets/line-editor.js';
import type { PortServices, Scene } from './scene.js';
import { statusLine } from './status.js';

export interface RemoteOptions {
  caller: Caller;
  remote: NonNullable<Site['remote_login']>;
  /** The remote shell is about to have the terminal to itself. */
  onTakeOver: () => void;
  /** With the reason, if it failed. */
  onEnd: (trouble: string) => void;
}

/** What a user of group 4 gets instead of the console: the other host's password prompt, and then its shell. */
export class RemoteScene implements Scene {
  busy = false;
  private readonly password = new LineEditor(128);

  constructor(
    private readonly portServices: PortServices,
    private readonly options: RemoteOptions,
  ) {}

  key(key: Key): void {
    if (this.busy || key.stray) return;
    if (key.name === 'enter') void this.connect();
    else if (['C-c', 'C-d', 'escape'].includes(key.name)) this.options.onEnd('');
    else this.password.edit(key);
    this.portServices.refresh();
  }

  inputLine(): string {
    const { caller, remote } = this.options;
    return this.busy
      ? `Connecting to ${remote.host}.`
      : `password for ${remote.user ?? caller.user} on ${remote.host}: `;
  }

  draw({ width, height }: Viewport): Picture {
    const prompt = ` ${this.inputLine()}`;
    const status = { top: height - 1, height: 1, lines: [statusLine(this.portServices.engine, null, width)] };
    return { panes: [{ top: 1, height: 1, lines: [[prompt]] }, status], cursor: { x: prompt.length, y: 1 } };
  }

  dispose(): void {
    this.password.set('');
  }

  private async connect(): Promise<void> {
    const { caller, remote, onTakeOver, onEnd } = this.options;
    this.busy = true;
    try {
      const { remoteLogin } = await import('../../src/access/ssh/remote-login.js');
      await remoteLogin(
        { ...remote, hostKey: remote.host_key },
        caller.user,
        this.password.text,
        this.portServices.terminal,
        onTakeOver,
      );
      onEnd('');
    } catch (error) {
      onEnd(describeError(error));
    }
  }
}
