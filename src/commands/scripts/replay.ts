import { describeError, UserError } from '../../common/errors.js';
import { counted } from '../../common/words.js';
import { matchAll } from '../../spectra/database/sets.js';
import type { Context } from '../core/context.js';
import { databaseOf } from '../database/context.js';
import { linesFor } from '../../scripting/macro.js';
import { perform } from '../core/perform.js';
import { runLines } from '../../scripting/run.js';

/** Plays a macro on each match. One that fails does not stop the rest, and the boxes that each opened are closed. */
export async function replayOver(
  patterns: readonly string[],
  lines: readonly string[],
  context: Context,
): Promise<void> {
  const { boxes } = context.workspace;
  const names = matchAll(databaseOf(context), patterns, ['spectrum1d', 'spectrum2d', 'spectrumNd']).map(
    ({ name }) => name,
  );
  const say = async (text: string): Promise<void> => context.print?.({ view: 'text', result: { text } });
  const failures: string[] = [];
  for (const [index, name] of names.entries()) {
    const before = [...boxes.all];
    context.progress(`${name}, ${index + 1} of ${names.length}`);
    await say(name);
    try {
      await runLines(
        'macro',
        linesFor(name, lines, context).map((line, at) => ({ number: at + 1, line })),
        context,
      );
    } catch (error) {
      if (context.signal.aborted) throw error;
      failures.push(`${name}, ${describeError(error)}`);
      await say(`  ${describeError(error)}`);
    }
    for (const box of boxes.all.filter((each) => !before.includes(each))) {
      await perform(`CLOSE ${boxes.all.indexOf(box) + 1}`, context);
    }
  }
  if (failures.length > 0) {
    throw new UserError(
      `It failed on ${failures.length} of ${counted(names.length, 'spectrum', 'spectra')}. First: ${failures[0] ?? ''}`,
    );
  }
}
