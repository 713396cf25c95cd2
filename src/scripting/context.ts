import type { EventEmitter } from 'node:events';
import type { FileAccess } from '../access/files.js';
import type { CallContext } from '../engine/call-context.js';
import type { Job, JobList } from '../engine/job-list.js';
import type { SiteState } from '../engine/site-state.js';
import type { LoginEvents } from '../syntax/command-run.js';
import type { Tab } from '../syntax/command.js';
import type { Outcome, Report } from '../syntax/outcome.js';

/** The part of a login's `Workspace` that scripts, macros and timers use. */
export interface ScriptLogin extends EventEmitter<LoginEvents> {
  readonly hasScreen: boolean;
  usesBoxes: boolean;
  readonly loggedOut: boolean;
  readonly tab: Tab;
  readonly shown: Map<Tab, Outcome>;
  readonly jobs: JobList;
  readonly ownSite: SiteState;
  /** What the login may reach, once it has been taken up on another port. */
  readonly laterFiles: FileAccess | undefined;
}

export interface ScriptContext extends CallContext {
  workspace: ScriptLogin;
  /** Takes a script's output as it comes. A script waits for the promise, so a slow reader slows it down. */
  print?: (report: Report) => void | Promise<void>;
}

export const siteStateOf = ({ engine, workspace }: ScriptContext): SiteState => engine?.siteState ?? workspace.ownSite;

/** Whether an engine or a screen runs on this thread. If neither does, moving long work off it would only cost time. */
export const sharesThread = ({ engine, workspace }: ScriptContext): boolean =>
  engine !== undefined || workspace.hasScreen;

export function addJob(
  context: ScriptContext,
  list: JobList,
  work: Omit<Job, 'number' | 'user'>,
  number = ++siteStateOf(context).lastJobNumber,
): Job {
  const job = { ...work, number, user: context.caller.user };
  list.all.push(job);
  return job;
}

/** The context for the commands that another command gives. With `yes`, their questions are answered beforehand. */
export function onBehalf<C extends ScriptContext>(context: C, yes: boolean): C {
  const confirm = yes ? () => Promise.resolve(true) : context.confirm;
  return { ...context, files: filesForScript(context), confirm, scriptDepth: (context.scriptDepth ?? 0) + 1 };
}

/** A script can be steered from the port that its login has moved to, so that port's bounds hold for it too. */
export function filesForScript({ files, workspace: { laterFiles } }: ScriptContext): FileAccess {
  return laterFiles && laterFiles !== files
    ? { ...files, resolve: (name) => laterFiles.resolve(files.resolve(name)) }
    : files;
}
