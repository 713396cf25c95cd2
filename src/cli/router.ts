import type { Command } from '../commands/core/command.js';
import type { Context } from '../commands/core/context.js';
import { execute } from '../commands/core/dispatch.js';
import { findCommand, namesCommand } from '../commands/core/lookup.js';
import { editorCommands } from '../commands/figures/editor/index.js';
import { logCommands } from '../commands/log/index.js';
import { scriptCommands } from '../commands/scripts/index.js';
import { quoteWord, splitWords, type Word } from '../common/command-words.js';
import { UserError } from '../common/errors.js';
import { namesLive } from '../spectra/database/names.js';
import type { Report } from '../syntax/outcome.js';
import type { Workspace } from '../workspace/workspace.js';
import type { EngineClient } from '../client/engine-client.js';

/** Commands on files run in this process, where they cannot burden the engine. The rest go to it. */
export class Router {
  private client: EngineClient | undefined;
  /** The engine's side has a workspace of its own, which is told of this side's settings as they change. */
  private sent: { directory: string; preferences: string };
  /** Once a box is open in the engine, the commands on spectra that follow belong there too. */
  private boxesAreThere = false;
  /** A script can define commands, set timers and change any state, so all that follows one goes where it went. */
  private scriptIsThere = false;

  constructor(
    private readonly context: Context,
    private readonly work: string | undefined,
    /** All that will be run. A figure that is to hold live data must be begun in the engine. */
    private readonly lines: readonly string[],
  ) {
    this.sent = { directory: '.', preferences: preferencesOf(context.workspace).join() };
  }

  async run(line: string, yes: boolean): Promise<Report> {
    const { context, client } = this;
    const [first, ...words] = splitWords(line);
    if (client && this.scriptIsThere && first?.text.toUpperCase() !== 'QUIT') return client.run(line, yes);
    const command = first && namesCommand(first.text, context) ? findCommand(first.text, context) : undefined;
    const engine = command && (await this.engineFor(command, words));
    if (!engine) return execute(line, context, yes);
    await this.bringUpToDate(engine);
    const report = await engine.run(line, yes);
    this.follow(command, report);
    return report;
  }

  close(): void {
    this.client?.close();
  }

  private async engineFor(command: Command, words: readonly Word[]): Promise<EngineClient | undefined> {
    if (command.needs === 'engine') return this.connect();
    const wanted =
      scriptCommands.includes(command) ||
      logCommands.includes(command) ||
      (editorCommands.includes(command) && this.lines.some((line) => /(^|[\s"=])live\//.test(line))) ||
      command.name === 'CALC' ||
      mayConcernLive(command, words, this.context.workspace) ||
      (this.boxesAreThere && command.menus.includes('SPECTRA'));
    if (!wanted) return undefined;
    return this.connect().catch((error: unknown) => {
      if (!(error instanceof UserError)) throw error;
      this.context.whyNoEngine = error.message;
      this.context.work = this.work;
      return undefined;
    });
  }

  private async connect(): Promise<EngineClient> {
    this.client ??= await (await import('../client/engine-client.js')).EngineClient.connect(this.work);
    this.client.print = this.context.print;
    this.client.standardOutput = this.context.standardOutput;
    return this.client;
  }

  private async bringUpToDate(engine: EngineClient): Promise<void> {
    const { workspace, files } = this.context;
    const { directory } = workspace.database;
    const preferences = preferencesOf(workspace);
    if (this.sent.directory !== directory) {
      await engine.run(`CD ${quoteWord(namesLive(directory) ? directory : files.resolve(directory))}`);
    }
    if (this.sent.preferences !== preferences.join()) for (const line of preferences) await engine.run(line);
    this.sent = { directory, preferences: preferences.join() };
  }

  private follow(command: Command, { result }: Report): void {
    const { workspace } = this.context;
    // Short forms are resolved here, so this side has to know which menu the engine's side is on.
    if (['ADMIN', 'NORMAL'].includes(command.name)) workspace.admin = command.name === 'ADMIN';
    if ('boxes' in result) this.boxesAreThere = true;
    if (scriptCommands.includes(command)) this.scriptIsThere = true;
    if (command.name === 'CD' && 'directory' in result)
      this.sent.directory = workspace.database.directory = result.directory;
  }
}

function preferencesOf({ database: { confirm, naming } }: Workspace): string[] {
  return [`CONFIRM ${confirm ? 'ON' : 'OFF'}`, `NAMING ${naming}`];
}

/** Live spectra, and the steps that undo changes to them, exist only in an engine. */
function mayConcernLive({ name, menus, needs }: Command, words: readonly Word[], { database }: Workspace): boolean {
  if (needs || menus.includes('AUTOFILL') || ['CONFIRM', 'NAMING'].includes(name)) return false;
  const names = [database.directory, ...words.map(({ text }) => text.replace(/^[a-z_]+=/i, ''))];
  return name === 'UNDO' || names.some(namesLive);
}
