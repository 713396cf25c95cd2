import type { FileAccess } from '../../src/access/files.js';
import type { Terminal } from '../../src/access/terminal.js';
import { Workspace } from '../../src/commands/workspace.js';
import { type Cancel, every, type Timers } from '../../src/common/timers.js';
import { MINUTE_MS, SECOND_MS } from '../../src/common/units.js';
import type { Engine } from '../../src/engine/engine.js';
import type { Frame } from '../terminal/frame.js';
import { type Key, KeyDecoder } from '../terminal/keys.js';
import { enterSequence, leaveSequence } from '../terminal/modes.js';
import { Surface } from '../terminal/surface.js';
import { Transmitter } from '../terminal/transmitter.js';
import { ConsoleScene } from './console.js';
import { LoginScene } from './login.js';
import type { Login, Scene, Stage } from './scene.js';

export interface PortOptions {
  terminal: Terminal;
  engine: Engine | undefined;
  files: FileAccess;
  timers: Timers;
  /** Someone who needs no login window. QUIT then closes the terminal. */
  login?: Login;
  /** Lines for the login window. */
  welcome?: readonly string[];
}

const BLEEP_PERIOD_MS = 2 * SECOND_MS;

/** Everything on one terminal, from the first byte to the last: the login window and each login's console in turn. */
export class PortScreen {
  scene: Scene;
  private readonly stage: Stage;
  private readonly surface: Surface;
  private readonly transmitter: Transmitter;

  constructor(private readonly options: PortOptions) {
    const { terminal, engine, files, timers, login } = options;
    this.surface = new Surface(terminal.abilities, terminal.size);
    this.transmitter = new Transmitter(terminal, timers, () => this.render());
    this.stage = { terminal, engine, files, timers, refresh: () => this.transmitter.refresh() };
    this.scene = login ? new ConsoleScene(this.stage, login, () => terminal.close()) : this.loginScene();

    const decoder = new KeyDecoder(timers, (key) => this.key(key));
    const unwatch = engine && this.watch(engine);
    terminal.on('data', (bytes) => decoder.feed(bytes));
    terminal.on('resize', () => this.transmitter.repaint());
    terminal.on('closing', () => terminal.write(leaveSequence(terminal.abilities)));
    terminal.on('close', () => {
      unwatch?.();
      for (const part of [decoder, this.scene, this.transmitter, this.surface]) part.dispose();
    });
    terminal.write(enterSequence(terminal.abilities));
    this.transmitter.refresh();
  }

  private key(key: Key): void {
    const { terminal } = this.options;
    if (terminal.closed) return;
    if (terminal.abilities.xonXoff && (key.name === 'C-s' || key.name === 'C-q'))
      this.transmitter.hold(key.name === 'C-s');
    else if (key.name === 'C-l') this.transmitter.repaint();
    else this.scene.key(key);
  }

  private render(): Frame {
    const { size, abilities } = this.options.terminal;
    const viewport = { width: size.columns, height: size.rows, unicode: abilities.unicode, colour: abilities.colour };
    return this.surface.render(this.scene.draw(viewport), size);
  }

  /** Redraws at once for news, and with each tick of the clock for readings. */
  private watch({ autofill }: Engine): Cancel {
    const { terminal, timers } = this.options;
    const { refresh } = this.stage;
    const tickMs = (): number => (terminal.abilities.lowBandwidth ? MINUTE_MS : SECOND_MS);
    let shownTick = 0;
    const onReading = (): void => {
      const tick = Math.floor(autofill.nowMs() / tickMs());
      if (tick !== shownTick) refresh();
      shownTick = tick;
    };
    autofill.on('change', refresh).on('reading', onReading);
    const stopBleeping = every(timers, BLEEP_PERIOD_MS, () => {
      if (autofill.board.bleeping) this.transmitter.bleep();
    });
    return () => {
      autofill.off('change', refresh).off('reading', onReading);
      stopBleeping();
    };
  }

  private loginScene(): Scene {
    const { terminal, engine, welcome = [] } = this.options;
    if (!engine) throw new Error('A login window needs an engine');
    return new LoginScene(this.stage, engine, {
      welcome,
      onLeave: () => terminal.close(),
      onLogin: (caller, typedAhead) => {
        if (terminal.closed) return;
        engine.logbook.add('login', 'logged in', caller);
        this.show(
          new ConsoleScene(this.stage, { caller, workspace: new Workspace(true) }, () => this.show(this.loginScene())),
        );
        for (const key of typedAhead) this.key(key);
      },
    });
  }

  private show(scene: Scene): void {
    this.scene.dispose();
    this.scene = scene;
    this.transmitter.refresh();
  }
}
