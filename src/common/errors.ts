import { unbuiltSqliteCause, unloadableModuleCause } from './native-modules.js';

const NOT_UTF8 = '(some of the text is not UTF-8: save the file as UTF-8)';

/** A failure that the user can mend. Its message is one line that names the cause, and is shown as it stands. */
export class UserError extends Error {
  override readonly name: string = 'UserError';

  /** A message that quotes U+FFFD is about a file in another encoding, which the user could not tell from that sign. */
  constructor(message: string, options?: ErrorOptions) {
    super(message.includes('\ufffd') && !message.includes(NOT_UTF8) ? `${message} ${NOT_UTF8}` : message, options);
  }
}

const SYSTEM_CAUSES: Readonly<Record<string, string>> = {
  ENOENT: 'no such file or directory',
  EACCES: 'permission denied',
  EPERM: 'operation not permitted',
  EISDIR: 'it is a directory',
  ENOTDIR: 'part of the path is not a directory',
  EEXIST: 'it already exists',
  EROFS: 'the file system is read-only',
  ENOSPC: 'the disk is full',
  EDQUOT: 'your quota of the disk is full',
  ELOOP: 'too many symbolic links',
  ENAMETOOLONG: 'the name is too long',
  EADDRINUSE: 'the address is in use',
  EADDRNOTAVAIL: 'this machine has no such address',
  ECONNREFUSED: 'connection refused',
  ECONNRESET: 'connection reset',
  ETIMEDOUT: 'timed out',
};

export function errorCode(error: unknown): string | undefined {
  const code = error instanceof Object && 'code' in error ? error.code : undefined;
  return typeof code === 'string' ? code : undefined;
}

/** The cause of any thrown value, in plain words on one line. */
export function causeOf(error: unknown): string {
  const message = error instanceof Object && 'message' in error ? error.message : error;
  const line = String(message).replace(/\s*\n\s*/g, ' ');
  if (errorCode(error) === 'ERR_DLOPEN_FAILED') return unloadableModuleCause(line);
  if (error instanceof Error && 'tries' in error) return unbuiltSqliteCause();
  return SYSTEM_CAUSES[errorCode(error) ?? ''] ?? line;
}

/** Like `causeOf`, with the file's name in front when the system gave one. */
export function describeError(error: unknown): string {
  const path = error instanceof Error && 'path' in error ? error.path : undefined;
  return typeof path === 'string' ? `${path}: ${causeOf(error)}` : causeOf(error);
}

/** Runs a file operation, and turns a system error into `Cannot <action>: <cause>`. */
export function attempt<T>(action: string, operation: () => T): T {
  try {
    return operation();
  } catch (error) {
    if (errorCode(error) === undefined) throw error;
    throw new UserError(`Cannot ${action}: ${causeOf(error)}`, { cause: error });
  }
}

/** For what may be missing, unreadable or out of bounds, and is then simply left out. */
export function orUndefined<T>(look: () => T): T | undefined {
  try {
    return look();
  } catch (error) {
    if (isExpected(error)) return undefined;
    throw error;
  }
}

export const isExpected = (error: unknown): boolean => error instanceof UserError || errorCode(error) !== undefined;

export function isDiskFull(error: unknown): boolean {
  return (
    ['ENOSPC', 'EDQUOT'].includes(errorCode(error) ?? '') || (error instanceof UserError && isDiskFull(error.cause))
  );
}
