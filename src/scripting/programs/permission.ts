// Who may run which outside program, and with what arguments and environment.
import { statSync } from 'node:fs';
import { isViewer, standingOf } from '../../access/caller.js';
import { describeError, orUndefined, UserError } from '../../common/errors.js';
import { checkNotViewers } from '../../common/viewer-mark.js';
import { counted, listed } from '../../common/words.js';
import type { CallContext } from '../../engine/call-context.js';
import { findWorkDirectory, workFile } from '../../engine/site/paths.js';
import { fileIn, findProgram, listedCommand } from '../../engine/site/program-files.js';
import { PROGRAM_TIMEOUT_S, type ProgramSettings } from '../../engine/site/programs.js';
import { readSite, type Site } from '../../engine/site/site.js';
import { kindOfName } from '../../spectra/item-types.js';
import type { Launch } from './protocol.js';

export interface ProgramCall {
  name: string;
  args: string[];
  timeoutS: number | undefined;
  /** The caller's current directory. */
  directory: () => string;
}

/** All that a program gets of an engine's environment, which may hold secrets and the way to its service manager. */
const PASSED_ON = ['PATH', 'HOME', 'USER', 'LOGNAME', 'LANG', 'LC_ALL', 'TZ'];

/** Neither can be taken for a path or a setting, nor a word for an option. */
const ARGUMENT_KINDS = {
  number: { pattern: /^-?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i, phrase: 'a number' },
  word: {
    pattern: /^\w[\w.+-]{0,199}$/,
    phrase: 'a word of letters, digits and _.+- that begins with a letter or digit',
  },
};

/** Throws a UserError if this caller may not run it. */
export function launchFor(call: ProgramCall, context: CallContext): Launch {
  const { caller, engine } = context;
  if (isViewer(caller)) throw new UserError(standingOf(caller));
  const site = engine?.site ?? stoppedSite(context);
  const settings = site && Object.hasOwn(site.programs, call.name) ? site.programs[call.name] : undefined;
  if (site && settings) {
    if (!caller.console && !settings.any_port)
      throw new UserError(`${caller.port} is not a console, and site.toml does not give the program any_port = true`);
    return listedLaunch(call, settings, site);
  }
  if (caller.isOwner) return ownersLaunch(call, engine === undefined);
  const names = Object.keys(site?.programs ?? {});
  throw new UserError(`site.toml lists ${names.length > 0 ? `only ${listed(names, 'and')}` : 'no programs'}`);
}

/** A listed name means the same to the owner whether or not the engine is running. */
function stoppedSite({ work }: CallContext): Site | undefined {
  const directory = orUndefined(() => findWorkDirectory(work));
  if (directory === undefined) return undefined;
  // Another account's file must not choose what this one runs.
  const isOwn = orUndefined(() => statSync(workFile(directory, 'site')).uid) === process.getuid?.();
  try {
    return isOwn ? readSite(directory) : undefined;
  } catch (error) {
    throw new UserError(`the site's list of programs cannot be read: ${describeError(error)}`, { cause: error });
  }
}

function listedLaunch({ args, timeoutS }: ProgramCall, settings: ProgramSettings, site: Site): Launch {
  const kinds = settings.arguments;
  if (args.length !== kinds.length)
    throw new UserError(`site.toml gives it ${counted(kinds.length, 'argument')}, and the script gave ${args.length}`);
  for (const [index, kind] of kinds.entries()) {
    const given = args[index] ?? '';
    if (Array.isArray(kind) ? kind.includes(given) : ARGUMENT_KINDS[kind].pattern.test(given)) continue;
    const wanted = Array.isArray(kind) ? listed(kind, 'or') : ARGUMENT_KINDS[kind].phrase;
    throw new UserError(`argument ${index + 1} must be ${wanted}, and is "${given}"`);
  }
  return {
    command: [...listedCommand(settings, site), ...args],
    directory: undefined,
    environment: { ...environmentFor(false), ...settings.environment },
    timeoutS: Math.min(timeoutS ?? Infinity, settings.timeout_s),
  };
}

function ownersLaunch({ name, args, timeoutS, directory: current }: ProgramCall, isOwnProcess: boolean): Launch {
  const directory = current();
  const program = findProgram(name, directory, process.env.PATH);
  // Any argument but an item could be an interpreter's script.
  for (const word of [program, ...args.filter((each) => !kindOfName(each))]) {
    const path = fileIn(word, directory);
    if (path !== undefined) checkNotViewers(path, word);
  }
  return {
    command: [program, ...args],
    directory,
    environment: environmentFor(isOwnProcess),
    timeoutS: timeoutS ?? PROGRAM_TIMEOUT_S.usual,
  };
}

/** Numbers are to have decimal points in any locale, and LC_ALL would overrule that. */
function environmentFor(isWhole: boolean): NodeJS.ProcessEnv {
  const variables = Object.entries(process.env).filter(([name]) => isWhole || PASSED_ON.includes(name));
  const { LC_ALL, ...others } = Object.fromEntries(variables);
  return { ...others, ...(LC_ALL && { LANG: LC_ALL }), LC_NUMERIC: 'C' };
}
