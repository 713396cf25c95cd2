// A large derived dataset follows a change in turns. The command that made the change waits for it, so that the next
// one, typed or in a script, never meets old data.
import type { Outcome } from '../../syntax/outcome.js';
import type { Boxes } from '../../workspace/boxes/boxes.js';
import { factsOf } from '../../workspace/boxes/facts.js';
import type { Command } from '../core/command.js';
import type { Context } from '../core/context.js';

/** Ctrl-C ends the waiting, and the boxes still follow, since the change itself has been made. */
export async function catchUp({ workspace, signal }: Context): Promise<void> {
  const { boxes } = workspace;
  const follow = async (): Promise<void> => {
    for (const dataset of boxes.datasets) await dataset.upToDate();
    for (const box of boxes.all) await box.prepare?.();
    workspace.emit('changed');
  };
  let stop = (): void => undefined;
  const stopped = new Promise<void>((resolve) => signal.addEventListener('abort', (stop = () => resolve())));
  await Promise.race([follow(), stopped]).finally(() => signal.removeEventListener('abort', stop));
}

const contentsOf = ({ datasets }: Boxes): unknown[] => datasets.flatMap(({ item, settings }) => [item, settings]);

async function caughtUp(run: () => Outcome | Promise<Outcome>, context: Context): Promise<Outcome> {
  const { boxes } = context.workspace;
  const before = new Set(contentsOf(boxes));
  const outcome = await run();
  const { followUp } = outcome;
  if (followUp) return { ...outcome, followUp: { ...followUp, run: () => caughtUp(followUp.run, context) } };
  if (contentsOf(boxes).every((each) => before.has(each))) return outcome;
  await catchUp(context);
  if (boxes.current && outcome.view === 'message' && 'markers' in outcome.result)
    return { ...outcome, result: { ...outcome.result, ...factsOf(boxes.current) } };
  return outcome;
}

/** For every command that can change what a box holds. */
export function followed(command: Command): Command {
  return {
    ...command,
    bind(words, context) {
      const { question, run } = command.bind(words, context);
      const hasData = context.workspace.boxes.all.length > 0;
      return { question, run: hasData ? () => caughtUp(run, context) : run };
    },
  };
}
