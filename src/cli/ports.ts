// Opens a site's ports, and joins each to the screens and the command table.
import { execFileSync } from 'node:child_process';
import { chmodSync, chownSync, mkdirSync } from 'node:fs';
import { PortScreen } from '../../screens/frame/port-screen.js';
import type { Abilities } from '../access/abilities.js';
import type { Caller } from '../access/caller.js';
import { confinedFiles, type FileAccess, ownFiles } from '../access/files.js';
import type { ClosePort, PortHost } from '../access/port-host.js';
import type { Terminal } from '../access/terminal.js';
import { isFault } from '../autofill/alarms/alarm.js';
import { describeError, UserError } from '../common/errors.js';
import { UNWATCHED } from '../common/task.js';
import { MINUTE_MS } from '../common/units.js';
import { alarmLine } from '../engine/alarm-board.js';
import type { Engine } from '../engine/engine.js';
import { withoutStore } from '../engine/site/own-files.js';
import { workFile } from '../engine/site/paths.js';
import type { Site } from '../engine/site/site.js';
import { overviewOf } from '../engine/status/autofill.js';
import { databaseOf } from '../workspace/database/open.js';
import { Workspace } from '../workspace/workspace.js';
import { serveLocally } from './local-server.js';
import { checkIsLocalAccount, runOverSsh } from './ssh-command.js';
import { type Observation, serveStatus } from './status-socket.js';

const USUAL_LOCK_AFTER_MIN = 30;

/** Resolves when every port has been tried. One that cannot be opened is a warning, and the fills go on. */
export async function openPorts(engine: Engine, welcome?: readonly string[]): Promise<ClosePort> {
  const { site } = engine;
  const lockAfterMs = (): number => (site.logins.lock_after_min ?? USUAL_LOCK_AFTER_MIN) * MINUTE_MS;
  const show = (terminal: Terminal, files: FileAccess, caller?: Caller): void => {
    new PortScreen({ terminal, engine, files, timers: engine.timers, welcome, caller, lockAfterMs });
  };
  const dataFiles = withoutStore(confinedFiles(site.dataDirectory), site);
  const host: PortHost = {
    users: engine.users,
    accountWatch: engine.accountWatch,
    logins: engine.logins,
    connect: (terminal, caller) => show(terminal, dataFiles, caller),
    run: (line, caller, link) => runOverSsh(line, { caller, engine, files: dataFiles }, link),
    readableBy(caller) {
      checkIsLocalAccount(caller);
      const database = databaseOf({ ...UNWATCHED, caller, engine, files: dataFiles, workspace: new Workspace(false) });
      return { resolve: (name) => database.resolve(name) };
    },
    report: (port, trouble) => engine.reportPort(port, trouble),
  };

  const closers: ClosePort[] = [];
  const optionally = async (name: string, open: () => Promise<ClosePort> | undefined): Promise<void> => {
    try {
      closers.push((await open()) ?? (() => undefined));
    } catch (error) {
      host.report(name, describeError(error));
    }
  };
  await optionally('data directory', () => void mkdirSync(site.dataDirectory, { recursive: true }));
  await optionally('local group', () =>
    site.local.group === undefined ? undefined : openToGroup(engine, site.local.group, host),
  );
  await optionally('ssh', () => openSsh(engine, host));
  const openSerial = (): Promise<void> => optionally('serial', () => openSerialLines(engine, host));
  // The old site may have these lines, and on another machine they may lead to something else.
  if (engine.takeover.pending) engine.events.once('takenOver', () => void openSerial());
  else await openSerial();
  // afmon counts on this socket being there for as long as the owner's is.
  await optionally('status', () => serveStatus(site.directory, () => observationOf(engine)));
  const port = { name: 'local', console: site.local.console };
  const connect = (terminal: Terminal, directory: string): void =>
    show(terminal, withoutStore(ownFiles(directory), site));
  await optionally('local', () =>
    serveLocally(workFile(site.directory, 'socket'), { port, connect, engineForExec: engine }),
  );
  return () => closers.toReversed().forEach((close) => close());
}

function observationOf(engine: Engine): Observation {
  const { time, state, manifolds, alarms, avoided, simulated } = overviewOf(engine);
  const filling = manifolds
    .flatMap(({ detectors }) => detectors)
    .filter(({ flags }) => flags.includes('FILLING') || flags.includes('PURGING'))
    .map(({ position }) => position);
  const level = alarms.some(isFault) ? 'CRITICAL' : state === 'OK' || state === 'FILLING' ? 'OK' : 'WARNING';
  return { time, state, level, filling, avoided, simulated, alarms: alarms.map(alarmLine) };
}

function overridesOf({
  unicode,
  encoding,
  colour,
  low_bandwidth,
}: Pick<Site['serial'][number], 'unicode' | 'encoding' | 'colour' | 'low_bandwidth'>): Partial<Abilities> {
  return { unicode, encoding, colour, lowBandwidth: low_bandwidth };
}

async function openToGroup({ site }: Engine, group: string | number, host: PortHost): Promise<ClosePort> {
  const groupId = typeof group === 'number' ? group : idOfGroup(group);
  const path = workFile(site.directory, 'groupSocket');
  const port = { name: 'local group', console: site.local.group_console };
  const close = await serveLocally(path, { port, connect: (terminal) => host.connect(terminal) });
  try {
    chownSync(path, -1, groupId);
    chmodSync(path, 0o660);
  } catch (error) {
    close();
    throw error;
  }
  return close;
}

function idOfGroup(name: string): number {
  try {
    return Number(execFileSync('getent', ['group', name], { encoding: 'utf8', timeout: 5000 }).split(':')[2]);
  } catch {
    throw new UserError(`this machine has no group "${name}"`);
  }
}

async function openSsh({ site: { ssh, directory } }: Engine, host: PortHost): Promise<ClosePort> {
  if (!ssh) return () => undefined;
  const { serveSsh } = await import('../access/ssh/server.js');
  return serveSsh(
    { ...ssh, hostKeyFile: workFile(directory, 'hostKey'), abilities: { ...overridesOf(ssh), baud: ssh.baud } },
    host,
  );
}

async function openSerialLines({ site: { serial }, autofill }: Engine, host: PortHost): Promise<ClosePort> {
  if (serial.length === 0) return () => undefined;
  const { serveSerial } = await import('../access/serial.js');
  if (autofill.stopping) return () => undefined;
  const closers = serial.map(({ columns, rows, ...line }, index) =>
    serveSerial({ ...line, name: `serial ${index + 1}`, size: { columns, rows }, abilities: overridesOf(line) }, host),
  );
  return () => closers.forEach((close) => close());
}
