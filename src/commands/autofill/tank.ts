import { manifoldLetter } from '../../autofill/config/array.js';
import { supplyNames } from '../../autofill/config/settings.js';
import { failureOf, readsEmpty, tankPercent, tanksFeeding, tanksOf } from '../../autofill/cycle/tanks.js';
import { arrayOf } from '../../autofill/cycle/state.js';
import { UserError } from '../../common/errors.js';
import { DAY_MS } from '../../common/units.js';
import { listed } from '../../common/words.js';
import { engineOf } from '../../engine/call-context.js';
import type { TankInfo } from '../../engine/status/autofill-types.js';
import { localTime, timed } from '../../engine/status/autofill.js';
import type { Report } from '../../syntax/outcome.js';
import { keyword, option, required, type Value, wholeNumber } from '../../syntax/params.js';
import { type Command, defineCommand } from '../core/command.js';
import type { Context } from '../core/context.js';
import { defineTableCommand } from '../csv/table-command.js';
import { done, FOR_OPERATORS } from './request.js';
import { display } from './show.js';

const USUAL_DAYS = 7;

function namesOf(context: Context): string[] {
  const { state, settings } = engineOf(context).autofill;
  return supplyNames({ array: arrayOf(state), settings });
}

const tankName: Value<string, Context> = {
  label: 'name|number',
  parse(typed, context) {
    const names = namesOf(context);
    const name = names.find((each) => each.toLowerCase() === typed.toLowerCase()) ?? names[Number(typed) - 1];
    if (name !== undefined) return name;
    const known = names.map((each, index) => `${index + 1} for "${each}"`);
    throw new UserError(names.length > 0 ? `Give ${listed(known, 'or')}, not "${typed}"` : 'This site has no tanks');
  },
};

export function tankInfos(context: Context, sinceMs: number): TankInfo[] {
  const engine = engineOf(context);
  const { state, settings } = engine.autofill;
  return namesOf(context).map((name, index) => {
    const [tank, percent] = [
      tanksOf(settings, state).find((each) => each.name === name),
      tankPercent(settings, state, name),
    ];
    const isFirst = tank?.manifolds.some((each) => tanksFeeding(settings, state, each)[0]?.name === name);
    const hasFailed = readsEmpty(settings, state, name) ? 'empty' : failureOf(state, name) && tank?.valve && 'failed';
    return {
      name,
      percent: percent === null ? null : Math.round(percent),
      manifolds: tank?.manifolds.map(manifoldLetter) ?? [],
      state: hasFailed ?? (tank?.valve && !isFirst ? 'spare' : 'in use'),
      levels: timed(engine, engine.readings.levels(index, sinceMs)),
    };
  });
}

const tanks = defineTableCommand({
  spelling: 'TANKS',
  menus: ['AUTOFILL'],
  summary: 'Show what each tank feeds, and chart its level',
  unlisted: true,
  peekable: true,
  needs: 'engine',
  params: { days: option(wholeNumber('days', 1, 36_500)) },
  run({ days = USUAL_DAYS }, context) {
    const engine = engineOf(context);
    const report = (): Report => {
      const sinceMs = engine.autofill.nowMs() - days * DAY_MS;
      return { view: 'tanks', result: { time: localTime(engine), tanks: tankInfos(context, sinceMs) } };
    };
    return display(context, report);
  },
});

const tank = defineCommand({
  ...FOR_OPERATORS,
  unavailable: undefined,
  spelling: 'TANK',
  summary: 'Say that a tank which gave out has been changed',
  unlisted: true,
  params: { name: required(tankName), word: required(keyword('FULL')) },
  async run({ name }, context) {
    const { autofill } = engineOf(context);
    if (readsEmpty(autofill.settings, autofill.state, name))
      throw new UserError(`The gauge of ${name} still reads empty`);
    if (!failureOf(autofill.state, name)) return done(context, [`${name} was not marked as having given out`]);
    await autofill.request({ to: 'tank', name });
    return done(context, [`${name} is ready, and will be used when its turn comes`]);
  },
});

export const tankCommands: readonly Command[] = [tanks, tank];
