// A login without its user, in which the crew's timers run after a logout or a restart.
import { confinedFiles, ownFiles } from '../../access/files.js';
import { withoutStore } from '../../engine/site/own-files.js';
import type { Site } from '../../engine/site/site.js';
import type { StoredLogin } from '../../engine/stored-timers.js';
import { Workspace } from '../../workspace/workspace.js';
import type { Context } from '../core/context.js';

/** The same caller with no screen, in the same directory. */
export function unattended({ caller, engine, files, signal, builtIn, drawText, workspace: login }: Context): Context {
  const workspace = new Workspace(false);
  const { directory, confirm, naming, trusted } = login.database;
  Object.assign(workspace.database, { directory, confirm, naming, trusted });
  return { caller, engine, files, signal, builtIn, drawText, workspace, progress: () => undefined };
}

export function storedLogin({ files, workspace: { database, laterFiles } }: Context): StoredLogin {
  const { directory, confirm, naming } = database;
  // A script is also held to the bounds of the port that its login has moved to.
  const isConfined = [files, laterFiles ?? files].some(({ home }) => home === undefined);
  return { start: isConfined ? null : files.resolve('.'), directory, confirm, naming };
}

/** The reverse of `storedLogin`. An operator's TRUST was for one login, and does not come back. */
export function loginFrom({ start, ...settings }: StoredLogin, site: Site): Pick<Context, 'files' | 'workspace'> {
  const workspace = new Workspace(false);
  Object.assign(workspace.database, settings);
  return { workspace, files: withoutStore(start === null ? confinedFiles(site.dataDirectory) : ownFiles(start), site) };
}
