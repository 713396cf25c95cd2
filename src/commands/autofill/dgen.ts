import { basename } from 'node:path';
import type { ArrayConfig } from '../../autofill/config/array.js';
import { arrayOf } from '../../autofill/cycle/state.js';
import { has, IN_FILL } from '../../autofill/cycle/status.js';
import { UserError } from '../../common/errors.js';
import { counted } from '../../common/words.js';
import { defineCommand } from '../command.js';
import { type Context, engineOf } from '../context.js';
import type { Outcome } from '../outcome.js';
import { anyOf, keyword } from '../params.js';
import { INTERVENES } from './request.js';

async function compiled(context: Context): Promise<ArrayConfig> {
  const { compileSite } = await import('../../engine/configuration.js');
  const { site, autofill } = engineOf(context);
  const outcome = await compileSite(site, arrayOf(autofill.state), context);
  if ('array' in outcome) return outcome.array;
  const { problemLines } = await import('../../autofill/config/source-error.js');
  const problems = problemLines(outcome.problems);
  const { workspace } = context;
  if (!workspace.hasScreen) throw new UserError(problems.join('; '));
  workspace.shown.set('AUTOFILL', { view: 'sourceProblems', result: { problems } });
  throw new UserError(`${basename(site.source)} has ${counted(problems.length, 'error')}, so nothing was changed`);
}

async function restored(context: Context): Promise<ArrayConfig> {
  const { checkAgainstSite, previousConfiguration } = await import('../../engine/configuration.js');
  const { keeper, site } = engineOf(context);
  const array = previousConfiguration(keeper);
  checkAgainstSite(array, site);
  return array;
}

export const dgen = defineCommand({
  ...INTERVENES,
  spelling: 'DGen',
  menus: ['ADMIN'],
  summary: 'Compile the source into a new configuration',
  params: { words: anyOf(keyword('RESTORE', 'CHECK')) },
  async run({ words }, context) {
    const { autofill, keeper } = engineOf(context);
    const { describeChanges } = await import('../../autofill/config/changes.js');
    const array = await (words.includes('RESTORE') ? restored : compiled)(context);
    const changes = describeChanges(arrayOf(autofill.state), array);
    const report = (applied: boolean): Outcome => ({
      view: 'configuration',
      result: { name: array.name, changes, applied },
    });
    context.workspace.tab = 'AUTOFILL';
    if (words.includes('CHECK')) return report(false);

    const filling = autofill.state.detectors.filter((detector) => has(detector, IN_FILL)).length;
    const stops = filling > 0 ? `stop ${counted(filling, 'fill')}, ` : '';
    async function apply(): Promise<Outcome> {
      if (keeper.trouble !== undefined)
        throw new UserError('The store is not being written (S_ALONE), so nothing was changed');
      const troubles = [...(await autofill.reconfigure(array))];
      if (keeper.unsaved) troubles.push('it is not saved yet (S_ALONE)');
      if (troubles.length > 0) throw new UserError(`The configuration was changed, but ${troubles.join('; ')}`);
      return report(true);
    }
    const question = `Make ${counted(changes.length, 'change')}, ${stops}and leave every detector AVOIDED?`;
    return { ...report(false), followUp: { question, run: apply } };
  },
});
