import type { RunnableCommand } from '../../syntax/command.js';
import type { Report } from '../../syntax/outcome.js';
import type { LoginContext } from '../../workspace/workspace.js';

/** What a command's handler is given. */
export interface Context extends LoginContext {
  /** The command table. It is handed in, so that a handler can run other commands without importing them. */
  builtIn: readonly RunnableCommand<Context>[];
  /** A report as plain text, which KEEP copies. Without it, the report's data is copied instead. */
  drawText?: (report: Report) => string[];
}
