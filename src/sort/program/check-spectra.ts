import { at } from '../../common/collections.js';
import type { Calibration } from '../../spectra/items.js';
import { checkSize } from '../../spectra/spectrum.js';
import { linear } from './check-parameters.js';
import { lookUp, refuse, refuseSettings } from './place.js';
import type { Gate, Pairing, Parameter, ScalerPlan, SpectrumPlan } from './program.js';
import type { ScalerEntry, SpectrumEntry } from './schema.js';

interface Declared {
  parameters: readonly Parameter[];
  gates: readonly Gate[];
}

const PARAMETERS_TAKEN = { singles: 1, sum: 1, pattern: 1, fold: 1, symmetric: 1, '2d': 2, module: 0 };
/** Each one doubles the work. */
const MAX_SUBTRACTING = 4;

export function checkPairing(pairs: Pairing, parameters: readonly Parameter[]): void {
  if (pairs === 'all') return;
  if (parameters.length !== 2) refuse('pairs needs two parameters');
  checkAlike(at(parameters, 0), at(parameters, 1), 'pairs = "same"');
}

function checkAlike(a: Parameter, b: Parameter, what: string): void {
  if (a.detectors.length === b.detectors.length) return;
  refuse(`${what} goes detector by detector, so ${a.name} and ${b.name} must be families of one size`);
}

const subtracting = (names: readonly string[], { gates }: Declared): number =>
  gates.filter(({ name, background }) => background === 'subtracted' && names.includes(name)).length;

function checkGates(names: readonly string[], gated: readonly Parameter[], declared: Declared): void {
  if (subtracting(names, declared) > MAX_SUBTRACTING)
    refuse(`at most ${MAX_SUBTRACTING} of its gates can have a background`);
  for (const gate of names.map((name) => lookUp(declared.gates, name, 'gate'))) {
    if (gate.hit === 'any') continue;
    if (gated.length === 0) refuse(`gate ${gate.name} goes detector by detector, so give of`);
    const own = lookUp(declared.parameters, at(gate.parameters, 0), 'parameter');
    for (const parameter of gated) checkAlike(own, parameter, `gate ${gate.name}`);
  }
}

export function planSpectrum(name: string, entry: SpectrumEntry, declared: Declared): SpectrumPlan {
  const { type, of, pairs, gates, title = null } = entry;
  if (of.length !== PARAMETERS_TAKEN[type]) {
    refuse(
      `of must name ${at(['no parameter', 'one parameter', 'two parameters'], PARAMETERS_TAKEN[type])} for ${type}`,
    );
  }
  const parameters = of.map((each) => lookUp(declared.parameters, each, 'parameter'));
  if (type === 'module' && gates.length > 0) refuse('the module tests gates itself');
  checkPairing(pairs, parameters);
  checkGates(gates, parameters, declared);
  const axes = axesOf(entry, parameters);
  checkSize(
    axes.map(({ length }) => length),
    'it',
  );

  const calibrationsOf = (member?: number): (Calibration | null)[] =>
    axes.map(({ compress }, axis) => {
      const all = type === 'pattern' || type === 'fold' ? [] : (parameters[axis] ?? parameters[0])?.calibrations;
      return compressed(member === undefined ? commonTo(all ?? []) : (all?.[member] ?? null), compress);
    });
  const detectors = type === 'singles' ? at(parameters, 0).detectors : [];
  const digits = Math.max(2, String(detectors.at(-1)).length);
  const family = detectors.map((detector, member) => ({
    name: name + String(detector).padStart(digits, '0'),
    title: title && `${title} ${detector}`,
    calibrations: calibrationsOf(member),
  }));
  const items = family.length > 1 ? family : [{ name, title, calibrations: calibrationsOf() }];
  return { type, parameters: of, pairs, gates, isNet: subtracting(gates, declared) > 0, axes, items };
}

function axesOf(entry: SpectrumEntry, [parameter]: readonly Parameter[]): SpectrumPlan['axes'] {
  const { type, first = [0], compress = [1] } = entry;
  const detectors = parameter?.detectors ?? [];
  const natural = type === 'pattern' ? detectors.at(-1) : type === 'fold' ? detectors.length : undefined;
  if (natural !== undefined || type === 'module') refuseSettings(entry, ['compress'], type);
  const channels = entry.channels ?? (natural === undefined ? refuse('channels is missing') : [natural + 1]);
  const settings = type === '2d' ? 2 : type === 'module' ? channels.length : 1;
  if ([channels, first, compress].some(({ length }) => length > settings)) {
    refuse(`channels, first and compress take one number each for ${type}`);
  }
  return Array.from({ length: type === 'symmetric' ? 2 : settings }, (_, axis) => {
    const onAxis = (values: number[]): number => at(values, axis % values.length);
    return { first: onAxis(first), length: onAxis(channels), compress: onAxis(compress) };
  });
}

/** A sum of detectors whose gains differ has no calibration. */
function commonTo(calibrations: readonly (Calibration | null)[]): Calibration | null {
  const [first = null] = calibrations;
  return calibrations.every((each) => String(each?.coefficients) === String(first?.coefficients)) ? first : null;
}

function compressed(calibration: Calibration | null, factor: number): Calibration | null {
  const [offset = 0, gain = 1] = calibration?.coefficients ?? [];
  return calibration && linear(offset + (gain * (factor - 1)) / 2, gain * factor);
}

export function planScaler(name: string, { counts, of, gates, title }: ScalerEntry, declared: Declared): ScalerPlan {
  if (counts === 'hits' && of === undefined) refuse('of is missing');
  if (counts === 'module' && (of !== undefined || gates.length > 0)) refuse('the module decides what it counts');
  checkGates(gates, of === undefined ? [] : [lookUp(declared.parameters, of, 'parameter')], declared);
  return { name, title: title ?? null, counts, parameter: of ?? null, gates };
}
