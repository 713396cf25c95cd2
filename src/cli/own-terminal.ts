import { writeSync } from 'node:fs';
import { leaveSequence } from '../../screens/terminal/modes.js';
import { type Abilities, abilitiesOf } from '../access/abilities.js';
import { Terminal } from '../access/terminal.js';

export interface TerminalFlags {
  term?: string;
  ascii?: boolean;
  unicode?: boolean;
  mono?: boolean;
  colour?: boolean;
  baud?: number;
  lowBandwidth?: boolean;
}

function abilitiesFrom({ term, ascii, unicode, mono, colour, baud, lowBandwidth }: TerminalFlags): Abilities {
  const TERM = term ?? (process.stdout.isTTY ? process.env.TERM : 'dumb');
  return abilitiesOf(
    { ...process.env, TERM },
    { unicode: ascii ? false : unicode, colour: mono ? false : colour, baud, lowBandwidth },
  );
}

/** The terminal that this process was started on, in raw mode until it is closed or the process ends. */
export function ownTerminal(flags: TerminalFlags): Terminal {
  const { stdin, stdout } = process;
  const abilities = abilitiesFrom(flags);
  const size = (): { columns: number; rows: number } => ({ columns: stdout.columns, rows: stdout.rows });
  const terminal = new Terminal({ name: 'console', console: true }, abilities, size(), {
    write: (text, sent) => stdout.write(text, sent),
    end: () => undefined,
  });
  const onData = (bytes: Buffer): void => void terminal.emit('data', bytes);
  const onResize = (): void => terminal.resize(size());
  const onExit = (): void => void writeSync(stdout.fd, leaveSequence(abilities));
  if (stdin.isTTY) stdin.setRawMode(true);
  stdin.on('data', onData).on('end', () => terminal.close());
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
