// All that a script can ask of the console. Each goes through the caller's own context, and so has the caller's limits.
import { z } from 'zod';
import { UserError } from '../../common/errors.js';
import { readTextFile } from '../../common/text-file.js';
import { SECOND_MS } from '../../common/units.js';
import { timersOf, waitFor } from '../../engine/call-context.js';
import { service, type Services } from '../../scripting/service.js';
import { inTurns } from '../../spectra/turns.js';
import { databaseOf } from '../../workspace/database/open.js';
import { changeItems } from '../../workspace/database/saving.js';
import type { Context } from '../core/context.js';
import { answered, perform } from '../core/perform.js';
import { panelServices } from '../panels/services.js';
import { arrayServices } from './arrays.js';
import { defineService } from './define.js';
import { programService } from './programs.js';

const WEEK_S = 7 * 86_400;
const yes = z.boolean().optional();

export const SERVICES: Services<Context> = {
  ...panelServices,
  ...arrayServices,
  defineCommand: defineService,
  runProgram: programService,

  command: service(
    'egam',
    z.strictObject({ line: z.string(), yes, show: z.boolean().optional() }),
    async ({ line, yes, show }, { context }) => {
      const outcome = await perform(line, context, yes);
      if (show) await context.print?.(outcome.drawnInBox ?? outcome);
      return outcome.result;
    },
  ),

  print: service('print', z.object({ text: z.string() }), ({ text }, { context }) =>
    context.print?.({ view: 'text', result: { text } }),
  ),

  sleep: service('sleep', z.object({ seconds: z.number().min(0).max(WEEK_S) }), ({ seconds }, { context }) => {
    const over = new Promise<void>((resolve, reject) => {
      const stop = (): void => {
        cancel();
        reject(new UserError('Stopped'));
      };
      const cancel = timersOf(context).after(seconds * SECOND_MS, () => {
        context.signal.removeEventListener('abort', stop);
        resolve();
      });
      context.signal.addEventListener('abort', stop);
    });
    return waitFor(over, context);
  }),

  match: service(
    'match',
    z.object({ patterns: z.array(z.string().min(1)).max(100) }),
    async ({ patterns }, { context }) => {
      const matches = [];
      for (const pattern of patterns) matches.push(await inTurns(databaseOf(context).match(pattern), context));
      return matches.flat().map(({ name }) => name);
    },
  ),

  readText: service('readText', z.object({ name: z.string().min(1) }), ({ name }, { context }) =>
    readTextFile(databaseOf(context).resolve(name), undefined, name),
  ),

  writeText: service(
    'writeText',
    z.strictObject({ name: z.string().min(1), text: z.string(), yes }),
    async ({ name, text, yes }, { context }) => {
      const outcome = await changeItems(context, {
        done: `Wrote ${name}`,
        targets: [name],
        work: (database, options) => database.writeFile(name, text, options),
      });
      await answered(outcome, context, yes);
    },
  ),
};
