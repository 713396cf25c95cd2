import { hostname } from 'node:os';
import type { Caller } from '../../src/access/caller.js';
import { MAX_PASSWORD_LENGTH } from '../../src/access/trivial-password.js';
import { describeError } from '../../src/common/errors.js';
import { packageVersion } from '../../src/common/package.js';
import type { Cancel } from '../../src/common/timers.js';
import { MINUTE_MS } from '../../src/common/units.js';
import type { Engine } from '../../src/engine/engine.js';
import { alarmsWithin } from '../autofill/alarms.js';
import { exceptionCount } from '../log/exceptions.js';
import type { Key } from '../terminal/keys.js';
import type { Picture } from '../terminal/surface.js';
import {
  folded,
  hanging,
  isNarrow,
  type Line,
  plainText,
  spread,
  styled,
  styleOf,
  type Viewport,
} from '../text/line.js';
import { styles } from '../text/style.js';
import { LineEditor } from '../widgets/line-editor.js';
import { bootLines } from './boot.js';
import { clock, rule, siteName } from './info.js';
import type { PortServices, Scene } from './scene.js';
import { serviceSpan, stateSpan, stateWithin } from './status.js';
import { TypeAhead } from './type-ahead.js';

export const MAX_ENTRY_LENGTH = MAX_PASSWORD_LENGTH;
/** Long enough to be read, and gone before the next person comes. */
const REFUSAL_MS = MINUTE_MS;
const NO_USERS = 'This site has no users yet. Its owner adds one with "egam passwd".';
export const CHECKING = 'Checking. This takes longer after a wrong password.';
const VERSION = packageVersion();

export interface LoginOptions {
  /** Shown under the prompts: how to get in, and how to leave. */
  welcome: readonly string[];
  /** Why the last login ended, if it ended badly. */
  refusal: string;
  /** Given the keys that were typed ahead of the check. */
  onLogin: (caller: Caller, typedAhead: Key[]) => void;
  /** Ctrl-C or Ctrl-D at an empty prompt. */
  onLeave: () => void;
}

/** The login window. It shows the system's state and its alarms to anyone. */
export class LoginScene implements Scene {
  busy = false;
  private readonly editor = new LineEditor(MAX_ENTRY_LENGTH);
  /** Once it has been entered. */
  name: string | undefined;
  /** Why the last try failed. */
  refusal = '';
  private cancelRefusal: Cancel | undefined;
  /** What a printing terminal was last told of the site. */
  private printedHeading = '';
  private readonly typedAhead = new TypeAhead();

  constructor(
    private readonly portServices: PortServices,
    private readonly engine: Engine,
    private readonly options: LoginOptions,
  ) {
    this.printHeading();
    this.refuse(options.refusal);
  }

  inputLine(): string {
    if (this.busy) return '';
    return this.name === undefined ? `login: ${this.editor.text}` : 'password: ';
  }

  key(key: Key): void {
    const { editor } = this;
    // Starting again at a stray Esc would show the rest of a password as a name.
    if (key.stray) return;
    if (!this.busy && this.name === undefined && editor.text === '') this.printHeading();
    if (this.busy) {
      this.typedAhead.add(key);
    } else if (key.name === 'enter') {
      const { text } = editor;
      editor.set('');
      if (this.name !== undefined) void this.check(this.name, text);
      else if (text.trim() !== '') [this.name, this.refusal] = [text.trim(), ''];
      // Enter is what people press at a blank terminal.
      else if (this.portServices.terminal.port.isSerial) this.portServices.terminal.emit('reset');
    } else if (['C-c', 'C-d', 'escape'].includes(key.name)) {
      if (key.name !== 'escape' && this.name === undefined && editor.text === '') this.options.onLeave();
      this.name = undefined;
      editor.set('');
    } else {
      editor.edit(key);
    }
    this.portServices.refresh();
  }

  draw(viewport: Viewport): Picture {
    const { width, height } = viewport;
    const { engine, name, editor } = this;
    const { port, abilities } = this.portServices.terminal;
    const last = ` CPU ${hostname()}   port ${port.name}   config ${siteName(engine)}   store ${engine.site.directory}`;

    const entry = editor.window(width - 12);
    const prompts: Line[] =
      name === undefined ? [[` login: ${entry.text}`], []] : [[` login: ${name}`], [' password: ']];
    const foot = [
      ...prompts,
      ...folded([' ', this.busy ? CHECKING : styled(this.refusal, styles.warning)], width, 1),
      ...this.welcomeLines(width),
    ];
    const [title = [], ...tests] = bootLines(engine);
    const boot = isNarrow(width)
      ? tests.filter(isNews).flatMap((line) => folded(line, width, 5))
      : [spread(title, [serviceSpan(engine)], width - 1), ...tests];
    const alarms = alarmsWithin(engine.autofill.board.alarms, width, height - boot.length - foot.length - 7);
    const promptTop = Math.min(boot.length + 3, height - foot.length - 2);
    const body = [...foot, [], ...alarms];
    return {
      panes: [
        { top: 0, height: promptTop - 1, lines: [this.firstLine(width), rule(viewport, abilities), ...boot] },
        { top: promptTop, height: body.length, lines: body },
        {
          top: height - 2,
          height: 2,
          lines: [
            rule(viewport, abilities, clock(engine, true)),
            lastLine(isNarrow(width) ? ` ${siteName(engine)}   port ${port.name}` : last, width),
          ],
        },
      ],
      cursor: name === undefined ? { x: 8 + entry.cursor, y: promptTop } : { x: 11, y: promptTop + 1 },
    };
  }

  dispose(): void {
    this.typedAhead.takeAll();
    this.cancelRefusal?.();
  }

  private welcomeLines(width: number): Line[] {
    const lines = hasUsers(this.engine) ? this.options.welcome : [NO_USERS];
    return (isNarrow(width) && lines.length > 0 ? [lines.join(' ')] : lines).flatMap((text) =>
      hanging([' '], text, width),
    );
  }

  /** Paper cannot be brought up to date, so whoever begins to log in is told again if something has changed. */
  private printHeading(): void {
    this.portServices.print(({ width }) => {
      const lines = [
        this.firstLine(width),
        spread([], [serviceSpan(this.engine)], width - 1),
        ...this.welcomeLines(width),
      ];
      const before = this.printedHeading;
      this.printedHeading = lines.map(plainText).join('\n');
      return this.printedHeading === before ? [] : lines;
    });
  }

  private refuse(reason: string): void {
    const { portServices } = this;
    this.refusal = reason;
    portServices.print(() => [[reason]]);
    this.cancelRefusal?.();
    if (reason === '' || portServices.terminal.closed) return;
    this.cancelRefusal = portServices.timers.after(REFUSAL_MS, () => {
      this.refusal = '';
      portServices.refresh();
    });
  }

  private firstLine(width: number): Line {
    const { date } = this.engine.autofill.state.general;
    if (isNarrow(width))
      return spread([' egam', ...exceptionCount(this.engine)], stateWithin(this.engine, width), width - 1);
    return spread(
      [` Eurogam Autofill   egam ${VERSION}${date && `   generated ${date}`}`],
      [...exceptionCount(this.engine), ' ', stateSpan(this.engine)],
      width - 1,
    );
  }

  private async check(name: string, password: string): Promise<void> {
    this.busy = true;
    let reason = `Wrong name or password.${/^[^a-z]*[A-Z][^a-z]*$/.test(name) ? ' Is Caps Lock on?' : ''}`;
    const caller = await this.engine.logins
      .check(this.portServices.terminal.port, name, password, () => this.portServices.terminal.closed)
      .catch((error: unknown) => {
        reason = describeError(error);
      });
    [this.busy, this.name] = [false, undefined];
    const typedAhead = this.typedAhead.takeAll();
    if (caller) this.options.onLogin(caller, typedAhead);
    else this.refuse(reason);
    this.portServices.refresh();
  }
}

/** A narrow screen leaves out the cards that have passed their test. */
const isNews = (line: Line): boolean =>
  line.some((span) => styleOf(span) === styles.fault) || !plainText(line).startsWith('  ');

/** Closes up its gaps before anything is cut off. */
function lastLine(text: string, width: number): Line {
  return spread([text.length < width - 1 ? text : text.replaceAll('   ', '  ')], [], width);
}

function hasUsers({ users }: Engine): boolean {
  try {
    return users.all().length > 0;
  } catch {
    // A login attempt will name what is wrong with the file.
    return true;
  }
}
