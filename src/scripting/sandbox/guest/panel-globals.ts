// A script's own variables and functions, as the panel procedures see them.
import { ask, globals } from './host.js';

// Called by another name, eval sees the global scope, with what `const` and `let` have declared there.
const evaluate = globals.eval as (source: string) => unknown;

export function lookUp(name: string): unknown {
  return /^[a-z]\w*$/i.test(name) ? evaluate(`typeof ${name} === 'undefined' ? undefined : ${name}`) : undefined;
}

export type Procedure = (...args: unknown[]) => unknown;

export function procedure(name: string): Procedure | undefined {
  const found = lookUp(name);
  return typeof found === 'function' ? (found as Procedure) : undefined;
}

let frame: unknown;
// The console is asked for the task's name only if the script wants it.
Object.defineProperty(globals, 'frame', {
  configurable: true,
  get: () => (frame ??= ask('taskName')),
  set: (name: unknown) => void (frame = name),
});

const SELF = new Map([
  ['frame-name', 'frame'],
  ['frame-title', 'frameTitle'],
  ['icon-title', 'iconTitle'],
]);

export function self(what: string): string {
  const variable = SELF.get(what);
  if (!variable) throw new Error(`self takes ${[...SELF.keys()].join(', ')}`);
  return String(lookUp(variable));
}

export const mainFrame = (): string => self('frame-name');
