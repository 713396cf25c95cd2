// Delivers bytes to the print command. Nothing that a user gives reaches its arguments.
import { spawn } from 'node:child_process';
import { splitWords } from '../common/command-words.js';
import { causeOf, UserError } from '../common/errors.js';
import { SECOND_MS } from '../common/units.js';
import { printable } from '../common/words.js';
import type { CallContext } from './call-context.js';
import { MAX_PRINT_JOBS_A_MINUTE, type SiteState } from './site-state.js';
import { PRINT_TIMEOUT_S, type PrintSettings } from './site/print.js';

const MAX_COMPLAINT_LENGTH = 200;

export function printerOf({ engine }: CallContext): PrintSettings | undefined {
  if (engine?.site.print) return engine.site.print;
  const given = splitWords(process.env.EGAM_PRINT ?? '').map(({ text }) => text);
  if (given.length === 0 && engine) return undefined;
  return { command: given.length > 0 ? given : ['lp'], format: 'text', timeout_s: PRINT_TIMEOUT_S };
}

export async function sendToPrinter(
  bytes: string | Uint8Array,
  context: CallContext,
  { printJobs }: SiteState,
): Promise<void> {
  const printer = printerOf(context);
  if (!printer) throw new UserError('This site has no printer: site.toml needs [print] command = ["lp"]');
  const { command, timeout_s } = printer;
  const [program = '', ...args] = command;
  if (!printJobs.take('all'))
    throw new UserError(`The printer takes ${MAX_PRINT_JOBS_A_MINUTE} jobs a minute at most: wait, and try again`);
  // Node 20 may collect an AbortSignal.timeout that only AbortSignal.any holds, and it then never fires.
  const limit = new AbortController();
  const timer = setTimeout(() => limit.abort(), timeout_s * SECOND_MS);
  const signal = AbortSignal.any([context.signal, limit.signal]);
  const cwd = context.engine?.site.directory;
  const child = spawn(program, args, { cwd, signal, killSignal: 'SIGKILL', stdio: ['pipe', 'ignore', 'pipe'] });
  let complaint = '';
  child.stderr.on('data', (piece) => (complaint = (complaint + String(piece)).slice(0, MAX_COMPLAINT_LENGTH)));
  // A command that stops reading is judged by how it ends.
  child.stdin.on('error', () => undefined).end(bytes);
  const trouble = await new Promise<string | undefined>((resolve) => {
    const overdue = (): string => (context.signal.aborted ? 'stopped' : `it did not finish in ${timeout_s} s`);
    const ended = (status: number | null): void =>
      resolve(status === 0 ? undefined : printable(complaint).trim() || `it ended with status ${status ?? 'killed'}`);
    child.on('error', (error) => resolve(signal.aborted ? overdue() : causeOf(error)));
    child.on('close', ended);
    // A spooler may leave a process behind that keeps the pipe open.
    child.on('exit', (status) => setTimeout(ended, status === 0 ? 0 : SECOND_MS, status).unref());
  });
  clearTimeout(timer);
  child.stderr.destroy();
  if (trouble !== undefined) throw new UserError(`Cannot print with ${program}: ${trouble}`);
}
