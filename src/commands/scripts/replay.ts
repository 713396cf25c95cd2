import { describeError, UserError } from '../../common/errors.js';
import { counted } from '../../common/words.js';
import { onBehalf } from '../../scripting/context.js';
import type { Macro } from '../../scripting/macro-recorder.js';
import { linesFor, macroIn } from '../../scripting/macro.js';
import { runLines } from '../../scripting/run.js';
import { commandLines, type Source } from '../../scripting/source.js';
import { transcribed } from '../../scripting/transcript.js';
import { matchAll } from '../../spectra/database/sets.js';
import type { Outcome } from '../../syntax/outcome.js';
import { commandsForBox } from '../../workspace/boxes/remaking.js';
import { databaseOf } from '../../workspace/database/open.js';
import type { Context } from '../core/context.js';
import { commandsOf } from '../core/lookup.js';
import { perform } from '../core/perform.js';
import { runner } from './runner.js';

/** Plays a macro on each match. One that fails does not stop the rest, and the boxes that each opened are closed. */
async function replayOver(patterns: readonly string[], saved: Macro, context: Context): Promise<void> {
  const { boxes } = context.workspace;
  context.workspace.usesBoxes ||= saved.hadBoxes;
  const macro = boxes.current ? { ...saved, firstBox: commandsForBox(boxes.current, context) } : saved;
  const names = (await matchAll(databaseOf(context), patterns, ['spectrum1d', 'spectrum2d', 'spectrumNd'])).map(
    ({ name }) => name,
  );
  const say = async (text: string): Promise<void> => context.print?.({ view: 'text', result: { text } });
  const failures: string[] = [];
  for (const [index, name] of names.entries()) {
    const before = [...boxes.all];
    context.progress(`${name}, ${index + 1} of ${names.length}`);
    await say(name);
    try {
      const { opening, body } = linesFor(name, macro, commandsOf(context));
      for (const line of opening) await perform(line, context);
      await runLines(
        'macro',
        body.map((line, at) => ({ number: at + 1, line })),
        context,
        runner,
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

/** Plays a macro once, or with patterns on each spectrum that they match. */
export function replay(source: Source, patterns: readonly string[], context: Context, yes: boolean): Promise<Outcome> {
  const lines = commandLines(source);
  const play = (inner: Context): Promise<void> =>
    patterns.length === 0
      ? runLines(source.name, lines, inner, runner)
      : replayOver(patterns, macroIn(lines.map(({ line }) => line)), inner);
  return transcribed(context, (inner) => play(onBehalf(inner, yes)), true);
}
