// runProgram.
import { z } from 'zod';
import { quoteWord } from '../../common/command-words.js';
import { describeError, UserError } from '../../common/errors.js';
import { shortened } from '../../common/words.js';
import { waitFor } from '../../engine/call-context.js';
import { PROGRAM_TIMEOUT_S } from '../../engine/site/programs.js';
import { launchFor, type ProgramCall } from '../../scripting/programs/permission.js';
import type { Launch } from '../../scripting/programs/protocol.js';
import { runProgram } from '../../scripting/programs/run-program.js';
import { WithArrays } from '../../scripting/sandbox/sandbox.js';
import { type Service, service, type ServiceRequest } from '../../scripting/service.js';
import { passedForm, type PassedSpectrum } from '../../scripting/spectrum-exchange.js';
import { namesLive } from '../../spectra/database/names.js';
import { addEntry } from '../../workspace/log/streams.js';
import type { Context } from '../core/context.js';
import { spectrumForScript, written } from './arrays.js';

/** A matrix of 4096 x 4096 with its errors. */
const MAX_INPUT_VALUES = 2 ** 25;
const MAX_LOGGED_LENGTH = 200;

const word = z.string().regex(/^[^\0]*$/, 'it cannot hold a NUL');
const request = z.strictObject({
  program: word.min(1),
  args: z.array(z.union([word, z.number().transform(String)], 'give text or a number'), 'give an array').max(1000),
  input: z.string().optional(),
  spectra: z.array(z.union([z.string().min(1), written])).max(1000),
  output: z.enum(['text', 'spectra']).default('text'),
  timeout: z.number().positive().max(PROGRAM_TIMEOUT_S.most).optional(),
  check: z.boolean().default(true),
});

export const programService: Service<Context> = service('runProgram', request, async (given, asked) => {
  const { program: name, args, output, check } = given;
  const { context } = asked;
  if (given.input !== undefined && given.spectra.length > 0)
    throw new UserError('runProgram: give input or spectra but not both, as each goes to standard input');
  const directory = (): string => {
    const current = context.workspace.database.directory;
    return context.files.resolve(namesLive(current) ? '.' : current);
  };
  const launch = permitted({ name, args, timeoutS: given.timeout, directory }, context);
  const input = given.input ?? (await spectraOf(given.spectra, asked));
  const running = runProgram(name, { ...launch, input, output, check }, context.signal);
  const { spectra, ...result } = await waitFor(running, context);
  return new WithArrays(
    { ...result, spectra: spectra.map(({ facts }) => facts) },
    spectra.flatMap(({ arrays }) => arrays),
  );
});

/** The logbook has each program that is run, and each that is refused. */
function permitted(call: ProgramCall, context: Context): Launch {
  const text = `Program ${shortened([call.name, ...call.args].map(quoteWord).join(' '), MAX_LOGGED_LENGTH)}`;
  // The users file is otherwise read only once a second.
  context.engine?.accountWatch.review();
  try {
    const launch = launchFor(call, context);
    addEntry(context, 'logbook', 'command', [text]);
    return launch;
  } catch (error) {
    addEntry(context, 'logbook', 'refused', [`${text} -> ${describeError(error)}`]);
    throw new UserError(`Cannot run ${call.name}: ${describeError(error)}`, { cause: error });
  }
}

async function spectraOf(
  given: z.output<typeof request>['spectra'],
  asked: ServiceRequest<Context>,
): Promise<PassedSpectrum[]> {
  const [all, left] = [[] as PassedSpectrum[], [...asked.arrays]];
  let values = 0;
  for (const each of given) {
    const passed =
      typeof each === 'string'
        ? await spectrumForScript(each, asked)
        : passedForm(
            each.name,
            asked.script.spectraRead.rebuild(each, left.splice(0, each.errors === 'stored' ? 2 : 1)),
          );
    for (const { length } of passed.arrays) values += length;
    if (values > MAX_INPUT_VALUES)
      throw new UserError(`A program can be given at most ${MAX_INPUT_VALUES} counts and errors`);
    all.push(passed);
  }
  return all;
}
