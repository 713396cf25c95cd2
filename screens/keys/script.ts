import { dirname, isAbsolute, join, resolve } from 'node:path';
import { causeOf, UserError } from '../../src/common/errors.js';
import { statSync } from '../../src/common/file-system.js';
import { readTextFile } from '../../src/common/text-file.js';
import { type Action, ACTIONS, type Print, SETTINGS } from './actions.js';
import { Driver, type DriverOptions } from './driver.js';
import { BackgroundCommands } from './judging.js';

interface Step extends Action {
  where: string;
  word: string;
}

interface Script {
  options: DriverOptions;
  steps: Step[];
}

const MAX_STEPS = 1_000_000;
const WORDS = [...SETTINGS.keys(), 'directory', 'include', ...ACTIONS.keys()];

/** `within` has the files that include this one. */
function readInto(script: Script, name: string, text: string, within: readonly string[] = []): void {
  const { options, steps } = script;
  const beside = (path: string): string => {
    const bare = /^"(.*)"$/.exec(path)?.[1] ?? path;
    if (bare === '') throw new UserError('A name must follow');
    return isAbsolute(bare) ? bare : join(dirname(name), bare);
  };
  const include = (file: string): void => {
    const outer = [...within, resolve(name)];
    if (outer.includes(resolve(file))) throw new UserError(`${file} would include itself`);
    readInto(script, file, readTextFile(file), outer);
  };
  for (const [index, line] of text.split('\n').entries()) {
    const [, typed = '', rest = ''] = /^(\S*)\s*(.*)$/s.exec(line.trim()) ?? [];
    if (typed === '' || typed.startsWith('#')) continue;
    const [where, word] = [`${name}:${index + 1}`, typed.toLowerCase()];
    const action = ACTIONS.get(word);
    try {
      if (!WORDS.includes(word)) throw new UserError(`"${typed}" is none of ${WORDS.join(' ')}`);
      if (steps.length >= MAX_STEPS) throw new UserError(`A script can have at most ${MAX_STEPS} actions`);
      if (action) steps.push({ ...action(rest), where, word });
      else if (word === 'include') include(beside(rest));
      else if (steps.length > 0) throw new UserError(`"${typed}" must come before the first action`);
      else Object.assign(options, SETTINGS.get(word)?.(rest) ?? { directory: existingDirectory(beside(rest)) });
    } catch (error) {
      throw new UserError(`${where}: ${causeOf(error)}`);
    }
  }
}

function existingDirectory(path: string): string {
  if (statSync(path, { throwIfNoEntry: false })?.isDirectory()) return resolve(path);
  throw new UserError(`There is no directory ${path}`);
}

function asksFor({ wanted }: Partial<Action>, text: string): boolean {
  return typeof wanted === 'string' ? text.includes(wanted) : (wanted?.test(text) ?? false);
}

async function runSteps(steps: readonly Step[], driver: Driver, print: Print): Promise<void> {
  const background = new BackgroundCommands(driver);
  for (const [index, step] of steps.entries()) {
    const { where, word, act } = step;
    const next = steps[index + 1];
    const fail = (text: string): never => {
      throw new UserError(
        `${text.replace(/\.$/, '')}. If that is meant, put an "expect" for its text on the next line`,
      );
    };
    try {
      const refusal = await act(driver, print);
      if (refusal && !next?.wanted && !(refusal.awaitsPassword && next?.word === 'command')) fail(refusal.text);
      // Much else is looked for after a wait, so only the failure's own text excuses it.
      const late = background.failureAfter(word);
      if (late && !asksFor(step, late) && !asksFor(next ?? {}, late)) fail(`Meanwhile: ${late.split('\n', 1).join()}`);
    } catch (error) {
      print(driver.emulated.text());
      throw new UserError(`${where}: ${causeOf(error)}`);
    }
  }
}

/** Runs a keystroke script. At the first failure it prints the screen, and throws a UserError that names the line. */
export async function runKeyScript(name: string, text: string, print: Print, given: DriverOptions = {}): Promise<void> {
  const script: Script = { options: {}, steps: [] };
  readInto(script, name, text);
  const { options, steps } = script;
  if (steps.length === 0) throw new UserError(`${name} has nothing to do`);
  if (given.work !== undefined && options.site === 'none')
    throw new UserError(`${name} says "site none", and --work names a site: leave out one of them`);
  const driver = await Driver.open({ ...given, ...options });
  try {
    await runSteps(steps, driver, print);
  } finally {
    await driver.close();
  }
}
