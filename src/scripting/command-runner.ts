import type { Outcome } from '../syntax/outcome.js';
import type { ScriptContext } from './context.js';
import type { Script } from './script.js';

/** How scripts, macros and timers reach the commands, which lie in a layer above them. */
export interface CommandRunner<C extends ScriptContext> {
  /** Runs a line, and puts its questions to whoever can answer. */
  perform: (line: string, context: C) => Promise<Outcome>;
  /** A script that can ask for the console's services. */
  newScript: (name: string, context: C) => Script;
}
