import { SerialPort } from 'serialport';
import { causeOf } from '../common/errors.js';
import { type Abilities, abilitiesOf } from './abilities.js';
import type { ClosePort, PortHost } from './port-host.js';
import { type Size, Terminal } from './terminal.js';

export interface SerialSettings {
  name: string;
  device: string;
  baud: number;
  flow: 'xonxoff' | 'rtscts' | 'none';
  console: boolean;
  term: string;
  size: Size;
  abilities: Partial<Abilities>;
}

const REOPEN_MS = 1000;
/** Time for the bytes that restore the terminal to leave, as closing the device may throw them away. */
const LINGER_MS = 300;

/** Keeps a login window on a serial line, through logouts and through the device going and coming back. */
export function serveSerial(settings: SerialSettings, host: PortHost): ClosePort {
  const { name, device, baud, flow } = settings;
  let terminal: Terminal | undefined;
  let line: SerialPort | undefined;
  let retry: NodeJS.Timeout | undefined;
  let wanted = true;

  function attach(open: SerialPort): void {
    const abilities = abilitiesOf(
      { TERM: settings.term },
      { ...settings.abilities, baud, xonXoff: flow === 'xonxoff' },
    );
    terminal = new Terminal({ name, console: settings.console }, abilities, settings.size, {
      write: (text, sent) => open.write(text, () => sent()),
      // There is nowhere to leave to, so leaving brings a fresh login window.
      end: () => setImmediate(() => wanted && line === open && attach(open)),
    });
    host.connect(terminal);
  }

  function open(): void {
    // The kernel obeys XOFF, since a VT100 overflows a few dozen characters after it has sent one.
    const flowControl = { xon: flow === 'xonxoff', xoff: flow === 'xonxoff', rtscts: flow === 'rtscts' };
    const port = new SerialPort({ path: device, baudRate: baud, ...flowControl });
    line = port;
    const lost = (cause: string): void => {
      if (line !== port) return;
      line = undefined;
      terminal?.hungUp();
      release(port);
      if (!wanted) return;
      host.report(name, `${device}: ${cause}`);
      retry = setTimeout(open, REOPEN_MS);
    };
    port.on('error', (error) => lost(causeOf(error).replace(/^Error:? |, cannot open .*/g, '')));
    port.on('close', () => lost('it has gone'));
    port.on('end', () => lost('it has gone'));
    port.on('data', (bytes: Buffer) => terminal?.emit('data', bytes));
    port.on('open', () => {
      host.report(name, undefined);
      if (wanted) attach(port);
      else release(port);
    });
  }

  open();
  return () => {
    wanted = false;
    clearTimeout(retry);
    terminal?.close();
    const port = line;
    if (port) setTimeout(() => release(port), LINGER_MS);
  };
}

function release(port: SerialPort): void {
  // Output that a held line has not taken would keep the close waiting.
  if (port.isOpen) port.flush(() => port.close(() => undefined));
}
