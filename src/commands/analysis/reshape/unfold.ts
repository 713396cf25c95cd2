import { UserError } from '../../../common/errors.js';
import { axis, listOf, numberFrom, orWord } from '../../../syntax/numbers.js';
import { option } from '../../../syntax/params.js';
import { range } from '../../../syntax/places.js';
import { itemName, itemPattern } from '../../../workspace/database/names.js';
import { defineCommand } from '../../core/command.js';
import { checkUnused } from '../../database/editing.js';
import { out, RESHAPES, source } from './making.js';

const names = listOf('names', String);

export const unfold = defineCommand({
  ...RESHAPES,
  spelling: 'UNFOLD',
  summary: "Take the detector's response out of a spectrum",
  params: {
    name: source(['spectrum1d']),
    response: option(itemName('matrix', ['spectrum2d'])),
    lines: option({
      ...itemPattern('names', ['spectrum1d']),
      list: true,
      // A comma within braces belongs to a pattern.
      parse: (typed, context) => (typed.includes('{') ? typed.split(/,(?![^{]*\})/) : names.parse(typed, context)),
    }),
    incident: option({ ...axis, label: 'x|y', complete: () => ['x', 'y'] }),
    per: option(orWord(numberFrom('number', 1e-30, 1e30), 'SUM', 'PEAK')),
    areas: option(listOf('ranges', (typed) => range.parse(typed, undefined))),
    out,
  },
  async run({ response, lines, incident, per, ...request }, context) {
    if (Boolean(response) === Boolean(lines))
      throw new UserError('Give either response= with a matrix, or lines= with the spectra of single lines');
    if (lines) checkUnused({ incident }, 'response=');
    if (incident !== undefined && incident > 1) throw new UserError('incident= is x or y');
    const { runUnfold } = await import('./unfold-run.js');
    const scaling = per === 'SUM' ? 'sum' : per === 'PEAK' ? 'peak' : per;
    return runUnfold(context, { ...request, response, lines, incident, per: scaling });
  },
});
