import { at } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { KEV } from '../../spectra/axis-units.js';
import { asSpectrum } from '../../spectra/edits.js';
import { scaleIn, scaleOfAxis, valueText } from '../../spectra/energy-axis.js';
import { slicing } from '../../spectra/operations/slice.js';
import { channelsOf, contains } from '../../spectra/spectrum.js';
import { inTurns } from '../../spectra/turns.js';
import { single } from '../../syntax/numbers.js';
import { optional, required } from '../../syntax/params.js';
import { quantityIn, rangeOf } from '../../syntax/quantities.js';
import { subjectOf } from '../../workspace/boxes/subject.js';
import { itemName } from '../../workspace/database/names.js';
import { defineCommand } from '../core/command.js';
import { ON_ITEMS } from '../database/editing.js';
import { newSpectrumName } from './new-spectrum.js';
import { gatedIn, runSlice } from './slice.js';

export const gate = defineCommand({
  ...ON_ITEMS,
  spelling: 'GATE',
  summary: 'Show what is in coincidence with the peak at an energy',
  params: {
    energy: required(
      single('energy', (typed) => {
        if (rangeOf(typed)) throw new UserError(`GATE takes one energy: for a range, type SLICE ${typed}`);
        return quantityIn(typed, KEV);
      }),
    ),
    name: optional(itemName('matrix', ['spectrum2d'])),
    out: newSpectrumName,
  },
  async run({ energy: { value, unit }, name, out }, context) {
    const { source, along } =
      name === undefined
        ? gatedIn(context)
        : { source: (await subjectOf(context, name, ['spectrum2d'])).dataset, along: 1 };
    const matrix = asSpectrum(source.item);
    const axis = at(matrix.axes, along);
    const own = scaleOfAxis(axis);
    if (!own || !unit) {
      const why = own ? 'GATE takes no channel' : `${source.name} has no energy calibration`;
      throw new UserError(`${why}: give channels, as in SLICE y=640-688`);
    }
    const scale = scaleIn(unit, own, source.name, 'channels to SLICE');
    const channel = scale.coordinateAt(value);
    if (!contains(channelsOf(axis), channel)) throw new UserError(`${value} ${unit} is outside ${source.name}`);
    const { gateOnPeak } = await import('../../analysis/gates/peak-gate.js');
    const found = gateOnPeak(await inTurns(slicing(matrix, { onto: [along] }), context), channel);
    const { first, last } = found ?? { first: channel - 2, last: channel + 2 };
    const range = `${[first, last].map((each) => Number(valueText(scale, each))).join('-')}${unit}`;
    if (!found) throw new UserError(`No peak stands out at ${value} ${unit}: give a range, as in SLICE ${range}`);
    const typed = { from: first, to: last, background: false };
    return runSlice({ gates: [[along, typed]], out }, context, source, `Gate ${range}, with no background taken off`);
  },
});
