// The definitions of DCO and ANGLES.
import { UserError } from '../../../common/errors.js';
import { listOf, numberFrom, single } from '../../../syntax/numbers.js';
import { keyword, option, optional, required, rest } from '../../../syntax/params.js';
import { energyIn } from '../../../syntax/quantities.js';
import { itemName, itemPattern, newItemName } from '../../../workspace/database/names.js';
import type { Command } from '../../core/command.js';
import { fileName } from '../../core/file-values.js';
import { defineTableCommand } from '../../csv/table-command.js';
import { ON_ITEMS } from '../../database/editing.js';
import { destination } from '../../figures/destination.js';
import { angleIn } from '../calibration/beta.js';

const energy = single('keV', energyIn);
const source = option(itemPattern('spectra', ['spectrum1d']));
const TRAITS = { ...ON_ITEMS, alsoShows: true, writesPictures: true } as const;
const OUTPUTS = { graph: option(newItemName()), out: option(destination) };

const dco = defineTableCommand({
  ...TRAITS,
  spelling: 'DCO',
  summary: 'Measure DCO ratios in a matrix of one set of angles against another',
  params: {
    gate: required(energy),
    name: optional(itemName('matrix', ['spectrum2d'])),
    lines: option(listOf('keV,...', energyIn)),
    source,
    ...OUTPUTS,
  },
  run: async (request, context) => (await import('./dco-run.js')).runDco(request, context),
});

const angles = defineTableCommand({
  ...TRAITS,
  spelling: 'ANGLES',
  summary: "Fit a2 and a4 to a line's yields in a set of rings",
  params: {
    names: rest(itemPattern('names', ['spectrum1d'])),
    line: option(energy),
    source,
    isotropic: option(energy),
    efficiency: option(keyword('EQUAL')),
    angles: option(listOf('degrees,...', angleIn)),
    table: option(fileName('file')),
    beta: option(numberFrom('number', 0, 0.6)),
    a4: option(keyword('FREE', 'ZERO')),
    ...OUTPUTS,
  },
  async run({ line, ...request }, context) {
    if (!line) throw new UserError("Give the line's energy at rest, as in line=847keV");
    return (await import('./distribution-run.js')).runDistribution({ ...request, line }, context);
  },
});

export const angleCommands: readonly Command[] = [dco, angles];
