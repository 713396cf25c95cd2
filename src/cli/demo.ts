import { once } from 'node:events';
import { PortScreen } from '../../screens/frame/port-screen.js';
import { ownFiles } from '../access/files.js';
import type { Terminal } from '../access/terminal.js';
import { UserError } from '../common/errors.js';
import { createDemo, DEMO_WELCOME } from '../engine/demo/demo.js';
import { serveControl } from './control-server.js';
import { untilTold } from './lifetime.js';
import { ownTerminal, type TerminalFlags } from './own-terminal.js';

export async function demo(flags: TerminalFlags): Promise<void> {
  const told = untilTold();
  const { engine, remove } = createDemo();
  const show = (terminal: Terminal, directory: string): void => {
    new PortScreen({ terminal, engine, files: ownFiles(directory), timers: engine.timers, welcome: DEMO_WELCOME });
  };
  const terminal = ownTerminal(flags);
  const closed = once(terminal, 'close');
  let stopServing: (() => void) | undefined;
  try {
    const started = engine.start();
    show(terminal, process.cwd());
    await started;
    stopServing = await serveControl(engine, show);
    const ending = await Promise.race([told, Promise.race([closed, engine.stopped]).then(() => undefined)]);
    if (ending?.failed) throw new UserError(ending.reason);
  } finally {
    terminal.close();
    stopServing?.();
    await engine.stop('the demo ended');
    remove();
  }
}
