// A file that a viewer or an operator has written or renamed has its sticky bit set. That bit means nothing else on a
// file, and it stays with the file through a rename, a copy, an UNDO and a restart.
import { orUndefined, UserError } from './errors.js';
import { chmodSync, lstatSync, statSync } from './file-system.js';

export const VIEWER_MARK = 0o1000;
const LOOKS_LIKE_CODE = /(^|\/)[^./]+$|\.([cm]?js|egam|toml)$/i;

export const isViewers = (path: string): boolean => ((orUndefined(() => statSync(path).mode) ?? 0) & VIEWER_MARK) !== 0;

/** `name` is what the file will be called. Some disks keep no modes, and a viewer can put no code on those. */
export function markAsViewers(path: string, name: string): void {
  const stats = lstatSync(path);
  if (!stats.isFile()) return;
  orUndefined(() => chmodSync(path, stats.mode | VIEWER_MARK));
  if (!isViewers(path) && LOOKS_LIKE_CODE.test(name)) {
    throw new UserError(
      `Only a privileged user can change ${name}, as it could be run as code and this disk cannot record that a viewer or an operator changed it`,
    );
  }
}

/** For anything that is about to be run with more rights than a viewer has. */
export function checkNotViewers(path: string, name: string): void {
  if (!isViewers(path)) return;
  throw new UserError(
    `A viewer or an operator changed ${name}, so it does not run with your rights. Read it, and then give TRUST ${name}`,
  );
}
