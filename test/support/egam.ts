import { spawn } from 'node:child_process';
import { once } from 'node:events';
import pty from 'node-pty';
import { expect, onTestFinished } from 'vitest';
import { EmulatedScreen } from '../../screens/keys/emulated-screen.js';
import { packageFile } from '../../src/common/package.js';

export const EGAM = packageFile('bin', 'egam.js');

/** Starts a program, and kills it when the test ends. */
export function launch(command: string, args: string[], options = {}) {
  const child = spawn(command, args, options);
  const run = {
    child,
    stdout: '',
    stderr: '',
    ended: once(child, 'close').then(([status, signal]) => status ?? signal),
  };
  child.stdout?.on('data', (text) => (run.stdout += text));
  child.stderr?.on('data', (text) => (run.stderr += text));
  onTestFinished(async () => {
    child.kill('SIGKILL');
    await run.ended;
  });
  return run;
}

export const startEgam = (args: string[], options = {}) => launch(process.execPath, [EGAM, ...args], options);

/** Runs the built program to its end. */
export async function egam(args: string[], { input = '', ...options } = {}) {
  const run = startEgam(args, options);
  run.child.stdin.on('error', () => {}).end(input);
  const status = await run.ended;
  return { status, stdout: run.stdout, stderr: run.stderr };
}

/** `egam serve`, once it is ready. `exec` returns the last command's result, and throws if one fails. */
export async function serve(work: string, options = {}) {
  const run = startEgam(['serve', '--work', work], options);
  await expect.poll(() => run.stdout + run.stderr).toMatch(/^ready|^egam:/m);
  expect(run.stderr).toBe('');
  async function exec(...commands: string[]) {
    const { stdout } = await egam(['exec', '--work', work, '--json', '--yes', ...commands]);
    const last = JSON.parse(stdout.trim().split('\n').at(-1));
    if (!last.ok) throw new Error(last.error);
    return last.result;
  }
  return Object.assign(run, { exec });
}

/** A program on a real pseudo-terminal, seen through the emulator. */
export function onPty(
  command: string,
  args: string[],
  { term = 'xterm-256color', columns = 80, rows = 24, env = {} } = {},
) {
  const emulated = new EmulatedScreen({ columns, rows });
  const child = pty.spawn(command, args, {
    name: term,
    cols: columns,
    rows,
    env: { ...process.env, LANG: 'C.UTF-8', ...env },
  });
  let running = true;
  const session = {
    child,
    emulated,
    output: '',
    ended: new Promise((resolve) => child.onExit(({ exitCode, signal }) => resolve(signal || exitCode))),
    sees: (text) => expect.poll(() => emulated.text()).toMatch(text),
  };
  void session.ended.then(() => (running = false));
  child.onData((text) => {
    session.output += text;
    void emulated.write(text);
  });
  emulated.emulator.onData((reply) => running && child.write(reply));
  onTestFinished(async () => {
    if (running) child.kill('SIGTERM');
    await session.ended;
  });
  return session;
}

export const egamOnPty = (args: string[], options = {}) => onPty(process.execPath, [EGAM, ...args], options);
