// The functions that a script sees. docs/scripts.md lists them, and each is a promise.
import { ask, droppedErrors, entries, globals } from './host.js';
import { panelFunctions } from './panels.js';
import { runProgram } from './programs.js';
import { readSpectrum, writeSpectrum } from './spectra.js';
import { asText, inspect, quote, tabulate } from './words.js';

export { toJson } from './host.js';

export function enter(entry: string, json: string): unknown {
  return entries[entry]?.(JSON.parse(json) as never);
}

/** What the script prompt says of a value. */
export function shown(value: unknown): string | undefined {
  return value === undefined ? value : inspect(value);
}

type Handler = (args: object) => unknown;
const handlers = new Map<unknown, Handler>();

entries.setArguments = (args: string[]) => void (globals.args = args);
entries.command = ({ name, args }: { name: string; args: object }) => handlers.get(name)?.(args);

function defineCommand({ run, ...definition }: { run?: unknown } = {}): void {
  if (typeof run !== 'function') throw new Error('defineCommand needs run, a function');
  handlers.set(ask('defineCommand', definition), run as Handler);
}

function print(...values: unknown[]): void {
  ask('print', { text: values.map(asText).join(' ') });
}

function sleep(seconds: number): void {
  // A script that keeps watch never ends, and that is when such errors would otherwise be reported.
  for (const error of droppedErrors()) print(error);
  ask('sleep', { seconds });
}

Object.assign(globals, panelFunctions, {
  args: [],
  egam: (line: string, options: object = {}) => ask('command', { ...options, line }),
  print,
  console: { log: print, info: print, warn: print, error: print },
  printTable: (rows: unknown[][]) => print(tabulate(rows).join('\n')),
  quote,
  sleep,
  match: (...patterns: string[]) => ask('match', { patterns }),
  readSpectrum,
  writeSpectrum,
  readText: (name: string) => ask('readText', { name }),
  writeText: (name: string, text: string, options: object = {}) => void ask('writeText', { ...options, name, text }),
  runProgram,
  defineCommand,
});
