// Which scripts and sort programs may run with a caller's rights.
import { isPrivileged, isViewer } from '../../access/caller.js';
import { statSync } from '../../common/file-system.js';
import { checkNotViewers } from '../../common/viewer-mark.js';
import type { LoginContext } from '../workspace.js';

/** Any write or rename gives a file another version. */
function versionOf(path: string): string {
  const stats = statSync(path, { bigint: true, throwIfNoEntry: false });
  return `${path} ${stats?.ino} ${stats?.size} ${stats?.ctimeNs}`;
}

/** An operator's TRUST leaves the file marked, as it must not vouch for it to a privileged user. */
export function trustInThisLogin({ workspace }: LoginContext, path: string): void {
  workspace.database.trusted.add(versionOf(path));
}

export function checkMayRun({ caller, workspace }: LoginContext, path: string, name: string): void {
  if (isViewer(caller) || (!isPrivileged(caller) && workspace.database.trusted.has(versionOf(path)))) return;
  checkNotViewers(path, name);
}
