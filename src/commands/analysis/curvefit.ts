import { UserError } from '../../common/errors.js';
import { gates } from '../../syntax/gates.js';
import { listOf, numberIn, single } from '../../syntax/numbers.js';
import { keyword, option, optional, required, text, type Value } from '../../syntax/params.js';
import { rangeOf, type Stretch } from '../../syntax/quantities.js';
import { itemName } from '../../workspace/database/names.js';
import { defineTableCommand } from '../csv/table-command.js';
import { forEachMatch } from './each-match.js';
import { backgroundKind } from './fit/settings.js';

/** `a:1,b:2`. */
function byName<T>(label: string, example: string, read: (typed: string) => T): Value<Record<string, T>> {
  const pairs = listOf(label, (typed): [string, T] => {
    const [, name, value] = /^(\w+) *[:=] *(.+)$/.exec(typed) ?? [];
    if (name === undefined || value === undefined) throw new UserError(`"${typed}" is not like ${example}`);
    return [name, read(value)];
  });
  return {
    label,
    parse(typed, context) {
      const all = pairs.parse(typed, context);
      const twice = all.find(([name], index) => all.findIndex(([other]) => other === name) < index);
      if (twice) throw new UserError(`${twice[0]} is given twice`);
      return Object.fromEntries(all);
    },
  };
}

function limitsIn(typed: string): [number, number] {
  const [low, high, ...more] = typed.split('..');
  if (high === undefined || more.length > 0)
    throw new UserError(`"${typed}" is not a pair of limits such as 0..10 or 0..`);
  const limits: [number, number] = [low ? numberIn(low) : -Infinity, high ? numberIn(high) : Infinity];
  if (limits[0] >= limits[1])
    throw new UserError(`The limits ${typed} leave no room: the first must be below the second`);
  return limits;
}

function stretchIn(typed: string): Stretch {
  const stretch = rangeOf(typed);
  if (!stretch) throw new UserError(`"${typed}" is not a range such as 0-2.5, 640-688 or 1170-1176keV`);
  if (stretch.from > stretch.to) throw new UserError(`The range ${typed} runs backwards`);
  return stretch;
}

const FITTED = ['graph', 'map', 'spectrum1d'] as const;

export const curveFit = defineTableCommand({
  spelling: 'CURVEFIT',
  menus: ['SPECTRA'],
  unlisted: true,
  summary: 'Fit your own formula to a table, graph, map or spectrum',
  alsoShows: true,
  params: {
    first: required(itemName('name', FITTED)),
    second: optional(text('"formula"')),
    start: option(byName('a:1,...', 'b1:500', numberIn)),
    fixed: option(listOf('names', String)),
    limits: option(byName('a:0..9,...', 'b1:0..10', limitsIn)),
    columns: option(listOf('x,y,...', String)),
    range: option(gates),
    background: option(backgroundKind),
    area: option(single('from-to', stretchIn)),
    peak: option(listOf('names', String)),
    misfit: option(keyword('ON', 'OFF')),
  },
  async run({ first, second, ...options }, context) {
    if (second === undefined && !context.workspace.boxes.current) {
      throw new UserError('Give the data and a formula, as in CURVEFIT table.txt "a*exp(-x/t)" start=a:100,t:5');
    }
    const { runCurveFit } = await import('./fit/curve-run.js');
    const request = { ...options, misfit: options.misfit !== 'OFF', formula: second ?? first };
    return forEachMatch(context, second === undefined ? undefined : first, FITTED, (name, isOneOfMany) =>
      runCurveFit(context, { ...request, name, isOneOfMany }),
    );
  },
});
