// How a gate follows its matrix, and what it remembers of the gates before it.
import { type Background, BACKGROUNDS, gating, leastOf } from '../../analysis/gates/gate.js';
import { at } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { axisName } from '../../spectra/contents.js';
import { asSpectrum } from '../../spectra/edits.js';
import type { ChannelRange, Spectrum } from '../../spectra/items.js';
import { listOf, oneOf, record, text, where, whole } from '../../spectra/native/shape.js';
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
  /** What predicts the gate. Null if the user has asked for none. */
  scheme?: AttachedScheme | null | undefined;
}

export interface AttachedScheme {
  /** Its full name in the database, and the version that is in use. */
  name: string;
  text: string;
  /** The coincidence window. */
  withinS: number | null;
  /** Whether the user named it. Otherwise it is the one that was open in a box. */
  isNamed: boolean;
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

const ATTACHED = record({ name: text, text, withinS: where((value) => value === null || Number(value) > 0) });
const SCHEME = where((value) => value === undefined || value === null || ATTACHED(value) === undefined);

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
    if (record({ ...STEP, name: text, earlier: listOf(record(STEP)), scheme: SCHEME })(saved) === undefined)
      return saved as GateSettings;
    throw new UserError('The settings of a gate are damaged');
  },
};
