// `login` and `command` press keys as `type` does, and then look whether the console took them.
import { UserError } from '../../src/common/errors.js';
import { ConsoleScene } from '../frame/console.js';
import { LockScene } from '../frame/lock.js';
import { LoginScene } from '../frame/login.js';
import type { Notice } from '../frame/runner.js';
import type { Driver } from './driver.js';

export interface Refusal {
  text: string;
  /** The login window has taken the line for a name, which is right if the next `command` is its password. */
  awaitsPassword?: boolean;
}

const firstLine = (text: string): string => text.split('\n', 1).join();

export async function logIn(driver: Driver, words: string): Promise<Refusal | undefined> {
  const [, unasked, user = 'crew', password = user] = /^(--no-password\b\s*)?(\S+)?(?:\s+(.+))?$/s.exec(words) ?? [];
  if (driver.scene instanceof LockScene)
    throw new UserError('The terminal is locked: use "unlock", or press Ctrl-D first');
  if (!(driver.scene instanceof LoginScene))
    throw new UserError('There is no login window to answer: "command QUIT" brings it back');
  await (unasked ? driver.withKnownPassword(user, (known) => driver.login(user, known)) : driver.login(user, password));
  const scene = driver.scene as Driver['scene'];
  if (scene instanceof LoginScene) return { text: `The login was refused: ${scene.refusal || 'it was not finished'}` };
  const error = scene instanceof ConsoleScene && scene.notice?.tone === 'error' ? scene.notice : undefined;
  return error && { text: `The start-up script failed: ${firstLine(error.text)}` };
}

/** It does nothing unless the terminal is locked, as a recording cannot know that it will be. */
export async function unlock(driver: Driver, password: string): Promise<Refusal | undefined> {
  const { scene } = driver;
  if (!(scene instanceof LockScene)) return undefined;
  await (password ? driver.command(password) : driver.withKnownPassword(scene.user, (known) => driver.command(known)));
  return driver.scene === scene ? { text: `The terminal is still locked: ${scene.refusal}` } : undefined;
}

export async function enterCommand(driver: Driver, line: string): Promise<Refusal | undefined> {
  const before = driver.scene;
  if (!before) return { text: 'The console has closed' };
  const console = before instanceof ConsoleScene ? before : undefined;
  const [earlierError, question] = [console?.lastError, console?.runner.question];
  await driver.command(line);
  const { scene } = driver;
  if (scene instanceof LockScene && !console)
    return { text: 'The terminal is locked, and took that for a wrong password' };
  const isUser = scene instanceof LoginScene && driver.engine?.users.find(scene.name ?? '') !== undefined;
  if (scene instanceof LoginScene && scene === before && !isUser)
    return { text: 'Nobody is logged in, so the login window took that', awaitsPassword: scene.name !== undefined };
  if (question && !/^(y|yes|n|no|)$/i.test(line))
    return { text: `That was taken for the answer to "${question.text}"` };
  const error = console?.lastError;
  return error && error !== earlierError ? { text: `The command was refused: ${firstLine(error.text)}` } : undefined;
}

/** Notices when a command that has gone on behind the prompt fails. */
export class BackgroundCommands {
  private seenError: Notice | undefined;
  private areRunning = false;
  /** One that `type` or `press` began is still running, and those judge nothing. */
  private isUnjudged = false;

  constructor(private readonly driver: Driver) {}

  /** To be called after each line. Gives the failure that has come meanwhile, if that line moved the clock. */
  failureAfter(word: string): string | undefined {
    const { scene } = this.driver;
    if (!(scene instanceof ConsoleScene)) return undefined;
    const { lastError, runner } = scene;
    const hasFailed = this.areRunning && !this.isUnjudged && lastError !== this.seenError;
    this.isUnjudged = runner.stoppable && (this.areRunning ? this.isUnjudged : word !== 'command' && word !== 'login');
    [this.seenError, this.areRunning] = [lastError, runner.stoppable];
    return hasFailed && (word === 'advance' || word === 'wait') ? lastError?.text : undefined;
  }
}
