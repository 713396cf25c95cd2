import { setImmediate as nextTurn } from 'node:timers/promises';
import { onTestFinished } from 'vitest';
import { PortScreen } from '../../screens/frame/port-screen.js';
import { EmulatedScreen } from '../../screens/keys/emulated-screen.js';
import { abilitiesOf } from '../../src/access/abilities.js';
import { ownerOnConsole } from '../../src/access/caller.js';
import { ownFiles } from '../../src/access/files.js';
import { Terminal } from '../../src/access/terminal.js';

const TICK_MS = 10;

/** A VT100 at the end of a line that carries so many bytes a second of virtual time, behind a bottomless buffer. */
export function slowLink(
  { engine, timers },
  { bytesPerS = 960, abilities = {}, answers = true, stalled = false } = {},
) {
  const emulated = new EmulatedScreen({ columns: 80, rows: 24 });
  const link = {
    emulated,
    queue: '',
    longestQueue: 0,
    sent: '',
    terminal: new Terminal(
      { name: 'line', console: true },
      abilitiesOf({ TERM: 'vt100' }, abilities),
      {},
      {
        write(text, done) {
          link.queue += text;
          link.sent += text;
          link.longestQueue = Math.max(link.longestQueue, link.queue.length);
          if (!stalled) queueMicrotask(done);
        },
        end() {},
      },
    ),
    type: (text) => link.terminal.emit('data', Buffer.from(text)),
    /** Lets time pass until the condition holds, and returns how much did. */
    async run(mostMs, until = () => false) {
      let [elapsedMs, credit] = [0, 0];
      for (; elapsedMs < mostMs && !until(); elapsedMs += TICK_MS) {
        timers.advance(TICK_MS);
        await nextTurn();
        await nextTurn();
        credit = Math.min(link.queue.length, credit + (link.bytesPerS * TICK_MS) / 1000);
        const carried = link.queue.slice(0, Math.floor(credit));
        [link.queue, credit] = [link.queue.slice(carried.length), credit - carried.length];
        if (carried !== '') await emulated.write(carried);
      }
      return elapsedMs;
    },
    bytesPerS,
  };
  if (answers) emulated.emulator.onData(link.type);
  new PortScreen({
    terminal: link.terminal,
    engine,
    files: ownFiles('.'),
    timers,
    caller: { ...ownerOnConsole('line'), group: 1 },
  });
  onTestFinished(() => link.terminal.hungUp());
  return link;
}
