// Carries out CALC on a thread of its own, which is all that a hard expression can hold up.
import { whyCannotOperate } from '../../access/caller.js';
import { errorCode, UserError } from '../../common/errors.js';
import { workerFile } from '../../common/package.js';
import { runTask } from '../../common/task.js';
import { SECOND_MS } from '../../common/units.js';
import { timersOf } from '../../engine/call-context.js';
import { siteStateOf } from '../../scripting/context.js';
import { readDirections, shippedDetectors } from '../../sort/detectors.js';
import { message, type Outcome, withNotices } from '../../syntax/outcome.js';
import type { Calculation, Request } from '../../vectors/language/calculate.js';
import { emptyMemory, FIRST_GLOBALS } from '../../vectors/language/memory.js';
import type { Presentation } from '../../vectors/language/presentation.js';
import { decimal, fromDecimal } from '../../vectors/numbers/rational.js';
import type { Context } from '../core/context.js';
import type { NamedFile } from '../core/file-values.js';

export const TIME_LIMIT_S = 20;
const LIMITS = { maxOldGenerationSizeMb: 256 };
/** A longer result goes to the display. */
const MAX_MESSAGE_LENGTH = 150;
/** Of the decimals that follow an exact result. */
const FIGURE_DIGITS = 10;
/** For the crew, and for viewers, so that neither can keep the other waiting. */
const MAX_AT_ONCE = 4;

function detectorsFor(array: NamedFile | undefined, { engine }: Context): Request['detectors'] {
  if (array) return readDirections(array.path, array.name);
  const directions = engine?.acquisition?.sort?.program.directions ?? [];
  if (directions.length > 0) return directions;
  // The model's angles would be wrong for a real array, and nothing would show it.
  if (engine?.site.io.driver === 'modbus')
    return "The site's sort program has no table of detectors: name one with array=";
  return shippedDetectors();
}

async function inThread(request: Request, context: Context): Promise<Calculation> {
  const running = siteStateOf(context).running[whyCannotOperate(context.caller) ? 'viewers' : 'crew'];
  if (running.calculations >= MAX_AT_ONCE)
    throw new UserError('The calculator is busy with other calculations: try again in a moment');
  const overdue = new AbortController();
  const cancel = timersOf(context).after(TIME_LIMIT_S * SECOND_MS, () => overdue.abort());
  const signal = AbortSignal.any([context.signal, overdue.signal]);
  running.calculations++;
  try {
    return await runTask<Calculation>(workerFile('vectors/language/worker'), request, { ...context, signal }, LIMITS);
  } catch (error) {
    if (overdue.signal.aborted)
      throw new UserError(`No answer within ${TIME_LIMIT_S} s: try smaller steps, or numbers for the constants`);
    if (error instanceof Error && errorCode(error.cause) === 'ERR_WORKER_OUT_OF_MEMORY')
      throw new UserError('The expression is too large');
    throw error;
  } finally {
    running.calculations--;
    cancel();
  }
}

function presented(result: Presentation): Outcome {
  const { text, value, rows, measured } = result;
  if (rows || text.length > MAX_MESSAGE_LENGTH) return { view: 'calculation', result };
  const figures = JSON.stringify(value ?? null).replace(/[-\d.][\d.e+-]*/g, (each) =>
    decimal(fromDecimal(each), FIGURE_DIGITS),
  );
  const isPlain = value === undefined || measured || typeof value === 'boolean' || /^[-\d.e, [\]]*$/.test(text);
  return message(isPlain ? text : `${text} = ${figures.replaceAll(',', ', ')}`, result);
}

export function runCalc(
  given: Omit<Request, 'memory' | 'detectors'>,
  array: NamedFile | undefined,
  context: Context,
): Promise<Outcome> {
  const { calculator } = context.workspace;
  const detectors = detectorsFor(array, context);
  const outcome = calculator.latest.then(async () => {
    const { memory, notices, ...result } = await inThread(
      { ...given, detectors, memory: calculator.memory ?? emptyMemory() },
      context,
    );
    calculator.memory = memory;
    return withNotices(presented(result), new Set(notices));
  });
  calculator.latest = outcome.catch(() => undefined);
  return outcome;
}

const HINT = 'Try CALC "ANGLE(1, 7)/deg", or see HELP CALC. It holds these values:';

/** As statements that would make it again. */
export function listMemory({ workspace }: Context): Outcome {
  const { variables, functions, systems, assumptions } = workspace.calculator.memory ?? emptyMemory();
  const values = {
    ...FIRST_GLOBALS,
    ...Object.fromEntries([...variables].map(([name, { text, decimals }]) => [name, decimals ?? text])),
  };
  const lines = [
    ...assumptions.map((text) => `ASSUME(${text})`),
    ...[...systems].map(([name, { variables: own, scales, position, domain = [] }]) =>
      scales
        ? `COORDSYSTEM(${name}, ${own}, ${scales})`
        : `TRANSFORMATION(${name}, ${own}, ${position ?? ''}, [${domain.join(', ')}])`,
    ),
    ...Object.entries(values).flatMap(([name, text]) => (name === '%' ? [] : `${name} := ${text}`)),
    ...[...functions].map(([name, { parameters, text }]) => `${name}(${parameters.join(', ')}) := ${text}`),
  ];
  return {
    view: 'transcript',
    result: {
      output: [HINT, '', ...lines].map((line) => ({ view: 'text', result: { text: ` ${line}` } })),
      omitted: 0,
    },
  };
}
