import { release, type } from 'node:os';
import { pathToFileURL } from 'node:url';
import { describeError, orUndefined } from '../../common/errors.js';
import { readFileSync } from '../../common/file-system.js';
import { packageFile, packageVersion } from '../../common/package.js';
import { printable, shortened } from '../../common/words.js';
import { alarmLine } from '../../engine/alarm-board.js';
import { withoutSecrets } from '../../engine/log/secrets.js';
import { modeOf } from '../../workspace/log/mode.js';
import { isMalfunction, type PastCommand, type RecentCommands } from '../../workspace/log/recent-commands.js';
import type { Context } from '../core/context.js';

const MAX_LINE_LENGTH = 500;
const MAX_FRAMES = 20;

const utc = (atMs: number): string => new Date(atMs).toISOString().replace(/\.\d+/, '');

function libraryVersions(): string[] {
  const read = (...folder: string[]): { version?: string; dependencies?: object } | undefined =>
    orUndefined(() => JSON.parse(readFileSync(packageFile(...folder, 'package.json'), 'utf8')) as object);
  // An installer may have put the libraries beside the package.
  const versionOf = (name: string): string => (read('node_modules', name) ?? read('..', name))?.version ?? 'not found';
  return Object.keys(read()?.dependencies ?? {}).map((name) => `${name} ${versionOf(name)}`);
}

function setting(context: Context): string[] {
  const { engine, caller, terminal, workspace } = context;
  const { kind, unicode, colour, baud } = terminal?.abilities ?? {};
  const screen = terminal && JSON.stringify({ kind, ...terminal.size, unicode, colour, baud });
  return [
    `From ${caller.user} (group ${caller.group}) on ${caller.port}, in ${modeOf(context)} mode`,
    ...(screen ? [`On the ${workspace.tab} tab of ${screen}`] : []),
    ...(engine
      ? [
          `Site ${engine.autofill.state.general.name}, driver ${engine.site.io.driver}, state ${engine.autofill.systemState}`,
          ...engine.autofill.board.alarms.slice(0, 10).map((alarm) => `Alarm: ${alarmLine(alarm)}`),
        ]
      : ['No site is open']),
  ];
}

/** The calls alone, with paths from the package's root. They hold nothing that was typed. */
function framesOf(error: unknown, depth = 0): string[] {
  if (!(error instanceof Error) || depth > 2) return [];
  const root = packageFile('/');
  const frames = (error.stack ?? '')
    .replace(error.message, '')
    .split('\n')
    .filter((line) => /^\s+at /.test(line))
    .slice(0, MAX_FRAMES)
    .map((line) => `  ${line.trim().replace(pathToFileURL(root).href, '').replace(root, '')}`);
  const deeper = framesOf(error.cause, depth + 1);
  return deeper.length > 0 ? [...frames, 'which came from', ...deeper] : frames;
}

export function bugReport(complaint: string, atMs: number, context: Context): string {
  const { commands, lastError, lastMalfunction } = context.workspace.log.recent;
  const safe = (text: string): string =>
    shortened(withoutSecrets(text.slice(0, 8000), context.engine), MAX_LINE_LENGTH);
  const commandLine = ({ atMs: whenMs, name, line, isPrivate, times, failed }: PastCommand): string => {
    // A password that is typed at the wrong prompt is a line that names no command.
    const shown = name === undefined ? '(not a command)' : isPrivate ? `${name} (text left out)` : safe(line);
    return `${utc(whenMs)}  ${shown}${times > 1 ? `  (${times} times)` : ''}${failed ? '  (failed)' : ''}`;
  };
  const errorLines = (past: RecentCommands['lastError']): string[] => {
    if (!past) return [];
    const cause = past.name === undefined ? [] : [safe(describeError(past.error))];
    return [commandLine(past), ...cause, ...(isMalfunction(past.error) ? framesOf(past.error) : [])];
  };
  const sections = {
    [`Reported at ${utc(atMs)}`]: [complaint],
    Setting: setting(context),
    'Last error': lastError ? errorLines(lastError) : ['None'],
    'Last malfunction': lastMalfunction === lastError ? [] : errorLines(lastMalfunction),
    'Recent commands': commands.map(commandLine),
    Versions: [
      `egam ${packageVersion()}`,
      `Node ${process.versions.node}`,
      `${type()} ${release()} ${process.arch}`,
      ...libraryVersions(),
    ],
  };
  const blocks = Object.entries(sections)
    .filter(([, lines]) => lines.length > 0)
    .map(([title, lines]) => `\n${title}\n${lines.map((line) => `  ${printable(line)}\n`).join('')}`);
  return `# egam bug report, version 1\n${blocks.join('')}`;
}
