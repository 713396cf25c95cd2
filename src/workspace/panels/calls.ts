// A user's way into a panel's script.
import { describeError, UserError } from '../../common/errors.js';
import type { Script } from '../../scripting/script.js';
import { message, type Outcome, type Report } from '../../syntax/outcome.js';
import type { LoginContext } from '../workspace.js';
import type { ScreenLink } from './panels.js';

/** What a panel prints goes to the diagnostic log, so that it does not cover the frame. The last of it is the outcome. */
export async function quietly(
  name: string,
  context: LoginContext,
  work: (context: LoginContext) => Promise<unknown>,
): Promise<Outcome> {
  const panels = context.workspace.panels;
  let outcome = message('');
  const print = (report: Report): void => {
    if (report.view === 'text') panels.diagnose(name, report.result.text);
    outcome = report.view === 'text' ? message(report.result.text.slice(0, 1000)) : report;
  };
  try {
    await work({ ...context, print: context.print ?? print });
  } catch (error) {
    panels.diagnose(name, describeError(error));
    throw error;
  }
  return outcome;
}

/** Waits for any refresh, which would otherwise be held up by this call and then be stopped with it for overrunning. */
export async function callPanel(script: Script, entry: string, args: unknown, context: LoginContext): Promise<Outcome> {
  const refreshing = (): Promise<void> | undefined =>
    context.workspace.panels.frames.find(
      ({ owner }) => owner?.script === script && owner.refresher.running !== undefined,
    )?.owner?.refresher.running;
  // A script that clicks its own widget may be that refresh.
  while (context.scriptDepth === undefined && refreshing()) await refreshing();
  return quietly(script.name, context, (inner) => script.call(entry, args, inner));
}

export function screenOf(context: LoginContext): ScreenLink {
  const { screen } = context.workspace.panels;
  if (!screen) throw new UserError('Frames need a screen: start this one with PANEL, in the console');
  return screen;
}
