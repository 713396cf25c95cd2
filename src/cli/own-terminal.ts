import { spawnSync } from 'node:child_process';
import { writeSync } from 'node:fs';
import { leaveSequence } from '../../screens/terminal/modes.js';
import { type Abilities, abilitiesOf } from '../access/abilities.js';
import { InputQueue } from '../access/input-queue.js';
import { Terminal } from '../access/terminal.js';

export interface TerminalFlags {
  term?: string;
  ascii?: boolean;
  unicode?: boolean;
  mono?: boolean;
  colour?: boolean;
  baud?: number;
  lowBandwidth?: boolean;
  xonXoff?: boolean;
}

function abilitiesFrom({ term, ascii, unicode, mono, colour, baud, lowBandwidth, xonXoff }: TerminalFlags): Abilities {
  const TERM = term ?? (process.stdout.isTTY ? process.env.TERM : 'dumb');
  return abilitiesOf(
    { ...process.env, TERM },
    {
      unicode: ascii ? false : unicode,
      colour: mono ? false : colour,
      baud: baud ?? serialSpeed(),
      lowBandwidth,
      xonXoff,
    },
  );
}

/** The speed of a slow serial login. On Linux a pseudo-terminal says 38400; elsewhere it may say 9600, and mean nothing. */
function serialSpeed(): number | undefined {
  if (!process.stdin.isTTY || process.platform !== 'linux' || process.env.SSH_TTY) return undefined;
  const speed = Number(spawnSync('stty', ['speed'], { stdio: ['inherit', 'pipe', 'ignore'] }).stdout);
  return speed >= 300 && speed <= 19_200 ? speed : undefined;
}

/** The terminal that this process was started on, in raw mode until it is closed or the process ends. */
export function ownTerminal(flags: TerminalFlags): Terminal {
  const { stdin, stdout } = process;
  const abilities = abilitiesFrom(flags);
  const size = (): { columns: number; rows: number } => ({ columns: stdout.columns, rows: stdout.rows });
  const terminal = new Terminal({ name: 'console', console: true }, abilities, size(), {
    write: (text, sent) => stdout.write(stdout.isTTY ? text : text.replaceAll('\r', ''), sent),
    end: () => undefined,
  });
  const input = new InputQueue(terminal, stdin);
  const onData = (bytes: Buffer): void => input.push(bytes);
  const onResize = (): void => terminal.resize(size());
  const onExit = (): void => void writeSync(stdout.fd, leaveSequence(abilities));
  if (stdin.isTTY) stdin.setRawMode(true);
  stdin.on('data', onData).on('end', () => input.end());
  stdin.on('error', () => terminal.hungUp());
  stdout.on('resize', onResize);
  process.on('exit', onExit);
  terminal.on('close', () => {
    process.off('exit', onExit);
    stdout.off('resize', onResize);
    if (stdin.isTTY) stdin.setRawMode(false);
    stdin.off('data', onData).pause();
  });
  return terminal;
}
