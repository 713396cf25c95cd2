// How a gate follows its matrix, and what it remembers of the gates before it.
import { type Background, BACKGROUNDS, gating, leastOf } from '../../analysis/gates/gate.js';
import { at } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { axisName } from '../../spectra/contents.js';
import { asSpectrum } from '../../spectra/edits.js';
import type { ChannelRange, Spectrum } from '../../spectra/items.js';
import { listOf, oneOf, record, text, whole } from '../../spectra/native/shape.js';
import { type GateExpression, mapGates, spellGateExpression } from '../../syntax/gate-expressions.js';
import type { Recipe } from './dataset.js';

export interface GateStep {
  /** What was asked for, such as `325+438`. */
  label: string;
  /** The axis that the gates are on. */
  axis: number;
  background: Background;
  gates: GateExpression<ChannelRange>;
}

/** The one input is the matrix, and `name` is its name. */
export interface GateSettings extends GateStep {
  name: string;
  /** The gates that this one has replaced, oldest first. */
  earlier: GateStep[];
}

export const spellGateChannels = (gates: GateStep['gates']): string =>
  spellGateExpression(mapGates(gates, ({ first, last }) => `${first}-${last}`));

export const BACKGROUND_WORDS: Record<Background, string> = {
  auto: 'less background',
  local: 'less local background',
  none: 'with no background taken off',
};

const STEP = {
  label: text,
  axis: oneOf(0, 1),
  background: oneOf(...BACKGROUNDS),
  gates: listOf(listOf(listOf(record({ first: whole, last: whole }), 1), 1), 1),
};

export const gateRecipe: Recipe<GateSettings> = {
  name: 'gate',
  *compute(inputs, { name, axis, background, gates }) {
    const spectra: Spectrum[] = [];
    for (const sum of at(gates, 0)) spectra.push(yield* gating(asSpectrum(at(inputs, 0)), sum, { axis, background }));
    const where = `${axisName(axis)}=${spellGateChannels(gates)}`;
    const title = `Slice of ${name} onto ${axisName(1 - axis)}, ${where}${background === 'none' ? '' : `, ${BACKGROUND_WORDS[background]}`}`;
    return { ...leastOf(spectra), title };
  },
  readSettings(saved) {
    if (record({ ...STEP, name: text, earlier: listOf(record(STEP)) })(saved) === undefined)
      return saved as GateSettings;
    throw new UserError('The settings of a gate are damaged');
  },
};
