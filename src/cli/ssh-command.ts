// `ssh host 'SHOW C'`, which prints what `egam exec` would.
import { drawText } from '../../screens/views.js';
import { type Caller, Group } from '../access/caller.js';
import type { CommandLink } from '../access/port-host.js';
import type { Context } from '../commands/core/context.js';
import { execute } from '../commands/core/dispatch.js';
import { COMMANDS } from '../commands/table.js';
import { describeError, UserError } from '../common/errors.js';
import { noticesOf, type Report } from '../syntax/outcome.js';
import { Workspace } from '../workspace/workspace.js';
import { errorLine, jsonLine, PLAIN_WIDTH, reportLines } from './output.js';

const FLAGS = ['--json', '--yes'];
const MAX_COLUMNS = 500;

export function checkIsLocalAccount({ group }: Caller): void {
  if (group === Group.remote) throw new UserError('This account is for remote login only');
}

/** Flags may stand last too, as OpenSSH takes a command that begins with a dash for an option of its own. */
function takeFlags(request: string): { json: boolean; yes: boolean; line: string } {
  const words = request.trim().split(/(\s+)/);
  const isOfCommand = (word: string): boolean => word.trim() !== '' && !FLAGS.includes(word);
  const start = Math.max(0, words.findIndex(isOfCommand));
  const line = words.splice(start, words.findLastIndex(isOfCommand) + 1 - start).join('');
  return { json: words.includes('--json'), yes: words.includes('--yes'), line };
}

/** Resolves to the exit status. */
export async function runOverSsh(
  request: string,
  login: Pick<Context, 'caller' | 'engine' | 'files'>,
  { signal, output, columns, remark }: CommandLink,
): Promise<number> {
  const { json, yes, line } = takeFlags(request);
  const width = columns === undefined ? 'uncut' : Math.min(Math.max(PLAIN_WIDTH, columns), MAX_COLUMNS);
  const workspace = new Workspace(false).on('news', (text) => remark(errorLine(text)));
  const send = (lines: string[]): Promise<void> => output.write(Buffer.from(lines.map((each) => `${each}\n`).join('')));
  const print = async (report: Report): Promise<void> => {
    await send(await reportLines(report, json, width));
    if (!json) for (const notice of noticesOf(report)) remark(errorLine(notice));
  };
  try {
    checkIsLocalAccount(login.caller);
    const context = { ...login, workspace, signal, progress: () => undefined, builtIn: COMMANDS, drawText };
    await print(await execute(line, { ...context, ...(!json && { print, standardOutput: output }) }, yes));
    for (const { number } of workspace.jobs.all.filter(({ kind }) => kind === 'timer'))
      remark(errorLine(`Job ${number} will not run, as this login ends with its command.`));
    return 0;
  } catch (error) {
    const text = describeError(error);
    // The client may have gone.
    if (json) await send([jsonLine({ ok: false, error: text })]).catch(() => undefined);
    remark(errorLine(text));
    return 1;
  } finally {
    workspace.emit('closed');
  }
}
