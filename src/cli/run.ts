import { execute } from '../commands/core/dispatch.js';
import { quoteWord } from '../common/command-words.js';
import { contextForExec, exec, type ExecOptions, toTheEnd } from './exec.js';
import { untilStopSignal } from './lifetime.js';
import { printReport } from './output.js';

export async function run(
  words: readonly string[],
  { demo, ...options }: ExecOptions & { demo?: boolean },
): Promise<void> {
  const line = ['RUN', ...words.map(quoteWord)].join(' ');
  return demo ? runOnDemo(line, options.yes ?? false) : exec([line], options);
}

async function runOnDemo(line: string, yes: boolean): Promise<void> {
  const { createDemo } = await import('../engine/demo/demo.js');
  const { engine, remove } = createDemo({ acquisition: { startAfterMs: undefined } });
  const abort = new AbortController();
  const context = { ...contextForExec(abort, true), engine };
  void untilStopSignal().then(() => abort.abort());
  try {
    await engine.start();
    await engine.acquisition?.settled();
    await toTheEnd(context, async () => printReport(await execute(line, context, yes)));
  } finally {
    await engine.stop('the script ended');
    remove();
  }
}
