// Follows the examples of a page in order, as its reader would. All of it happens in this process.
import { cpSync, readFileSync, rmSync } from 'node:fs';
import { resolve } from 'node:path';
import { vi } from 'vitest';
import { Driver } from '../../screens/keys/driver.js';
import { runKeyScript } from '../../screens/keys/script.js';
import { contextForExec } from '../../src/cli/exec.js';
import { main } from '../../src/cli/main.js';
import { openPorts } from '../../src/cli/ports.js';
import { commandLine } from '../../src/cli/usage.js';
import { findCommand } from '../../src/commands/core/lookup.js';
import { splitWords } from '../../src/common/command-words.js';
import { describeError } from '../../src/common/errors.js';
import { packageFile } from '../../src/common/package.js';
import { readArgs } from '../../src/syntax/params.js';
import { commandOf, failureOf, withoutRemark } from '../support/typed-examples.js';
import { fencesOf, linesOf, scriptOf, shellCommandsOf } from './pages.js';
import { MAX_GENERATED_EVENTS, NOT_EXAMPLES, ONLY_PARSED, OTHER_PROGRAMS, RUNNABLE } from './rules.js';
import { settingsFailures } from './settings.js';

const NPM_SCRIPTS = Object.keys(JSON.parse(readFileSync(packageFile('package.json'), 'utf8')).scripts);
const BRAILLE_OR_LINES = /[\u2800-\u28ff\u2500-\u257f]/;
const isOnlyParsed = (line) => ONLY_PARSED.some(({ has }) => has.test(line));

/** Reads the flags of `egam ...`, and does nothing. A variable of the shell stands for 1. */
function parseEgam(args) {
  const program = commandLine();
  let called = program;
  const silent = { writeOut: () => undefined, writeErr: () => undefined, outputError: () => undefined };
  for (const command of [program, ...program.commands])
    command.configureOutput(silent).action(() => (called = command));
  try {
    program.parse(
      args.map((word) => word.replace(/^\$\w+$/, '1')),
      { from: 'user' },
    );
  } catch (error) {
    if (error.exitCode === 0) return { name: 'help', words: [], flags: {} };
    throw error;
  }
  if (called === program && program.args.length > 0) throw new Error(`egam has no command ${program.args[0]}`);
  return { name: called.name(), words: called.args, flags: called.opts() };
}

/** Runs `egam ...`, and gives what it printed. */
export async function runEgam(args) {
  const printed = { stdout: '', stderr: '' };
  const spies = Object.keys(printed).map((stream) =>
    vi.spyOn(process[stream], 'write').mockImplementation((text, done) => {
      printed[stream] += text;
      done?.();
      return true;
    }),
  );
  const listeners = [process.stdout, process.stderr].map((stream) => vi.spyOn(stream, 'on').mockReturnThis());
  try {
    await main(args);
    if (process.exitCode) throw new Error(printed.stderr.trim());
    return printed.stdout;
  } finally {
    process.exitCode = undefined;
    for (const spy of [...spies, ...listeners]) spy.mockRestore();
  }
}

export class Reader {
  #demo;
  #isLoggedIn = false;
  /** What `egam view` has opened. The commands that follow it find that open at the console. */
  #viewed = [];
  /** The next page gets a new demo if this one has changed what all logins share. */
  #hasIntervened = false;
  /** What egam has printed, and the screen after each command, since the page last showed some output. */
  #output = '';

  constructor(
    readonly samples: string,
    readonly directory: string,
  ) {}

  /** Gives a line for each example that fails. With `comparesOutput`, so does a `text` block that egam did not show. */
  async follow(page: string, { comparesOutput = false } = {}) {
    const [failures, home] = [[], process.cwd()];
    const attempt = async (where, work) => {
      try {
        await work();
      } catch (error) {
        failures.push(`${where}: ${describeError(error)}`);
      }
    };
    const fences = fencesOf(page).filter(
      ({ label }) => !NOT_EXAMPLES.includes(label) || (comparesOutput && label === 'text'),
    );
    if (fences.length === 0) return [];
    rmSync(this.directory, { recursive: true, force: true });
    cpSync(this.samples, this.directory, { recursive: true });
    process.chdir(this.directory);
    for (const { label, line, text } of fences) {
      if (label === 'sh') {
        const { lines, settings } = scriptOf(text);
        for (const each of lines) await attempt(each, () => this.#shell(each));
        for (const each of settings) await attempt(`the block at line ${line}`, () => this.#whole('toml', each));
      } else if (label === 'console')
        for (const each of linesOf(text)) await attempt(each, () => this.#type(withoutRemark(each)));
      else if (label === 'text') await attempt(`the block at line ${line}`, () => this.#compare(text));
      else await attempt(`the block at line ${line}`, () => this.#whole(label, text));
    }
    process.chdir(home);
    [this.#isLoggedIn, this.#viewed, this.#output] = [false, [], ''];
    if (this.#hasIntervened) await this.close();
    return failures;
  }

  async close() {
    this.#demo?.closePorts();
    await this.#demo?.driver.close();
    [this.#demo, this.#hasIntervened] = [undefined, false];
  }

  /** Each row must be part of the output, whatever its spacing. A picture is left out, as it depends on the size of its box. */
  #compare(text) {
    const squeeze = (rows) => rows.replace(/\s+/g, ' ');
    const output = this.#output;
    this.#output = '';
    if (BRAILLE_OR_LINES.test(text)) return;
    const missing = linesOf(text).filter((row) => !` ${squeeze(output)} `.includes(` ${squeeze(row)} `));
    if (missing.length > 0) throw new Error(`egam did not show\n${missing.join('\n')}\nbut\n${output}`);
  }

  async #whole(label, text) {
    if (label === 'keys') return runKeyScript('script', text, () => undefined, { site: 'quiet' });
    if (label !== 'toml') throw new Error(`label it sh, console, toml, keys, ${NOT_EXAMPLES.join(', ')}`);
    const failures = settingsFailures(text);
    if (failures.length > 0) throw new Error(failures.join('; '));
  }

  /** The demo's console, with a new login for each page. */
  async #console() {
    if (!this.#demo) {
      const driver = await Driver.open({ directory: this.directory });
      this.#demo = { driver, closePorts: await openPorts(driver.engine) };
    } else if (!this.#isLoggedIn) this.#demo.driver.screen.afterLogin('');
    if (!this.#isLoggedIn) await this.#demo.driver.login('crew');
    this.#isLoggedIn = true;
    return this.#demo.driver;
  }

  async #parse(line, { onScreen = false } = {}) {
    const { scene, engine } = await this.#console();
    const context = onScreen ? scene.runner.context : { ...contextForExec(new AbortController(), true), engine };
    const [first, ...words] = splitWords(line);
    const { params, syntax } = findCommand(first.text, context);
    readArgs(params, words, context, syntax);
  }

  async #type(line) {
    for (const name of this.#viewed.splice(0)) await this.#enter(`OPEN ${name}`);
    if (isOnlyParsed(line)) return this.#parse(line, { onScreen: true });
    const command = commandOf(line);
    if (!command) throw new Error('begin with the full name of a command, in capitals');
    this.#hasIntervened ||= command.privilege !== undefined || line.includes('live/');
    await this.#enter(line);
    // A run starts with empty spectra, and the demo's clock moves only when it is told to.
    if (command.name === 'BEGINRUN') await this.#demo.driver.advance(10_000);
  }

  async #enter(line) {
    const driver = await this.#console();
    const failure = await failureOf(driver, line);
    this.#output += `${driver.emulated.text()}\n`;
    if (failure) throw new Error(failure.replace(`${line}: `, ''));
  }

  async #shell(line) {
    const { commands, isPlain } = shellCommandsOf(line);
    const isRun = isPlain && !isOnlyParsed(commands[0].join(' '));
    for (const [program, ...args] of commands) {
      if (program === 'egam') await this.#egam(args, isRun);
      else if (program === 'cd') await (isRun && this.#changeDirectory(args[0]));
      else if (!OTHER_PROGRAMS.includes(program))
        throw new Error(`${program} is not among the OTHER_PROGRAMS of rules.ts`);
      else if (program === 'npm' && args[0] === 'run' && !NPM_SCRIPTS.includes(args[1]))
        throw new Error('npm has no such script');
      else if (program === 'ssh') {
        const sent = args
          .slice(args.findIndex((word) => word.includes('@')) + 1)
          .join(' ')
          .replace(/^(--(json|yes) )+/, '');
        if (sent !== '') await this.#parse(sent);
      }
    }
  }

  async #changeDirectory(name) {
    process.chdir(name);
    await this.#enter(`CD ${process.cwd()}`);
  }

  async #egam(args, isRun) {
    const { name, words, flags } = parseEgam(args);
    if (!isRun || !RUNNABLE.includes(name)) {
      for (const line of name === 'exec' ? words : []) await this.#parse(line);
    } else if (name === 'samples' && flags.seed === undefined) {
      // They have been made once, by that same command.
      cpSync(this.samples, resolve(words[0]), { recursive: true, force: false, errorOnExist: true });
    } else if (name === 'generate') {
      await runEgam([...args, '--events', String(Math.min(flags.events ?? Infinity, MAX_GENERATED_EVENTS))]);
    } else if (name === 'exec' && words.some((line) => this.#needsSite(line))) {
      this.#hasIntervened ||= words.some((line) => commandOf(line)?.privilege);
      await runEgam([...args, '--work', (await this.#console()).engine.site.directory]);
    } else this.#output += await runEgam(args);
    if (name === 'view' && isRun) this.#viewed = words;
  }

  #needsSite(line) {
    const command = commandOf(line);
    return command?.needs === 'engine' || command?.menus.join() === 'LOG' || line.includes('live/');
  }
}
